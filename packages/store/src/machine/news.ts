import type { ChangeEvent, ClaimEvent, Stamp, WireEntry } from '@leasehold/protocol'
import type { Claim } from './line.ts'
import type { Peer } from './peer.ts'

/** What the machine has to tell, apart from its replies. */
export type News = ClaimNews | ChangeNews

/** Goes to whoever last spoke for the claim when it leaves, which may be after a reconnect. */
export interface ClaimNews {
  readonly claim: Claim
  readonly event: ClaimEvent
}

/** One change for all the watches on one key or prefix. Their events are made as they leave. */
export interface ChangeNews {
  readonly audience: readonly Watcher[]
  /** How many changes that key or prefix has had, this one included. */
  readonly count: number
  readonly change: Change
}

export type Change =
  | { readonly entry: WireEntry }
  | { readonly key: Uint8Array; readonly version: Stamp; readonly removed: Stamp }

export interface Watcher {
  readonly peer: Peer
  readonly watches: readonly NumberedWatch[]
}

export interface NumberedWatch {
  readonly id: string
  /** The `count` of its key or prefix when it started. Its events are numbered from there. */
  readonly startCount: number
}

export function eventFor({ id, startCount }: NumberedWatch, news: ChangeNews): ChangeEvent {
  const { change } = news
  const seq = news.count - startCount
  if ('entry' in change) return { event: 'set', watch: id, seq, entry: change.entry }
  const { key, version, removed } = change
  return { event: 'delete', watch: id, seq, key, version, removed }
}
