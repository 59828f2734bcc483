import type { Service } from '@leasehold/broker'
import type { Log } from '../log.ts'

export const SLOW_COMMIT_MS = 1000
/** A client's default request timeout: from here on, calls that write begin to fail. */
const STALLED_COMMIT_MS = 10_000
const LOOK_EVERY_MS = 250
const WARN_EVERY_MS = 60_000
/** One quick commit between slow ones is no recovery. */
const RECOVERED_AFTER_MS = 5000

/** Warns while a commit is waiting for a slow disk or etcd, and says when that is over. */
export class SlowCommitLog {
  private readonly timer = setInterval(() => this.lookSafely(), LOOK_EVERY_MS).unref()
  private lastWarning = { atMs: -Infinity, waitMs: 0 }
  /** From a warning until the recovery. */
  private spell: { lastSlowAtMs: number; longestWaitMs: number } | undefined

  /** A log that itself waits for the disk would stop renewals, so it is warned only afterwards. */
  constructor(
    private readonly service: Pick<Service, 'totals' | 'role'>,
    private readonly log: Log,
    private readonly logWaitsForDisk = false,
  ) {}

  stop(): void {
    clearInterval(this.timer)
  }

  private get storage(): string {
    return this.service.role === undefined ? 'the disk' : 'etcd'
  }

  private lookSafely(): void {
    try {
      this.look(performance.now())
    } catch {
      // A caller's log that throws must not end the process, and there is nobody left to tell.
    }
  }

  private look(nowMs: number): void {
    const { totals } = this.service
    // A node that has stopped being the primary cannot tell whether etcd has recovered.
    if (totals === undefined) this.spell = undefined
    else if (totals.commitWaitMs >= SLOW_COMMIT_MS) this.noteSlow(nowMs, totals.commitWaitMs)
    else this.noteQuick(nowMs)
  }

  private noteSlow(nowMs: number, exactWaitMs: number): void {
    const waitMs = Math.round(exactWaitMs)
    const hasWorsened = waitMs >= STALLED_COMMIT_MS && this.lastWarning.waitMs < STALLED_COMMIT_MS
    const isDue = hasWorsened || nowMs - this.lastWarning.atMs >= WARN_EVERY_MS
    if (!isDue && this.spell === undefined) return
    const longestWaitMs = Math.max(waitMs, this.spell?.longestWaitMs ?? 0)
    this.spell = { lastSlowAtMs: nowMs, longestWaitMs }
    if (!isDue) return
    this.lastWarning = { atMs: nowMs, waitMs }
    if (this.logWaitsForDisk) return
    const message = `A commit has waited ${seconds(waitMs)} for ${this.storage}. Writes and grants wait with it`
    this.log.warn({ waitMs }, message)
  }

  private noteQuick(nowMs: number): void {
    if (this.spell === undefined || nowMs - this.spell.lastSlowAtMs < RECOVERED_AFTER_MS) return
    const { longestWaitMs } = this.spell
    this.spell = undefined
    const message = `Commits are quick again. The slowest waited ${seconds(longestWaitMs)} for ${this.storage}`
    this.log[this.logWaitsForDisk ? 'warn' : 'info']({ longestWaitMs }, message)
  }
}

function seconds(durationMs: number): string {
  return `${Math.floor(durationMs / 1000)} s`
}
