import { formatStamp, MAX_STAMP_COUNTER, splitStamp, type Stamp } from '@leasehold/protocol'

/** Leaves the counter room to carry over for ever within the stamp's 15 digits. */
export const MAX_WALL_MS = 9e14

/** A token from further in the future than this would lock every real holder out of its key. */
export const MAX_LEAD_MS = 60_000

/** Issues stamps that follow the wall clock while it rises, and keep rising when it does not. */
export class HybridClock {
  /** As of this step. */
  wallMs = 0
  private ms = 0
  private counter = 0
  private newest: Stamp

  constructor(private readonly node: string) {
    this.newest = formatStamp({ ms: 0, counter: 0, node })
  }

  /** The newest stamp issued. */
  get latest(): Stamp {
    return this.newest
  }

  setWallTime(wallMs: number): void {
    this.wallMs = Math.min(Math.floor(wallMs), MAX_WALL_MS)
  }

  next(): Stamp {
    if (this.wallMs > this.ms || this.counter >= MAX_STAMP_COUNTER) {
      this.ms = Math.max(this.wallMs, this.ms + 1)
      this.counter = 0
    }
    this.counter++
    this.newest = formatStamp({ ms: this.ms, counter: this.counter, node: this.node })
    return this.newest
  }

  /** Whether `stamp` is newer than any issued, and too far ahead of the wall clock to accept. */
  isAhead(stamp: Stamp): boolean {
    return stamp > this.newest && splitStamp(stamp).ms > this.wallMs + MAX_LEAD_MS
  }

  /** Makes every later stamp higher than this one from elsewhere. */
  observe(stamp: Stamp): void {
    if (stamp <= this.newest) return
    const { ms, counter } = splitStamp(stamp)
    if (ms < this.ms || (ms === this.ms && counter <= this.counter)) return
    this.ms = ms
    this.counter = counter
  }

  /** Continues from `stamp`, after a restart or an undone batch. */
  resumeFrom(stamp: Stamp): void {
    const { ms, counter } = splitStamp(stamp)
    this.ms = ms
    this.counter = counter
    this.newest = stamp
  }
}
