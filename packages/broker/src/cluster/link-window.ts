/** A follower reports after this much. It is less than the window, or both ends could wait. */
export const RECEIPT_EVERY_BYTES = 32 * 1024
const WINDOW_BYTES = 4 * RECEIPT_EVERY_BYTES

/**
 * Keeps little on its way to a follower, so that the reply to a renewal never has much ahead of it.
 * The socket alone would take megabytes.
 */
export class LinkWindow {
  private sentBytes = 0
  /** No limit until the first receipt, since a follower of an older release sends none. */
  private limitBytes = Infinity
  private isOpenForGood = false
  private readonly waiting: { payload: Uint8Array; done: () => void }[] = []

  constructor(private readonly write: (payload: Uint8Array) => void) {}

  /** In turn with the others, who each have one payload here at most. */
  readonly transmit = (payload: Uint8Array, done: () => void): void => {
    if (this.sentBytes >= this.limitBytes || this.waiting.length > 0) {
      this.waiting.push({ payload, done })
    } else {
      this.sendNow(payload)
      done()
    }
  }

  sendNow(payload: Uint8Array): void {
    this.sentBytes += payload.length
    this.write(payload)
  }

  noteReceipt(bytes: number): void {
    if (!this.isOpenForGood) this.limitBytes = bytes + WINDOW_BYTES
    while (this.sentBytes < this.limitBytes && this.waiting.length > 0) {
      const { payload, done } = this.waiting.shift()!
      this.sendNow(payload)
      done()
    }
  }

  /** Sends all that waits, before the link closes. */
  open(): void {
    this.noteReceipt(Infinity)
    this.isOpenForGood = true
  }
}
