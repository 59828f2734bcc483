import { namesOf, quote, type Bytes, type Command } from '@leasehold/protocol'

/** What can be allowed on a key. */
export type Action = 'read' | 'write' | 'lock' | 'admin'

/** What one connection may do. It is asked anew each time, so its answers may change. */
export interface Rights {
  readonly user: string | undefined
  /** With `isPrefix`, about every key that starts with `key`. Must not throw. */
  may(action: Action, key: Bytes, isPrefix: boolean): boolean
}

/** Met by any one of the actions. */
interface Need {
  readonly actions: readonly Action[]
  readonly key: Bytes
  readonly isPrefix: boolean
}

const onKey = (key: Bytes, ...actions: Action[]): Need => ({ actions, key, isPrefix: false })
const onPrefix = (key: Bytes, ...actions: Action[]): Need => ({ actions, key, isPrefix: true })
const when = (applies: boolean | undefined, need: Need): Need[] => (applies ? [need] : [])
/** The command names a claim or a watch, which the store gives only to its owner. */
const ownOnly = (): Need[] => []

/** A write whose result tells something of the stored value also needs `read`. */
const NEEDS: { [Op in Command['op']]: (command: Extract<Command, { op: Op }>) => Need[] } = {
  hello: () => [],
  get: ({ key }) => [onKey(key, 'read', 'lock')],
  list: ({ prefix }) => [onPrefix(prefix, 'read')],
  watch: ({ key, prefix }) => [
    key === undefined ? onPrefix(prefix, 'read') : onKey(key, 'read', 'lock'),
  ],
  inspect: ({ name, prefix }) => [
    name === undefined ? onPrefix(prefix, 'read', 'lock') : onKey(name, 'read', 'lock'),
  ],
  set: ({ key, ifAbsentOrEqual }) => [
    onKey(key, 'write'),
    ...when(ifAbsentOrEqual, onKey(key, 'read')),
  ],
  delete: ({ key, ifValue, force }) => [
    onKey(key, 'write'),
    ...when(ifValue !== undefined, onKey(key, 'read')),
    ...when(force, onKey(key, 'admin')),
  ],
  increment: ({ key }) => [onKey(key, 'write'), onKey(key, 'read')],
  acquire: (command) => [
    ...namesOf(command).map((name) => onKey(name, 'lock')),
    ...(command.force ? namesOf(command).map((name) => onKey(name, 'admin')) : []),
    ...(command.read === undefined ? [] : [onKey(command.read, 'read')]),
  ],
  revoke: ({ name }) => [onKey(name, 'admin')],
  backup: () => [onPrefix('', 'admin')],
  shorten: () => [onPrefix('', 'admin')],
  renew: ownOnly,
  status: ownOnly,
  amend: ownOnly,
  adopt: ownOnly,
  release: ownOnly,
  check: ownOnly,
  unwatch: ownOnly,
}

/** Why the command is not allowed, or undefined if it is. Quotes only what the client sent. */
export function objectionTo(command: Command, rights: Rights): string | undefined {
  if (!Object.hasOwn(NEEDS, command.op)) return `No right allows ${quote(command.op)}.`
  const needsOf = NEEDS[command.op] as (command: Command) => Need[]
  const unmet = needsOf(command).find(
    ({ actions, key, isPrefix }) => !actions.some((action) => rights.may(action, key, isPrefix)),
  )
  if (unmet === undefined) return undefined
  const who = rights.user === undefined ? 'This client' : `The user ${quote(rights.user)}`
  const right = unmet.actions.join(' or ')
  const target = unmet.isPrefix ? `the whole prefix ${quote(unmet.key)}` : quote(unmet.key)
  return `${who} needs the ${right} right on ${target}.`
}
