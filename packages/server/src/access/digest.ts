import { createHash, timingSafeEqual } from 'node:crypto'

/** The pattern of a digest as text. */
export const DIGEST = String.raw`[\w-]{43}`

/** Quick, and so only for what is too random to be guessed. */
export function digestOf(secret: string | Uint8Array): string {
  return createHash('sha256').update(secret).digest('base64url')
}

/** `digest` must fit `DIGEST`. */
export function hasDigest(secret: string | Uint8Array, digest: string): boolean {
  return timingSafeEqual(Buffer.from(digestOf(secret)), Buffer.from(digest))
}
