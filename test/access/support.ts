import { hashPassword } from '@leasehold/server'
import { deviceOf } from '../../packages/broker/test/support/device.ts'

export const PASSWORD = 'correct horse battery'
export const passwordHash = await hashPassword(PASSWORD)
/** The same password, as release 0.1.0 hashed it. */
export const RELEASED_HASH =
  'scrypt:32768:8:1:h4C30qhbjdoQUDbjdiFDzw:my1hn4sfOhtWrcJY4JxNZguY1Aduh_4Kdry_dz62OCI'

/** Users by name, all with the same password. */
export function usersWith(rulesByName) {
  const entries = Object.entries(rulesByName)
  return Object.fromEntries(entries.map(([name, rules]) => [name, { passwordHash, ...rules }]))
}

export const as = (username) => ({ username, password: PASSWORD })

export function logIn(server, username, clientId = username, fields = {}) {
  return deviceOf(server, clientId, { ...as(username), ...fields })
}

/** `ok`, or the error's code. */
export async function codeOf(device, fields) {
  return (await device.request(fields)).error?.code ?? 'ok'
}
