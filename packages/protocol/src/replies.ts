import type { Bytes } from './bytes.ts'
import type { ErrorCode } from './errors.ts'
import type { Command, RequestId } from './requests.ts'
import type { Stamp } from './stamp.ts'

export interface WireEntry {
  key: Uint8Array
  value: Uint8Array
  version: Stamp
  /** Time left, if the entry expires. */
  remainingMs?: number
  /** Present if the entry is a held lease. */
  token?: Stamp
  data?: Bytes
}

export interface HelloResult {
  /** Stays the same for as long as the store keeps its data. */
  store: string
  /** Changes each time the store starts. */
  run: string
  session: string
}

export interface ReadResult {
  entry?: WireEntry
}

export interface Page {
  entries: WireEntry[]
  more: boolean
  /** The store's newest version when the page was read. */
  version: Stamp
}

export interface WireWriteResult {
  applied: boolean
  version?: Stamp
  /** After a delete, the version that it removed. */
  removed?: Stamp
}

export interface Granted {
  state: 'granted'
  token: Stamp
  read?: ReadResult
  /** A claim with a higher priority is waiting. */
  stepDown?: true
  /** After an adoption, the time since the grant. */
  heldMs?: number
}

export type ClaimStatus = Granted | { state: 'waiting' }

/** A claim as others may see it: without its id. */
export interface WireClaim {
  name: Uint8Array
  /** Orders the claims on one name: holders first, then waiters. */
  rank: number
  holder: string
  /** Present if granted. */
  token?: Stamp
  data?: Bytes
  shared?: boolean
  permits?: number
  priority?: number
  revoked?: boolean
  /** A plain value is stored under the name, so nobody can be granted. */
  occupied?: boolean
  /** Since the grant or, for a waiter, since it queued. */
  elapsedMs: number
  remainingMs: number
}

export interface WatchPosition {
  /** How many events the watch has sent. */
  seq: number
  version: Stamp
}

/** What a backup knows of the store, as of the moment of its snapshot. */
export interface SnapshotInfo {
  store: string
  /** The newest stamp that the store had issued. */
  version: Stamp
  /** The store's wall clock. */
  takenAtMs: number
  /** How many entries the snapshot has. */
  keys: number
  /** The longest TTL that a lease had ever had. */
  longestTtlMs: number
}

/** A plain entry in a snapshot. Held leases are left out. */
export interface SnapshotEntry {
  key: Uint8Array
  value: Uint8Array
  version: Stamp
  fence?: Stamp
  remainingMs?: number
}

export interface SnapshotPage {
  info: SnapshotInfo
  entries: SnapshotEntry[]
  /** Where the next page starts. Absent on the last. */
  next?: Uint8Array
}

interface Results {
  hello: HelloResult
  get: ReadResult
  list: Page
  set: WireWriteResult
  delete: WireWriteResult
  increment: { value: number; version: Stamp }
  acquire: ClaimStatus | { state: 'busy' }
  renew: ClaimStatus
  amend: ClaimStatus
  status: ClaimStatus
  adopt: Granted
  revoke: { revoked: number }
  inspect: { claims: WireClaim[]; more: boolean }
  release: { released: boolean }
  watch: Page & WatchPosition
  check: ({ active: true } & WatchPosition) | { active: false }
  unwatch: { stopped: boolean }
  backup: SnapshotPage | { closed: boolean }
  shorten: { shortened: boolean; remainingMs: number }
}

export type ResultOf<C extends Command> = Results[C['op']]
export type Result = ResultOf<Command>

export interface WireError {
  code: ErrorCode
  message: string
  /**
   * Present when the store turned this copy away without deciding the request, so that another
   * copy may yet be applied, or may have been. Says when to send it again.
   */
  retry?: 'later' | 'after-hello'
  /**
   * Present when the refusal could not be stored, so that it binds only this run of the store. A
   * copy that was sent to a later run may still be applied.
   */
  run?: string
  /** With `LEASE_HELD`, the version of the lease's entry. */
  version?: Stamp
  /** Which of the request's stamps was too far ahead of the store's clock. */
  ahead?: 'clock' | 'token'
}

export type Outcome = { ok: true; result: Result } | { ok: false; error: WireError }
export type Reply = Outcome & { id?: RequestId }

export interface GrantEvent {
  event: 'granted'
  claim: string
  token: Stamp
  read?: ReadResult
}

/** `revoked`: the lease is over. `step-down`: it is still held, but a higher priority waits. */
export interface NoticeEvent {
  event: 'revoked' | 'step-down'
  claim: string
}

export type ClaimEvent = GrantEvent | NoticeEvent

export type ChangeEvent = { watch: string; seq: number } & (
  | { event: 'set'; entry: WireEntry }
  | { event: 'delete'; key: Uint8Array; version: Stamp; removed: Stamp }
)

/** Change events were dropped because the connection was not being read. */
export interface GapEvent {
  event: 'gap'
}

/** For a client that has logged in with a password, and asked for a ticket in its hello. */
export interface TicketEvent {
  event: 'ticket'
  ticket: string
}

export type StoreEvent = ClaimEvent | ChangeEvent | GapEvent | TicketEvent
export type StoreMessage = Reply | StoreEvent

export function refusal(
  code: ErrorCode,
  message: string,
  retry?: WireError['retry'],
): Outcome & { ok: false } {
  return { ok: false, error: retry === undefined ? { code, message } : { code, message, retry } }
}
