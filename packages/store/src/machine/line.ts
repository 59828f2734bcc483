import { MAX_PRIORITY, type Sharing } from '@leasehold/protocol'
import type { ClaimRecord, Key } from '../records.ts'
import type { Peer } from './peer.ts'
import { SortedMap } from './sorted-map.ts'

/** One attempt to hold one or more names. Only `record` is stored. */
export interface Claim {
  readonly id: string
  record: ClaimRecord
  /** The record as it is on disk. Undefined until the claim's first commit has succeeded. */
  stored?: ClaimRecord
  deadlineMs: number
  renewedAtMs?: number
  /** Requests for it that wait in the store. It does not expire meanwhile. */
  waitingReplies: number
  /** The disk has, or may soon have, a `pinnedDeadlineMs` for it. */
  isPinned?: boolean
  /** Who last spoke for the claim, and is told what becomes of it. */
  peer?: Peer
  /** Its deadline was brought forward because its connection closed. */
  isDisconnected?: true
  /** A key to read at the moment of the grant. */
  read?: Key
}

/** Above any arrival number, and small enough that every rank is an exact integer. */
const RANKS_PER_PRIORITY = 2 ** 43

/**
 * Holders first, then waiters by priority and arrival. Every line uses this one order, so the claim
 * that is first overall is first in all its lines: claims on several names cannot deadlock.
 */
export function rankOf({ token, priority = 0, arrival }: ClaimRecord): number {
  return arrival - (token === undefined ? priority : MAX_PRIORITY + 1) * RANKS_PER_PRIORITY
}

/** The claims on one name. */
export class Line {
  /** By rank. */
  readonly holders: Claim[] = []
  private waiters: SortedMap<number, Claim> | undefined

  get isEmpty(): boolean {
    return this.holders.length === 0 && !this.waiters?.size
  }

  get firstWaiter(): Claim | undefined {
    return this.waiters?.size ? this.waiters.get(this.waiters.minKey()!) : undefined
  }

  /** What all of its claims agree on. */
  get permits(): number {
    return (this.holders[0] ?? this.firstWaiter)?.record.permits ?? 1
  }

  /** Whether such a claim could hold the name beside the present holders. */
  hasRoomFor({ shared, permits = 1 }: Sharing): boolean {
    const [first] = this.holders
    if (first === undefined) return true
    return first.record.shared ? shared === true : this.holders.length < permits
  }

  *claimsAfter(rank: number): Generator<Claim> {
    for (let index = this.countUpTo(rank); index < this.holders.length; index++) {
      yield this.holders[index]!
    }
    yield* this.waiters?.values(rank + 1) ?? []
  }

  add(claim: Claim): void {
    const rank = rankOf(claim.record)
    if (claim.record.token === undefined) (this.waiters ??= new SortedMap()).set(rank, claim)
    else this.holders.splice(this.countUpTo(rank), 0, claim)
  }

  remove(claim: Claim): void {
    const rank = rankOf(claim.record)
    if (claim.record.token === undefined) this.waiters?.delete(rank)
    else this.holders.splice(this.countUpTo(rank) - 1, 1)
  }

  /** How many holders have this rank or a lower one. */
  private countUpTo(rank: number): number {
    let [low, high] = [0, this.holders.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (rankOf(this.holders[middle]!.record) <= rank) low = middle + 1
      else high = middle
    }
    return low
  }
}
