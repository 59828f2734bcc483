import { DeadlineIndex, Roster } from '@leasehold/protocol'
import { CLAIM_PREFIX, type ClaimRecord, type Key } from '../records.ts'
import { discard, obtain } from './groups.ts'
import type { Journal } from './journal.ts'
import { Line, type Claim } from './line.ts'
import type { Peer } from './peer.ts'
import { compareKeys, SortedMap } from './sorted-map.ts'

/** The claims: by id, by name, by deadline, and by the connection that they end with. */
export class ClaimTable {
  readonly deadlines = new DeadlineIndex<Claim>()
  bytes = 0
  pinnedCount = 0
  nextArrival = 1
  private readonly byId = new Roster<string, Claim>()
  private readonly lines = new SortedMap<Key, Line>(undefined, compareKeys)
  private readonly countByClient = new Map<string, number>()
  private readonly leaving = new WeakSet<Peer>()
  private readonly tiedByPeer = new Map<Peer, Set<Claim>>()

  constructor(private readonly journal: Journal) {}

  get count(): number {
    return this.byId.size
  }

  get(id: string): Claim | undefined {
    return this.byId.get(id)
  }

  countOf(clientId: string): number {
    return this.countByClient.get(clientId) ?? 0
  }

  lineOf(name: Key): Line | undefined {
    return this.lines.get(name)
  }

  linesFrom(name: Key): Iterable<[Key, Line]> {
    return this.lines.entries(name)
  }

  /** The holder that the name's entry shows: of several, the one that came first. */
  holderOf(name: Key): Claim | undefined {
    return this.lineOf(name)?.holders[0]
  }

  /** The claims that end when this connection does. */
  tiedTo(peer: Peer): Iterable<Claim> {
    return this.tiedByPeer.get(peer) ?? []
  }

  isOverdue(claim: Claim): boolean {
    if (claim.waitingReplies > 0 && !claim.isDisconnected) return false
    return claim.deadlineMs <= this.journal.nowMs
  }

  add(claim: Claim): void {
    this.link(claim)
    this.store(claim, () => this.unlink(claim))
  }

  update(claim: Claim, record: ClaimRecord): void {
    const before = claim.record
    this.relink(claim, record)
    this.store(claim, () => this.relink(claim, before))
  }

  remove(claim: Claim): void {
    this.unlink(claim)
    this.journal.write(CLAIM_PREFIX + claim.id, undefined, () => this.link(claim))
  }

  renew(claim: Claim): void {
    claim.renewedAtMs = this.journal.nowMs
    this.extend(claim, claim.renewedAtMs + claim.record.ttlMs)
  }

  /** Neither stored nor ever undone: a later deadline is always safe. */
  extend(claim: Claim, deadlineMs: number): void {
    this.setDeadline(claim, Math.max(claim.deadlineMs, deadlineMs))
  }

  /** Either way, and undone with its batch. Not stored: a restart gives the claim a whole TTL. */
  moveDeadline(claim: Claim, deadlineMs: number): void {
    const before = claim.deadlineMs
    this.setDeadline(claim, deadlineMs)
    this.journal.onRollBack(() => {
      // A renewal may have been answered since, and that promise stands.
      const { renewedAtMs = -Infinity, stored = claim.record } = claim
      this.setDeadline(claim, Math.max(before, renewedAtMs + stored.ttlMs))
    })
  }

  /** Its requests may still be waiting, while a renewal on its next connection passes them. */
  noteLeaving(peer: Peer): void {
    this.leaving.add(peer)
  }

  setPeer(claim: Claim, peer: Peer): void {
    if (claim.peer === peer) return
    if (claim.peer !== undefined && this.leaving.has(peer) && !this.leaving.has(claim.peer)) return
    this.untie(claim)
    claim.peer = peer
    this.tie(claim)
  }

  /** Adds to memory alone. */
  link(claim: Claim): void {
    for (const name of claim.record.names) {
      let line = this.lines.get(name)
      if (line === undefined) this.lines.set(name, (line = new Line()))
      line.add(claim)
    }
    this.byId.set(claim.id, claim)
    this.deadlines.set(claim, claim.deadlineMs)
    this.nextArrival = Math.max(this.nextArrival, claim.record.arrival + 1)
    this.tie(claim)
    this.tally(claim.record, 1)
  }

  private store(claim: Claim, undo: () => void): void {
    const { id, record } = claim
    this.journal.write(CLAIM_PREFIX + id, record, undo, sizeOfClaim(record))
    this.journal.onStored(() => (claim.stored = record))
  }

  private unlink(claim: Claim): void {
    for (const name of claim.record.names) {
      const line = this.lines.get(name)!
      line.remove(claim)
      if (line.isEmpty) this.lines.delete(name)
    }
    this.byId.delete(claim.id)
    this.deadlines.delete(claim)
    this.untie(claim)
    this.tally(claim.record, -1)
  }

  private relink(claim: Claim, record: ClaimRecord): void {
    this.unlink(claim)
    claim.record = record
    this.link(claim)
  }

  private setDeadline(claim: Claim, deadlineMs: number): void {
    claim.deadlineMs = deadlineMs
    this.deadlines.set(claim, deadlineMs)
  }

  private tie(claim: Claim): void {
    if (!claim.record.releaseOnDisconnect || claim.peer === undefined) return
    obtain(this.tiedByPeer, claim.peer, () => new Set<Claim>()).add(claim)
  }

  private untie(claim: Claim): void {
    if (claim.record.releaseOnDisconnect && claim.peer) discard(this.tiedByPeer, claim.peer, claim)
  }

  private tally(record: ClaimRecord, sign: 1 | -1): void {
    this.bytes += sign * sizeOfClaim(record)
    if (record.pinnedDeadlineMs !== undefined) this.pinnedCount += sign
    const count = this.countOf(record.clientId) + sign
    if (count === 0) this.countByClient.delete(record.clientId)
    else this.countByClient.set(record.clientId, count)
  }
}

/** Each name has an entry that repeats the holder. */
export function sizeOfClaim({ names, clientId, holder, data }: ClaimRecord): number {
  const nameBytes = names.reduce((sum, name) => sum + name.length + holder.length, 0)
  return nameBytes + clientId.length + (data?.length ?? 0)
}
