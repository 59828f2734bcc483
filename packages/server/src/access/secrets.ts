import { randomBytes } from 'node:crypto'
import { DIGEST, digestOf, hasDigest } from './digest.ts'

const HEAD = 'secret:'
const FORM = new RegExp(`^${HEAD}${DIGEST}$`)
/** As hex, that is 32 characters, which even small MQTT clients have room for. */
const SECRET_BYTES = 16

/**
 * Makes a random secret for a device to use as its password, and the `passwordHash` for its user.
 * Nobody can guess such a secret, so the server checks it in microseconds.
 *
 * @example
 * const { secret, passwordHash } = generateSecret()
 */
export function generateSecret(): { secret: string; passwordHash: string } {
  const secret = randomBytes(SECRET_BYTES).toString('hex')
  return { secret, passwordHash: HEAD + digestOf(secret) }
}

/** Whether `generateSecret` could have made this. */
export function isSecretHash(value: unknown): boolean {
  return typeof value === 'string' && FORM.test(value)
}

export function matchesSecret(password: string, hash: string): boolean {
  // So that a person's password does not work with a quick hash that was made by hand.
  const looksGenerated = /^[\da-f]{32}$/.test(password)
  return looksGenerated && isSecretHash(hash) && hasDigest(password, hash.slice(HEAD.length))
}
