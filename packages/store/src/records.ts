// The stored format. Every later release must be able to read what is described here.
import type { Bytes, Outcome, Sharing, Stamp } from '@leasehold/protocol'

export const FORMAT_VERSION = 1

/** A key or name as a byte string: one character per byte. */
export type Key = string

export interface MetaRecord {
  readonly format: number
  readonly storeId: string
  /** The newest stamp ever issued. */
  readonly stamp: Stamp
  /**
   * How long the store has run, summed over its restarts. Every deadline is on this clock. It
   * counts only time that certainly passed, so a crash can delay an expiry but never hasten it.
   */
  readonly uptimeMs: number
  /** Sessions up to this generation may have been forgotten. */
  readonly lapsedGeneration: number
  /** The longest TTL that a lease has ever had. A restore holds off for this long. */
  readonly longestTtlMs?: number
  /** Present from a restore until the store grants again. */
  readonly holdOff?: HoldOffRecord
  /** A restore has begun and not finished, so the other records are only a part. */
  readonly restoring?: true
}

export interface HoldOffRecord {
  /** The uptime before which nothing is granted. */
  readonly untilMs: number
  /** Every token afterwards has a later millisecond than this. */
  readonly tokenFloorMs: number
}

export interface EntryRecord {
  readonly value: Uint8Array
  readonly version: Stamp
  readonly expiresAtMs?: number
  readonly fence?: Stamp
  /** The token of the held lease that the entry stands for. Only the claim queue may change it. */
  readonly lease?: Stamp
}

export interface ClaimRecord extends Sharing {
  readonly names: readonly Key[]
  readonly clientId: string
  readonly user?: string
  readonly holder: string
  readonly data?: Bytes
  readonly ttlMs: number
  readonly priority?: number
  readonly releaseOnDisconnect?: boolean
  /** Orders the claims of one priority. */
  readonly arrival: number
  /** When it was granted or, if it waits, when it queued. */
  readonly sinceMs: number
  /** Of the last amendment. */
  readonly revision?: number
  /** It keeps its names until it is released or expires, but can neither renew nor write. */
  readonly revoked?: true
  /** Present once granted. */
  readonly token?: Stamp
  /** A restart has found it, and no renewal since then has been noted. */
  readonly quiet?: true
  /** Its deadline until the next renewal, set by a restart that found it `quiet`. */
  readonly pinnedDeadlineMs?: number
}

export interface SessionRecord {
  /** The client is done with every `seq` below this. */
  readonly ack: number
  readonly receipts: readonly (readonly [seq: number, outcome: Outcome])[]
  readonly usedAtMs: number
}

export interface ReceiptRecord {
  readonly outcome: Outcome
  readonly expiresAtMs: number
}

export type StoredRecord = MetaRecord | EntryRecord | ClaimRecord | SessionRecord | ReceiptRecord

// A record's storage key is one of these, followed by its own key or id.
export const META_KEY = 'm'
export const ENTRY_PREFIX = 'e'
export const CLAIM_PREFIX = 'c'
export const SESSION_PREFIX = 's'
export const RECEIPT_PREFIX = 'r'
