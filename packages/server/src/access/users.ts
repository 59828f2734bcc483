import { BlockList, isIPv6 } from 'node:net'
import {
  checkBoolean,
  checkOptionNames,
  invalidArgument,
  optional,
  quote,
} from '@leasehold/protocol'
import { isPasswordHash } from './passwords.ts'
import { checkRules, RULE_NAMES, type Rules } from './rules.ts'
import { isSecretHash } from './secrets.ts'

export interface User extends Rules {
  /** From `leasehold passwd`, `hashPassword` or `generateSecret`. */
  passwordHash?: string
  /** Logs in with a client certificate whose common name is the user's name. */
  certificate?: boolean
}

export interface AccessOptions {
  /** By name. With any, what no rule allows is refused. */
  users?: Readonly<Record<string, User>>
  /** Allows a server without users to listen beyond loopback. */
  allowAnonymous?: boolean
}

export const ACCESS_OPTION_NAMES = ['users', 'allowAnonymous']

const LOOPBACK = new BlockList()
LOOPBACK.addSubnet('127.0.0.0', 8)
LOOPBACK.addAddress('::1', 'ipv6')

/** The users, checked and copied. No error quotes what could be a password or a hash. */
export function resolveUsers(host: string, options: AccessOptions): Map<string, User> {
  const { users = {} } = options
  const allowAnonymous = optional(checkBoolean, options.allowAnonymous, 'allowAnonymous')
  if (!isPlainObject(users)) throw invalidArgument('users must be an object of users by name.')
  const checked = new Map(
    Object.entries(users).map(([name, user]) => [name, checkUser(name, user)]),
  )
  if (checked.size === 0 && !allowAnonymous && !isLoopback(host)) {
    throw invalidArgument(
      `With no users, anyone who can reach ${host} could read, write and lock everything. Add users, or start with --allow-anonymous (or allowAnonymous: true).`,
    )
  }
  return checked
}

function checkUser(name: string, user: User): User {
  const what = `the user ${quote(name)}`
  if (name === '' || !name.isWellFormed()) throw invalidArgument('Each user needs a name.')
  if (!isPlainObject(user)) throw invalidArgument(`The settings of ${what} must be an object.`)
  checkOptionNames(user, ['passwordHash', 'certificate', ...RULE_NAMES], `The user ${quote(name)}`)
  const { passwordHash } = user
  const certificate = optional(checkBoolean, user.certificate, `certificate of ${what}`)
  if (passwordHash !== undefined && !isPasswordHash(passwordHash) && !isSecretHash(passwordHash)) {
    throw invalidArgument(`passwordHash of ${what} must be a line printed by leasehold passwd.`)
  }
  if (passwordHash === undefined && !certificate) {
    throw invalidArgument(`Give ${what} a passwordHash or certificate: true, to log in with.`)
  }
  return { passwordHash, certificate, ...checkRules(user, what) }
}

/** A Map or an array would read as having no users, and so open the server. */
function isPlainObject(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || prototype === Object.prototype
}

function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || LOOPBACK.check(host, isIPv6(host) ? 'ipv6' : 'ipv4')
}
