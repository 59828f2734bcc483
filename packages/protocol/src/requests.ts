import type { Bytes } from './bytes.ts'
import type { Stamp } from './stamp.ts'

/** Starts a conversation, or resumes `session` if the store still knows it. */
export interface HelloCommand {
  op: 'hello'
  resume?: string
}

export interface GetCommand {
  op: 'get'
  key: Bytes
}

export interface ListCommand {
  op: 'list'
  prefix: Bytes
  /** The last key of the page before. */
  after?: Bytes
  limit?: number
}

/** What protects a write: a claim that must be granted right now, or a bare fencing token. */
export interface WriteGuard {
  claim?: string
  token?: Stamp
  /** Also releases `claim`, whether or not the write's condition is met. */
  release?: boolean
}

export interface SetCommand extends WriteGuard {
  op: 'set'
  key: Bytes
  value: Bytes
  ttlMs?: number
  ifAbsent?: boolean
  ifAbsentOrEqual?: boolean
  ifVersion?: Stamp
}

export interface DeleteCommand extends WriteGuard {
  op: 'delete'
  key: Bytes
  ifValue?: Bytes
  ifVersion?: Stamp
  /** Ignores the key's fence. */
  force?: boolean
}

export interface IncrementCommand extends WriteGuard {
  op: 'increment'
  key: Bytes
  by: number
}

/** With whom a claim can hold a name at the same time. With neither field, with nobody. */
export interface Sharing {
  /** With any number of other shared claims. */
  readonly shared?: boolean
  /** With up to this many claims in all. Every claim on the name must give the same number. */
  readonly permits?: number
}

export interface AcquireCommand extends Sharing {
  op: 'acquire'
  /** Several names are granted together or not at all. */
  name: Bytes | readonly Bytes[]
  claim: string
  ttlMs: number
  /** Defaults to the MQTT client id. */
  holder?: string
  data?: Bytes
  /** Joins the queue if the name is taken. */
  wait?: boolean
  /** A key to read at the moment of the grant. */
  read?: Bytes
  /** Queues ahead of lower priorities, and asks holders with a lower one to step down. */
  priority?: number
  /** Ends the grants that are in the way, and passes the queue. */
  force?: boolean
  /** Ends the claim when the connection that last spoke for it closes. */
  releaseOnDisconnect?: boolean
}

/** Changes a claim, and renews it. */
export interface AmendCommand {
  op: 'amend'
  claim: string
  ttlMs?: number
  data?: Bytes
  /** A change is ignored unless this is above that of the last one, so a late copy is harmless. */
  revision?: number
}

/** Moves the grant of the claim `from` to the new claim `claim`. The old id stops working. */
export interface AdoptCommand {
  op: 'adopt'
  from: string
  claim: string
  ttlMs: number
  holder?: string
}

export interface RevokeCommand {
  op: 'revoke'
  name: Bytes
  /** Only the grant with this token. */
  token?: Stamp
  /** Passes the name on now, not when the holder lets go. */
  force?: boolean
}

/** Lists the claims on one name, or on each name with a prefix. */
export type InspectCommand = (
  { name: Bytes; prefix?: undefined } | { prefix: Bytes; name?: undefined }
) & {
  op: 'inspect'
  /** The `name` and `rank` of the last claim of the page before. */
  after?: Bytes
  afterRank?: number
}

export interface RenewCommand {
  op: 'renew'
  claim: string
}

/** As `renew`, but leaves the deadline alone. The claim's events come to this connection from now. */
export interface StatusCommand {
  op: 'status'
  claim: string
}

export interface ReleaseCommand {
  op: 'release'
  claim: string
  /** The `seq` of the claim's acquire, so that a copy of it still under way is refused. */
  cancels?: number
}

export type WatchTarget = { key: Bytes; prefix?: undefined } | { prefix: Bytes; key?: undefined }

export type WatchCommand = WatchTarget & {
  op: 'watch'
  watch: string
  /** Ends the watch if no `check` comes for this long. */
  ttlMs?: number
}

/** Asks how many events a watch has sent, and keeps it alive. */
export interface CheckCommand {
  op: 'check'
  watch: string
}

export interface UnwatchCommand {
  op: 'unwatch'
  watch: string
}

/** Reads one page of a snapshot of the whole store. Asking for the first page takes it. */
export interface BackupCommand {
  op: 'backup'
  /** An id of the caller's choice. */
  snapshot: string
  /** The `next` of the page before. */
  after?: Bytes
  /** Frees the snapshot, and reads nothing. */
  close?: boolean
}

/** Shortens the hold-off after a restore. It never makes it longer. */
export interface ShortenCommand {
  op: 'shorten'
  /** The whole hold-off, in running time since the restored store first started. */
  holdOffMs: number
}

export type WriteCommand = SetCommand | DeleteCommand | IncrementCommand

export type Command =
  | HelloCommand
  | GetCommand
  | ListCommand
  | WriteCommand
  | AcquireCommand
  | RenewCommand
  | StatusCommand
  | AmendCommand
  | AdoptCommand
  | RevokeCommand
  | InspectCommand
  | ReleaseCommand
  | WatchCommand
  | CheckCommand
  | UnwatchCommand
  | BackupCommand
  | ShortenCommand

export type RequestId = string | number

/** Makes a request safe to repeat: the store applies each `seq` of a session at most once. */
export interface Sequence {
  session: string
  seq: number
  /** The sender is done with every `seq` below this. */
  ack: number
  /**
   * Asks for order: the store decides this request only after the one with this `seq`, and never
   * after a later one. 0 if there is none to wait for.
   */
  follows?: number
}

/** A checked request. On the wire its parts are one flat map. */
export interface Request {
  id?: RequestId
  /** The run of the store that this copy is meant for; any other run refuses it. */
  run?: string
  sequence?: Sequence
  /** For a dialect without sessions: a mutation with this key is applied once within `keepMs`. */
  once?: { key: string; keepMs: number }
  /** For a dialect whose clients keep clocks: a write gets a version above this. */
  clock?: Stamp
  /** Not on the wire. Its reply can be told from the others, so it may leave ahead of them. */
  mayOvertake?: boolean
  command: Command
}

const MUTATIONS = new Set<Command['op']>([
  'set',
  'delete',
  'increment',
  'acquire',
  'amend',
  'adopt',
  'revoke',
  'release',
  'shorten',
])

/** Whether repeating the command could do harm, so that it needs a `Sequence`. */
export function isMutation(command: Command): boolean {
  return MUTATIONS.has(command.op)
}

/** An acquire may be turned away for as long as the store is full, so nothing waits for one. */
export function isAwaitedByLaterWrites(op: Command['op']): boolean {
  return op !== 'acquire'
}

/** Whether a lease or a place in a queue may depend on a quick answer to the command. */
export function isUrgent(command: Command): command is HelloCommand | RenewCommand | StatusCommand {
  return command.op === 'renew' || command.op === 'status' || command.op === 'hello'
}

/** An acquire's names as a list. */
export function namesOf({ name }: Pick<AcquireCommand, 'name'>): readonly Bytes[] {
  return typeof name === 'string' || name instanceof Uint8Array ? [name] : name
}
