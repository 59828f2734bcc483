import type { AzureCall } from './call.ts'

const MAX_SENT = 64

/**
 * Decides when each call may be sent. The protocol cannot number requests, so the repeat of a write
 * could pass a later one. A write therefore leaves only once the one before it has ended.
 */
export class Line {
  private readonly waiting = new Set<AzureCall>()
  private readonly sent = new Set<AzureCall>()
  /** Those of `sent` that later writes wait for: one write, or any number of releases. */
  private readonly awaited = new Set<AzureCall>()

  add(call: AzureCall): void {
    this.waiting.add(call)
  }

  isWaiting(call: AzureCall): boolean {
    return this.waiting.has(call)
  }

  /** The first call that waits, if its turn has come. It counts as sent until it is removed. */
  takeNext(): AzureCall | undefined {
    const [call] = this.waiting
    if (call === undefined || !this.hasRoomFor(call)) return undefined
    this.waiting.delete(call)
    this.sent.add(call)
    // Nothing is known to follow an attempt at a lock until that attempt has been answered.
    if (call.isWrite && call.options.purpose !== 'acquire') this.awaited.add(call)
    return call
  }

  remove(call: AzureCall): void {
    this.waiting.delete(call)
    this.sent.delete(call)
    this.awaited.delete(call)
  }

  private hasRoomFor(call: AzureCall): boolean {
    if (this.sent.size >= MAX_SENT) return false
    const [earlier] = this.awaited
    if (earlier === undefined || !call.isWrite) return true
    return call.options.purpose === 'release' && earlier.options.purpose === 'release'
  }
}
