import { toBytes, type ReadResult, type Stamp } from '@leasehold/protocol'
import type { EndReason } from '../observer.ts'
import type { ClaimRecord, Key } from '../records.ts'
import type { ClaimTable } from './claim-table.ts'
import type { HoldOff } from './hold-off.ts'
import type { HybridClock } from './hybrid-clock.ts'
import type { Journal } from './journal.ts'
import type { Keyspace } from './keyspace.ts'
import { rankOf, type Claim } from './line.ts'
import { Unfinished } from './unfinished.ts'

/** Of one step. Longer queues are served over several, so that renewals get in between. */
const MAX_WAITERS_SERVED = 512

/** Who holds a name: passes it on in order, and keeps its entry in step. */
export class Grants {
  /** Names whose queues have been served only in part. */
  readonly unserved = new Set<Key>()

  constructor(
    private readonly journal: Journal,
    private readonly clock: HybridClock,
    private readonly claims: ClaimTable,
    private readonly keyspace: Keyspace,
    readonly holdOff: HoldOff,
  ) {}

  /** Whether a plain value is stored under the name. It keeps everyone waiting. */
  isOccupied(name: Key): boolean {
    const entry = this.keyspace.get(name)
    return entry !== undefined && entry.lease === undefined
  }

  /** Whether each of the claim's names has room for it, and nobody ahead of it. */
  isTurnOf(record: ClaimRecord): boolean {
    if (this.holdOff.isActive) return false
    return record.names.every((name) => {
      if (this.isOccupied(name)) return false
      const line = this.claims.lineOf(name)
      const first = line?.firstWaiter
      if (first !== undefined && rankOf(first.record) < rankOf(record)) return false
      return line?.hasRoomFor(record) ?? true
    })
  }

  /**
   * Grants a claim, be it new or waiting. Its deadline stays as it is, so a line of dead waiters
   * costs one TTL, not one each.
   */
  grant(claim: Claim): Stamp {
    const token = this.clock.next()
    const record = { ...claim.record, token, sinceMs: this.journal.nowMs }
    if (this.claims.get(claim.id) === claim) this.claims.update(claim, record)
    else this.claims.add(Object.assign(claim, { record }))
    this.show(claim, token)
    this.journal.noteGrant(record)
    return token
  }

  /** Writes the entries that stand for this claim, so that watchers see it as it is now. */
  show(claim: Claim, version?: Stamp): void {
    const { names, holder, token } = claim.record
    for (const name of names) {
      if (this.claims.holderOf(name) !== claim) continue
      version ??= this.clock.next()
      this.keyspace.put(name, { value: toBytes(holder), version, lease: token })
    }
  }

  end(claim: Claim): void {
    this.claims.remove(claim)
    this.journal.noteGrant(claim.record, this.reasonForEnd(claim))
    this.passOn(claim.record.names)
  }

  /** Deletes a plain entry. It occupied its name, so a waiter may now be granted. */
  vacate(key: Key): Stamp {
    const version = this.keyspace.remove(key)
    if (this.claims.lineOf(key) !== undefined) this.passOn([key])
    return version
  }

  /**
   * Ends what is overdue under one key, so that no command depends on the timer being on time.
   * It may throw `Unfinished`, so call it before making any change.
   */
  settle(key: Key): void {
    const entry = this.keyspace.get(key)
    if (entry?.lease === undefined) {
      if ((entry?.expiresAtMs ?? Infinity) > this.journal.nowMs) return
      if (this.journal.isStepFull) throw new Unfinished()
      this.vacate(key)
      return
    }
    let holder = this.claims.holderOf(key)
    while (holder !== undefined && this.claims.isOverdue(holder)) {
      if (this.journal.isStepFull) throw new Unfinished()
      this.end(holder)
      holder = this.claims.holderOf(key)
    }
  }

  /** Grants every waiter whose turn has come, now that the lines of these names have changed. */
  passOn(names: readonly Key[]): void {
    // Grows on the way: a waiter that leaves one line leaves its other lines too.
    const changed = [...names]
    let servedCount = 0
    for (const name of changed) {
      for (; servedCount < MAX_WAITERS_SERVED; servedCount++) {
        const waiter = this.advance(name)
        if (waiter === undefined) break
        for (const other of waiter.record.names) if (other !== name) changed.push(other)
      }
      if (servedCount === MAX_WAITERS_SERVED) this.unserved.add(name)
    }
    // Last, so that on a handover the entry goes straight from one holder to the next.
    for (const name of changed) this.refreshEntry(name)
  }

  /** Goes on with one of the `unserved` queues. */
  resume(name: Key): void {
    this.unserved.delete(name)
    this.journal.onRollBack(() => this.unserved.add(name))
    this.passOn([name])
  }

  /** Nothing for an entry that is due to end: settling it here could chain without bound. */
  readFor({ read }: Claim): ReadResult | undefined {
    if (read === undefined) return undefined
    const entry = this.keyspace.view(read)
    return entry?.remainingMs === 0 ? undefined : { entry }
  }

  private reasonForEnd(claim: Claim): EndReason {
    if (claim.record.revoked) return 'revoked'
    if (!this.claims.isOverdue(claim)) return 'released'
    return claim.isDisconnected ? 'disconnected' : 'expired'
  }

  /** Grants or drops the first waiter and returns it, unless it has to stay. */
  private advance(name: Key): Claim | undefined {
    const waiter = this.claims.lineOf(name)?.firstWaiter
    if (waiter === undefined) return undefined
    if (this.claims.isOverdue(waiter)) {
      this.claims.remove(waiter)
      return waiter
    }
    if (!this.isTurnOf(waiter.record)) return undefined
    const token = this.grant(waiter)
    const event = { event: 'granted', claim: waiter.id, token, read: this.readFor(waiter) } as const
    this.journal.announce({ claim: waiter, event })
    return waiter
  }

  private refreshEntry(name: Key): void {
    const holder = this.claims.holderOf(name)?.record
    if (this.keyspace.get(name)?.lease === holder?.token) return
    if (holder === undefined) {
      this.keyspace.remove(name)
      return
    }
    const value = toBytes(holder.holder)
    this.keyspace.put(name, { value, version: this.clock.next(), lease: holder.token })
  }
}
