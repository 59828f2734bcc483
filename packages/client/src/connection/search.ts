import { LeaseholdError } from '@leasehold/protocol'
import type { Cancel } from '../time/alarms.ts'
import { Line, type LineContext } from './line.ts'

type Goal =
  /** Each address once, and then `reject`. */
  | { is: 'first'; errors: LeaseholdError[]; reject(error: Error): void }
  /** Each address once, except that of the line in use. */
  | { is: 'spare' }
  /** Round after round. */
  | { is: 'replacement' }

const MIN_DIAL_MS = 500
const FIRST_REDIAL_MS = 20
const MAX_REDIAL_MS = 1000

/**
 * Dials the addresses in turn until it is stopped. Where lines may overlap, one that is late is
 * left to go on while the next is dialled. Elsewhere it is given up first.
 */
export class Search<M> {
  /** Whether the client may have several connections at once. */
  readonly mayOverlap: boolean
  /** Of the last line that was used. That is several round trips. */
  handshakeMs = 0
  private goal: Goal | undefined
  /** By address index. */
  private readonly lines = new Map<number, Line<M>>()
  /** The line whose turn it is. */
  private latest: Line<M> | undefined
  private nextIndex = 0
  private dialsLeft = 0
  private failures = 0
  private cancelNext: Cancel | undefined

  constructor(private readonly context: LineContext<M>) {
    const { addressCount, hasWill } = context.transport
    // A broker publishes the will of a connection that is abandoned or taken over.
    this.mayOverlap = addressCount > 1 && !hasWill
  }

  /** Whether another broker has been reached, and its store is silent too. */
  get isAwaitingHello(): boolean {
    return [...this.lines.values()].some((line) => line.state === 'greeting')
  }

  get hasLines(): boolean {
    return this.lines.size > 0
  }

  /** For a hello that no other line races. A node that is cut off from its cluster leaves it waiting. */
  get helloPatienceMs(): number {
    return this.addressCount > 1 ? this.turnMs * 2 : Infinity
  }

  findFirst(reject: (error: Error) => void): void {
    this.goal = { is: 'first', errors: [], reject }
    this.dialsLeft = this.addressCount
    this.dialNext()
  }

  findSpare(): void {
    if (this.goal !== undefined) return
    this.goal = { is: 'spare' }
    this.dialsLeft = this.addressCount - 1
    this.dialNext()
  }

  /** A spare that is under way gets a whole turn: at the same broker, it is what ended the old line. */
  findReplacement(): void {
    this.goal = { is: 'replacement' }
    this.dialsLeft = Infinity
    if (this.latest === undefined) this.redialSoon()
    else this.startTurn()
  }

  /** Closes every line but `kept`. The next search begins at the address after that one. */
  stop(kept?: Line<M>): void {
    if (this.goal === undefined) return
    this.cancelNext?.()
    for (const line of this.lines.values()) if (line !== kept) void line.close(false)
    this.lines.clear()
    this.goal = this.latest = undefined
    this.failures = 0
    if (kept === undefined) return
    this.nextIndex = (kept.addressIndex + 1) % this.addressCount
    this.handshakeMs = kept.handshakeMs
  }

  opened(line: Line<M>): void {
    if (this.goal?.is !== 'spare') this.handshakeMs = line.handshakeMs
    if (line === this.latest) this.startTurn()
    line.greet(this.isImpatient ? this.helloPatienceMs : Infinity)
  }

  failed(line: Line<M>, error: LeaseholdError): void {
    const { goal } = this
    this.lines.delete(line.addressIndex)
    if (goal?.is === 'first') goal.errors[line.addressIndex] = error
    // A later line may have ended this one at the same broker, and another dial would end that in turn.
    if (this.latest !== undefined && line !== this.latest) return

    this.latest = undefined
    if (goal?.is === 'replacement') this.redialSoon()
    else if (this.dialsLeft > 0) this.dialNext()
    else if (goal?.is === 'first' && !this.hasLines) goal.reject(combine(goal.errors))
  }

  private get addressCount(): number {
    return this.context.transport.addressCount
  }

  private get isImpatient(): boolean {
    return !this.mayOverlap && this.goal?.is === 'replacement'
  }

  /** Short at first, when leases are running out, and longer with each round that fails. */
  private get turnMs(): number {
    const roundTripsMs = this.goal?.is === 'first' ? 0 : this.handshakeMs * 4
    return Math.max(roundTripsMs, MIN_DIAL_MS) * 1.5 ** this.failedRounds
  }

  private get failedRounds(): number {
    return Math.floor(this.failures / this.addressCount)
  }

  private dialNext(): void {
    this.cancelNext?.()
    const index = this.dialsLeft > 0 ? this.takeIndex() : undefined
    if (index === undefined) return void (this.latest = undefined)
    this.dialsLeft--
    void this.lines.get(index)?.close(false)
    const line = (this.latest = new Line(this.context, index))
    this.lines.set(index, line)
    this.startTurn()
    line.dial(this.isImpatient ? this.turnMs : Infinity)
  }

  /** Passes over a broker that has been reached: a new connection would only wait for hello again. */
  private takeIndex(): number | undefined {
    for (let tried = 0; tried < this.addressCount; tried++) {
      const index = this.nextIndex
      this.nextIndex = (index + 1) % this.addressCount
      const line = this.lines.get(index)
      if (line === undefined || line.state === 'dialling') return index
    }
    return undefined
  }

  private startTurn(): void {
    if (!this.mayOverlap) return
    this.cancelNext?.()
    this.cancelNext = this.context.alarms.after(
      Math.min(this.turnMs, this.context.maxWaitMs),
      () => {
        if (this.goal?.is === 'replacement') this.failures++
        this.dialNext()
      },
    )
  }

  private redialSoon(): void {
    const delayMs = Math.min(FIRST_REDIAL_MS * 1.5 ** this.failedRounds, MAX_REDIAL_MS)
    this.failures++
    // Spread out, so that a restarted broker does not get all its clients in one instant.
    const jitter = Number.parseInt(this.context.runtime.randomId().slice(0, 2), 16) / 512
    this.cancelNext?.()
    this.cancelNext = this.context.alarms.after(delayMs * (1 - jitter), () => this.dialNext())
  }
}

function combine(errors: LeaseholdError[]): LeaseholdError {
  if (errors.length === 1) return errors[0]!
  const code = errors.find((error) => error.code !== 'UNAVAILABLE')?.code ?? 'UNAVAILABLE'
  const message = errors.map((error) => error.message).join(' ')
  return new LeaseholdError(code, message, { cause: new AggregateError(errors) })
}
