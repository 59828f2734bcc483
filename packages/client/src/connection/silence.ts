import type { Alarms, Cancel } from '../time/alarms.ts'
import type { Link as AnyLink } from './link.ts'

type Link = Pick<AnyLink, 'partialBytes'>

/** The slowest link on which a large request is not taken for a lost one: 100 kB/s. */
const BYTES_PER_MS = 100
const MIN_PATIENCE_MS = 250
/** After this long without a silence, patience is back to normal. */
const FORGET_MS = 30_000

export interface SilenceListener {
  /** Half of the patience is gone. A store that only waits for its disk can still answer hello. */
  probe(): void
  /** What the link is known to need, however soon an answer is wanted. */
  leastPatienceMs(): number
  /** Whether the store is as silent on another link. This one then gets half as long again. */
  isExcused(): boolean
  giveUp(): void
}

/** Tells a dead link from a slow one. A socket can stay open for minutes with nobody behind it. */
export class Silence {
  private alarm: { atMs: number; cancel: Cancel } | undefined
  private uploadEndMs = -Infinity
  private count = 0
  private lastMs = -Infinity

  constructor(
    private readonly alarms: Alarms,
    private readonly usualPatienceMs: number,
    private readonly listener: SilenceListener,
  ) {}

  /** When all that has been sent will have crossed a slow link. */
  get quietFromMs(): number {
    return Math.max(this.alarms.now(), this.uploadEndMs)
  }

  /** A request has left. Returns how long one of this size may take to cross a slow link. */
  noteRequest(link: Link, bytes: number, patienceMs?: number): number {
    const nowMs = this.alarms.now()
    const transferMs = bytes / BYTES_PER_MS
    this.uploadEndMs = Math.max(this.uploadEndMs, nowMs + transferMs)
    this.expectAnswer(link, patienceMs, nowMs)
    return transferMs
  }

  /** Something must arrive now. A lease that cannot wait the usual time gives its own. */
  expectAnswer(link: Link, patienceMs = Infinity, nowMs = this.alarms.now()): void {
    if (nowMs - this.lastMs > FORGET_MS) this.count = 0
    const wantedMs = Math.min(Math.max(patienceMs, MIN_PATIENCE_MS), this.usualPatienceMs)
    // Doubled after each silence, or a link that is merely slow would be dropped for ever.
    const waitMs = Math.max(
      wantedMs * 2 ** Math.min(this.count, 3),
      this.listener.leastPatienceMs(),
    )
    const atMs = Math.max(nowMs, this.uploadEndMs) + waitMs
    if (atMs >= (this.alarm?.atMs ?? Infinity)) return

    this.stop()
    const { partialBytes } = link
    const giveUp = (): void => {
      this.alarm = undefined
      if (link.partialBytes > partialBytes) return this.expectAnswer(link, patienceMs)
      this.count++
      this.lastMs = this.alarms.now()
      this.listener.giveUp()
    }
    const expire = (): void => {
      if (!this.listener.isExcused()) return giveUp()
      this.alarm = { atMs, cancel: this.alarms.after(waitMs / 2, giveUp) }
    }
    const cancel = this.alarms.at(atMs - waitMs / 2, () => {
      // From now, or a process that was busy would give the probe no time.
      this.alarm = { atMs, cancel: this.alarms.after(waitMs / 2, expire) }
      this.listener.probe()
    })
    this.alarm = { atMs, cancel }
  }

  /** Something has arrived, or the link is gone. */
  stop(): void {
    this.alarm?.cancel()
    this.alarm = undefined
  }
}
