/** A primary that etcd leaves unanswered for this long, and for far longer than usual, is ailing. */
const AILING_GAP_MS = 500
/** A deposal within this time of such a gap is put down to it. */
const BLAME_MS = 2000
const USUAL_GAPS = 15
/** A node that no primary has answered for this long is likely to be out of reach itself. */
const TRUST_MS = 10_000
const WARY_MS = 10 * 60_000

/**
 * Whether this node may believe a primary's silence. If it was itself deposed in good health, then a link
 * is at fault and not a node, and deposing in return would have primaries take turns. So it stays wary
 * until its link has been sound for a long while. It does no I/O.
 */
export class Standing {
  private isWary = false
  private heard: { sinceMs: number; lastMs: number } | undefined
  private confirmedAtMs = 0
  private ailedAtMs = -Infinity
  private gapsMs: number[] = []

  noteTermBegan(nowMs: number): void {
    this.heard = undefined
    this.confirmedAtMs = nowMs
    this.ailedAtMs = -Infinity
    this.gapsMs = []
  }

  /** As the primary, it has had an answer from etcd. */
  noteConfirmed(nowMs: number): void {
    const gapMs = nowMs - this.confirmedAtMs
    const usualMs = this.gapsMs.toSorted((a, b) => a - b)[this.gapsMs.length >> 1] ?? 0
    if (gapMs > Math.max(AILING_GAP_MS, 3 * usualMs)) this.ailedAtMs = nowMs
    if (this.gapsMs.push(gapMs) > USUAL_GAPS) this.gapsMs.shift()
    this.confirmedAtMs = nowMs
  }

  noteDeposed(nowMs: number): void {
    this.noteConfirmed(nowMs)
    if (nowMs - this.ailedAtMs > BLAME_MS) this.isWary = true
  }

  noteAnswer(nowMs: number): void {
    this.heard = { sinceMs: this.heard?.sinceMs ?? nowMs, lastMs: nowMs }
    if (nowMs - this.heard.sinceMs > WARY_MS) this.isWary = false
  }

  /** Asked once the primary has been silent for too long. */
  believesSilence(nowMs: number): boolean {
    if (this.heard === undefined) return false
    this.heard.sinceMs = nowMs
    return !this.isWary && nowMs - this.heard.lastMs < TRUST_MS
  }
}
