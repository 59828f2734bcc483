import { formatStamp, fromByteString, LeaseholdError, quote } from '@leasehold/protocol'
import { META_KEY, type HoldOffRecord, type Key, type MetaRecord } from '../records.ts'
import { DetailedRefusal } from './detailed-refusal.ts'
import { MAX_LEAD_MS, type HybridClock } from './hybrid-clock.ts'
import type { Journal } from './journal.ts'
import type { Keyspace } from './keyspace.ts'

const MAX_REFUSED_KEYS = 10_000

/** After a restore, keeps the store from granting while a lease that it has forgotten may be live. */
export class HoldOff {
  /** Whether grants are held back. Only `lift` ends that, so no token can precede the floor. */
  isActive: boolean
  /** Stored until every queue has been served, so that a crash half way strands no waiter. */
  record: HoldOffRecord | undefined
  /** The first name whose queue has not been served. */
  resumeAt: Key = ''
  longestTtlMs: number
  private hasNotedStart = false
  private refusedKeys = new Set<Key>()

  constructor(
    private readonly journal: Journal,
    private readonly clock: HybridClock,
    private readonly keyspace: Keyspace,
    private readonly meta: MetaRecord,
  ) {
    this.record = meta.holdOff
    this.isActive = meta.holdOff !== undefined
    this.longestTtlMs = meta.longestTtlMs ?? 0
  }

  /** The uptime at which `noteStart` or `lift` is due, or Infinity. */
  get nextMs(): number {
    return this.isActive && !this.hasNotedStart ? 0 : (this.record?.untilMs ?? Infinity)
  }

  get isDue(): boolean {
    return this.record !== undefined && this.record.untilMs <= this.journal.nowMs
  }

  /** Undefined once the store grants. */
  remainingAt(uptimeMs: number): number | undefined {
    return this.isActive ? Math.max(0, Math.ceil(this.record!.untilMs - uptimeMs)) : undefined
  }

  /** When it is asked for, since its grant may follow a backup. Never undone: too long is safe. */
  noteTtl(ttlMs: number): void {
    if (ttlMs > this.longestTtlMs) this.longestTtlMs = ttlMs
  }

  /** Stores the bound on the old store's tokens at once: the clock may be behind when this ends. */
  noteStart(): void {
    if (!this.isActive || this.hasNotedStart) return
    const { record } = this
    this.journal.write(META_KEY, this.meta, () => {
      Object.assign(this, { record, hasNotedStart: false })
    })
    this.record = { ...record!, tokenFloorMs: this.tokenFloorMs }
    this.hasNotedStart = true
  }

  /** Moves the end forward to the uptime `untilMs`. The next upkeep lifts it if that has passed. */
  shorten(untilMs: number): { shortened: boolean; remainingMs: number } {
    const { record } = this
    const shortened = this.isActive && untilMs < record!.untilMs
    if (shortened) {
      this.journal.write(META_KEY, this.meta, () => (this.record = record))
      this.record = { ...record!, untilMs }
    }
    return { shortened, remainingMs: this.remainingAt(this.journal.nowMs) ?? 0 }
  }

  /** Force cannot tell a forgotten holder to stop, and has no safe token to give yet. */
  checkForce(): void {
    if (!this.isActive) return
    throw new LeaseholdError('UNAVAILABLE', `${this.explain()}, not even by force.`)
  }

  /** Answers a write that would take a lock as if somebody held it, which may be so. */
  checkLockWrite(key: Key): void {
    if (!this.isActive) return
    if (this.refusedKeys.size < MAX_REFUSED_KEYS) this.refusedKeys.add(key)
    const message = `${this.explain()}. A conditional write with a TTL to ${quote(fromByteString(key))} counts as one.`
    throw new DetailedRefusal({ code: 'LEASE_HELD', message, version: this.clock.latest })
  }

  /** Allows grants. `nextName` is where serving the queues goes on, if some are left. */
  lift(nextName: Key | undefined): void {
    const { isActive, record, resumeAt, refusedKeys } = this
    // `Machine.seal` puts the up-to-date record in this one's place.
    this.journal.write(META_KEY, this.meta, () => {
      Object.assign(this, { isActive, record, resumeAt, refusedKeys })
    })
    if (isActive) this.raiseClock()
    this.isActive = false
    this.resumeAt = nextName ?? ''
    if (nextName === undefined) this.record = undefined
    // Azure's clients try for a lock again only when they hear that its key was deleted.
    for (const key of refusedKeys) this.keyspace.announceFree(key)
    this.refusedKeys = new Set()
  }

  /** The old store had stopped when this one first started, with stamps up to a minute ahead. */
  private get tokenFloorMs(): number {
    const startedByMs = this.clock.wallMs - Math.floor(this.journal.nowMs)
    return Math.max(this.record!.tokenFloorMs, startedByMs + MAX_LEAD_MS)
  }

  /** Only now, so that real time has covered that minute and Azure's clients see no stamp far ahead. */
  private raiseClock(): void {
    const ms = this.tokenFloorMs + 1
    this.clock.observe(formatStamp({ ms, counter: 0, node: this.meta.storeId }))
    this.clock.next()
  }

  private explain(): string {
    const seconds = Math.ceil(this.remainingAt(this.journal.nowMs)! / 1000)
    return `The store was restored from a backup, and grants no lease for another ${seconds} s`
  }
}
