import { META_KEY, type Key } from '../records.ts'
import type { Claim } from './line.ts'
import type { State } from './state.ts'

const MAX_NAMES_AFTER_HOLD_OFF = 512
const MIN_UPTIME_SAVE_MS = 20
const MAX_UPTIME_SAVE_MS = 60_000

/** What the store does because time has passed, in steps of bounded size. */
export class Upkeep {
  private readonly startedAtMs: number

  constructor(private readonly state: State) {
    this.startedAtMs = state.meta.uptimeMs
  }

  /** The uptime at which `run` next has work, or Infinity. */
  get nextMs(): number {
    const { claims, entries, sessions, receipts, watches, recovered, grants } = this.state
    if (recovered.hasWork || grants.unserved.size > 0) return 0
    return Math.min(
      claims.deadlines.nextMs,
      entries.expiries.nextMs,
      sessions.deadlines.nextMs,
      receipts.deadlines.nextMs,
      watches.deadlines.nextMs,
      this.state.snapshots.deadlines.nextMs,
      this.state.holdOff.nextMs,
      this.nextUptimeSaveMs,
    )
  }

  run(): void {
    const { journal, claims, entries, sessions, receipts, watches, snapshots, grants } = this.state
    this.state.holdOff.noteStart()
    this.drain(claims.deadlines, (claim) => this.expire(claim))
    this.drain({ due: () => first(grants.unserved) }, (name) => grants.resume(name))
    this.state.recovered.run()
    this.drain(entries.expiries, (key) => grants.vacate(key))
    this.drain(sessions.deadlines, (id) => sessions.expire(id))
    this.drain(receipts.deadlines, (key) => receipts.forget(key))
    this.drain(watches.deadlines, (watch) => watches.remove(watch))
    this.drain(snapshots.deadlines, (id) => snapshots.close(id))
    this.endHoldOff()
    if (this.nextUptimeSaveMs <= journal.nowMs) this.saveUptime()
  }

  /** Writes nothing if no stored deadline depends on it. */
  saveUptime(): void {
    if (this.hasStoredDeadlines)
      this.state.journal.write(META_KEY, this.state.meta, () => undefined)
  }

  /** Whether a stored deadline would be put off if the uptime were lost in a crash. */
  private get hasStoredDeadlines(): boolean {
    const { claims, entries, holdOff } = this.state
    return claims.pinnedCount > 0 || entries.expiries.size > 0 || holdOff.isActive
  }

  /** At doubling intervals: even the shortest run counts for half, and a long one writes little. */
  private get nextUptimeSaveMs(): number {
    // Every commit saves the uptime.
    if (!this.hasStoredDeadlines || this.state.journal.hasUnstoredWrites) return Infinity
    const savedMs = this.state.meta.uptimeMs
    const intervalMs = Math.max(savedMs - this.startedAtMs, MIN_UPTIME_SAVE_MS)
    return savedMs + Math.min(intervalMs, MAX_UPTIME_SAVE_MS)
  }

  private expire(claim: Claim): void {
    const { claims, grants, journal } = this.state
    if (claims.isOverdue(claim)) grants.end(claim)
    // Its reply is still waiting in the store.
    else claims.extend(claim, journal.nowMs + claim.record.ttlMs)
  }

  /** Grants those who queued meanwhile, some names in each step. */
  private endHoldOff(): void {
    const { holdOff, claims, grants } = this.state
    if (!holdOff.isDue) return
    const names: Key[] = []
    for (const [name] of claims.linesFrom(holdOff.resumeAt)) {
      if (names.push(name) > MAX_NAMES_AFTER_HOLD_OFF) break
    }
    holdOff.lift(names[MAX_NAMES_AFTER_HOLD_OFF])
    grants.passOn(names)
  }

  /** Ends at least one item that is due, so that no kind of work can starve another. */
  private drain<T>(index: { due(nowMs: number): T | undefined }, end: (item: T) => void): void {
    const { journal } = this.state
    do {
      const item = index.due(journal.nowMs)
      if (item === undefined) return
      end(item)
      journal.work++
    } while (!journal.isStepFull)
  }
}

function first<T>([item]: Iterable<T>): T | undefined {
  return item
}
