import { isAwaitedByLaterWrites, SESSION_WINDOW, type Sequence } from '@leasehold/protocol'
import type { Call } from './call.ts'

interface Place {
  readonly seq: number
  /** The nearest earlier write that this one must follow. It may have ended since. */
  before: Place | undefined
  /** Whether its last copy named an earlier write. */
  hasNamedEarlier: boolean
}

/**
 * Numbers a client's writes, and has each name the one before it. The store turns a write away until
 * that one is decided, so no loss, refusal or reconnect can change their order.
 */
export class WriteOrder {
  private readonly open = new Map<number, Place>()
  /** Those turned away while an earlier write was open. */
  private readonly blocked = new Set<Call>()
  private last: Place | undefined
  private nextSeq = 1
  /** The lowest open `seq`, or the next one if none is open. */
  private ack = 1

  get isEmpty(): boolean {
    return this.open.size === 0
  }

  /** A write behind a blocked one would only be turned away too. */
  get hasRoom(): boolean {
    return this.nextSeq - this.ack < SESSION_WINDOW && this.blocked.size === 0
  }

  add(call: Call): void {
    const seq = (call.seq = this.nextSeq++)
    const place = { seq, before: this.nearestOpen(this.last), hasNamedEarlier: false }
    this.open.set(seq, place)
    if (isAwaitedByLaterWrites(call.command.op)) this.last = place
  }

  /** For a copy that is about to leave. */
  sequenceFor(call: Call, session: string): Sequence | undefined {
    const place = this.placeOf(call)
    if (place === undefined) return undefined
    const { seq } = place
    const follows = this.nearestOpen(place.before)?.seq ?? 0
    place.hasNamedEarlier = follows > 0
    this.blocked.delete(call)
    // A write that is first in line needs none: the `ack` of any later one shuts it out.
    return seq === this.ack ? { session, seq, ack: seq } : { session, seq, ack: this.ack, follows }
  }

  noteTurnedAway(call: Call): void {
    if (this.placeOf(call)?.hasNamedEarlier) this.blocked.add(call)
  }

  /** The blocked calls in order, once the first of them has nothing to wait for. */
  unblocked(): Call[] {
    let first: Call | undefined
    for (const call of this.blocked) if (call.order < (first?.order ?? Infinity)) first = call
    if (first === undefined || this.nearestOpen(this.placeOf(first)!.before)) return []
    return [...this.blocked].sort((a, b) => a.order - b.order)
  }

  remove(call: Call): void {
    const place = this.placeOf(call)
    if (place === undefined) return
    this.open.delete(place.seq)
    this.blocked.delete(call)
    // Or a steady stream of writes would keep all its places in memory.
    place.before = this.nearestOpen(place.before)
    while (this.ack < this.nextSeq && !this.open.has(this.ack)) this.ack++
  }

  private placeOf({ seq }: Call): Place | undefined {
    return seq === undefined ? undefined : this.open.get(seq)
  }

  private nearestOpen(place: Place | undefined): Place | undefined {
    while (place !== undefined && !this.open.has(place.seq)) place = place.before
    return place
  }
}
