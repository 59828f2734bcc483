// One run of scrypt gives a key and a ticket, and neither tells anything of the other. The key is
// stored, and checks the password. The ticket goes to a client that has shown the password, and only
// its digest is stored. So a ticket is quick to check, while testing a guess at the password against
// anything that is stored takes a whole run.
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { invalidArgument, isTicket, TICKET_PREFIX } from '@leasehold/protocol'
import { DIGEST, digestOf } from './digest.ts'
import { COST, derive } from './scrypt.ts'

const HEAD = `scrypt:${COST.N}:${COST.r}:${COST.p}`
/** The salt, the key and the ticket's digest. Hashes from release 0.1.0 end after the key. */
const FORM = new RegExp(`^${HEAD}:([\\w-]{22}):([\\w-]{43})(?::(${DIGEST}))?$`)
const KEY_BYTES = 32
const TICKET_BYTES = 32
/** What MQTT can carry. */
const MAX_PASSWORD_BYTES = 65_535

/** Stands in for the hash of a user who does not exist. No password matches it. */
export const DECOY_HASH = format(randomBytes(16), randomBytes(KEY_BYTES))

/** Makes a user's `passwordHash`, with a new salt each time. */
export async function hashPassword(password: string | Uint8Array): Promise<string> {
  const isBytes = typeof password === 'string' || password instanceof Uint8Array
  if (!isBytes || password.length === 0 || Buffer.byteLength(password) > MAX_PASSWORD_BYTES) {
    throw invalidArgument(`A password must have 1 to ${MAX_PASSWORD_BYTES} bytes.`)
  }
  if (isTicket(Buffer.from(password).toString())) {
    throw invalidArgument('That is a login ticket, which cannot be a password.')
  }
  const salt = randomBytes(16)
  const { key, ticket } = await stretch(password, salt)
  return `${format(salt, key)}:${digestOf(ticket)}`
}

/** Whether `hashPassword` could have made this. */
export function isPasswordHash(value: unknown): value is string {
  return typeof value === 'string' && FORM.test(value)
}

/** The password's ticket, or undefined if it does not match the hash. Slow by design. */
export async function redeemPassword(
  password: string | Uint8Array,
  hash: string,
): Promise<string | undefined> {
  const [, salt, storedKey] = FORM.exec(hash)!
  const { key, ticket } = await stretch(password, Buffer.from(salt!, 'base64url'))
  return timingSafeEqual(key, Buffer.from(storedKey!, 'base64url')) ? ticket : undefined
}

/** Undefined if the hash has none. */
export function ticketDigestIn(hash: string): string | undefined {
  return FORM.exec(hash)?.[3]
}

function format(salt: Buffer, key: Buffer): string {
  return `${HEAD}:${salt.toString('base64url')}:${key.toString('base64url')}`
}

async function stretch(
  password: string | Uint8Array,
  salt: Buffer,
): Promise<{ key: Buffer; ticket: string }> {
  const output = await derive(password, salt, KEY_BYTES + TICKET_BYTES)
  const ticket = TICKET_PREFIX + output.toString('base64url', KEY_BYTES)
  return { key: output.subarray(0, KEY_BYTES), ticket }
}
