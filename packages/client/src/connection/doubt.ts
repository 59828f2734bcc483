import type { Alarms, Cancel } from '../time/alarms.ts'
import type { Link } from './link.ts'

const MIN_WAIT_MS = 500
/** How much longer than its slowest recent answer a link may take. */
const SLOW_MARGIN = 1.5
const MAX_SLOW_WAIT_MS = 5000
/** A prompt answer this long after the last slow one shows that the link has recovered. */
const FORGET_MS = 10_000

export interface DoubtListener {
  /** Half of the wait is gone. A store that only waits for its disk can still answer hello. */
  probe(): void
  doubt(): void
}

interface Wait {
  readonly link: Pick<Link, 'partialBytes'>
  readonly partialBytes: number
  /** Set with the probe. It leaves out any time for which this process was too busy to send that. */
  sinceMs?: number
  cancel: Cancel
}

/** Says when a link has been silent for long enough to try another beside it. */
export class Doubt {
  /** What the link's recent answers call for. Zero if they were prompt. */
  slowWaitMs = 0
  private slowAtMs = -Infinity
  private wait: Wait | undefined

  constructor(
    private readonly alarms: Alarms,
    private readonly listener: DoubtListener,
  ) {}

  /** Whether part of a large message has come in since the wait began. */
  get isReceiving(): boolean {
    return this.wait !== undefined && this.wait.link.partialBytes > this.wait.partialBytes
  }

  /** Something must arrive soon after `fromMs`. No reply is late before `handshakeMs`. */
  expectAnswer(link: Wait['link'], handshakeMs: number, fromMs: number): void {
    if (this.wait !== undefined) return
    const halfMs = Math.max(MIN_WAIT_MS, handshakeMs, this.slowWaitMs) / 2
    const expire = (): void => {
      if (!this.isReceiving) return this.listener.doubt()
      this.stop()
      this.expectAnswer(link, handshakeMs, this.alarms.now())
    }
    const probe = (): void => {
      wait.sinceMs = this.alarms.now() - halfMs
      wait.cancel = this.alarms.after(halfMs, expire)
      if (!this.isReceiving) this.listener.probe()
    }
    const cancel = this.alarms.at(fromMs + halfMs, probe)
    const wait: Wait = (this.wait = { link, partialBytes: link.partialBytes, cancel })
  }

  /** Ends the wait, and learns from its length how slow the link is. */
  answered(): void {
    if (this.wait === undefined) return
    const { sinceMs } = this.wait
    this.stop()
    if (sinceMs === undefined && this.slowWaitMs === 0) return
    const nowMs = this.alarms.now()
    if (nowMs - this.slowAtMs > FORGET_MS) this.slowWaitMs = 0
    const neededMs = Math.min((nowMs - (sinceMs ?? nowMs)) * SLOW_MARGIN, MAX_SLOW_WAIT_MS)
    if (neededMs <= MIN_WAIT_MS) return
    this.slowWaitMs = Math.max(this.slowWaitMs, neededMs)
    this.slowAtMs = nowMs
  }

  stop(): void {
    this.wait?.cancel()
    this.wait = undefined
  }

  /** For when a silence turns out to have been a failover, which says nothing about the link. */
  forget(): void {
    this.stop()
    this.slowWaitMs = 0
  }
}
