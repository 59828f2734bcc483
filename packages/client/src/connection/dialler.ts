import { LeaseholdError, type Runtime } from '@leasehold/protocol'
import type { Alarms, Cancel } from '../time/alarms.ts'
import { Doubt } from './doubt.ts'
import type { Line } from './line.ts'
import type { Transport } from './link.ts'
import { Search } from './search.ts'
import { Silence } from './silence.ts'

export interface DiallerListener {
  connected(address: string): void
  disconnected(address: string, error: LeaseholdError): void
  /** Whether something would end with the present connection. */
  isTied?(): boolean
}

/** A slow cluster answers on all its nodes at about the same moment, and that is no reason to move. */
const SWITCH_GRACE_MS = 100

/**
 * Keeps a line to a store up. When it is silent, `Doubt` has spares dialled beside it, and the first
 * to be answered takes its place. If none is, `Silence` drops it in the end.
 */
export abstract class Dialler<M> {
  abstract listener: DiallerListener | undefined
  /** The line in use. A store has answered on it. */
  private line: Line<M> | undefined
  private readonly search: Search<M>
  private readonly doubt: Doubt
  protected readonly silence: Silence
  private cancelSwitch: Cancel | undefined
  private resolveOpen: (() => void) | undefined
  private isClosed = false

  constructor(
    private readonly transport: Transport<M>,
    runtime: Runtime,
    private readonly alarms: Alarms,
    requestTimeoutMs: number,
  ) {
    this.search = new Search({
      transport,
      runtime,
      alarms,
      maxWaitMs: requestTimeoutMs / 2,
      hello: (id, line) => this.hello(id, line),
      describeMissingStore: (address) => this.describeMissingStore(address),
      opened: (line) => this.search.opened(line),
      received: (message, line) => this.receive(message, line),
      failed: (line, error) => this.failed(line, error),
    })
    const probe = (): void => this.line?.probe()
    this.doubt = new Doubt(alarms, { probe, doubt: () => this.findSpare() })
    this.silence = new Silence(alarms, requestTimeoutMs / 4, {
      probe,
      leastPatienceMs: () => Math.max(this.search.handshakeMs, this.doubt.slowWaitMs),
      isExcused: () => this.search.isAwaitingHello,
      giveUp: () => {
        this.doubt.forget()
        this.line?.fail(stoppedAnswering(this.line))
      },
    })
  }

  get isReady(): boolean {
    return this.line?.state === 'greeted'
  }

  /** Tries each address once. After it has resolved, the connection redials until it is closed. */
  open(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.resolveOpen = resolve
      this.search.findFirst(reject)
    })
  }

  /** Whether a large message is on its way in. If so, the link is dropped should that stop. */
  awaitDownload(): boolean {
    if (this.line?.state !== 'greeted' || this.line.link.partialBytes === 0) return false
    this.silence.expectAnswer(this.line.link)
    this.doubtUnlessAnswered(this.line)
    return true
  }

  /** For when the store no longer knows this client's run or session. */
  greetAgain(): void {
    if (this.line?.state !== 'greeted') return
    this.silence.stop()
    this.line.greet(this.mayDialSpare ? Infinity : this.search.helloPatienceMs)
    this.doubtUnlessAnswered(this.line)
  }

  async close(): Promise<void> {
    if (this.isClosed) return
    this.isClosed = true
    const { line } = this
    this.line = undefined
    this.stopWaiting()
    this.alarms.windUp()
    await line?.close(true)
    this.transport.dispose?.()
  }

  /** A request that any store answers. */
  protected abstract hello(id: string, line: Line<M>): M
  protected abstract describeMissingStore(address: string): string
  /** Calls `greeted` with the answer to hello, and `accept` with any other message from a store. */
  protected abstract receive(message: M, line: Line<M>): void

  /** Returns how long the payload may take to cross a slow link. */
  protected transmit(message: M, bytes: number, patienceMs?: number): number {
    const { line } = this
    if (line?.state !== 'greeted') return 0
    // It would end the connection at each retry, and the renewals with it.
    if (bytes > (line.link.maxPayloadBytes ?? Infinity)) return Infinity
    const transferMs = this.silence.noteRequest(line.link, bytes, patienceMs)
    this.doubtUnlessAnswered(line)
    line.link.send(message)
    return transferMs
  }

  /** Notes that a store has spoken. False on a spare, whose messages are not to be acted on. */
  protected accept(line: Line<M>): boolean {
    if (line !== this.line) return this.line === undefined && !this.isClosed
    if (line.state === 'greeted') {
      this.doubt.answered()
      this.stopWaiting(line)
    }
    return true
  }

  /** Whether `line` is the one in use. */
  protected isInUse(line: Line<M>): boolean {
    return line === this.line
  }

  /** A store has answered hello. `ready` is called if and when the line is put to use. */
  protected greeted(line: Line<M>, ready: () => void): void {
    if (this.line === undefined || line === this.line) return this.use(line, ready)
    // A later spare goes on saying hello, in case this one closes.
    if (this.cancelSwitch !== undefined) return
    line.greeted()
    this.cancelSwitch = this.alarms.after(SWITCH_GRACE_MS, () => this.switchTo(line, ready))
  }

  private switchTo(spare: Line<M>, ready: () => void): void {
    this.cancelSwitch = undefined
    const old = this.line
    const isOldWanted = old !== undefined && (!this.mayDialSpare || this.doubt.isReceiving)
    if (isOldWanted) this.search.stop(old)
    else if (spare.state !== 'closed') this.use(spare, ready)
  }

  /** Not with something tied to the connection: at the same broker, a spare would end that. */
  private get mayDialSpare(): boolean {
    return this.search.mayOverlap && !this.listener?.isTied?.()
  }

  private doubtUnlessAnswered({ link, handshakeMs }: Line<M>): void {
    if (this.search.mayOverlap) this.doubt.expectAnswer(link, handshakeMs, this.silence.quietFromMs)
  }

  private findSpare(): void {
    if (this.mayDialSpare) this.search.findSpare()
  }

  private use(line: Line<M>, ready: () => void): void {
    const old = this.line
    line.greeted()
    this.stopWaiting(line)
    if (old !== undefined) this.doubt.forget()
    if (old !== undefined && old !== line) {
      this.line = undefined
      void old.close(false)
      this.listener?.disconnected(old.link.address, stoppedAnswering(old))
      // The listener may have closed the client.
      if (this.isClosed) return void line.close(true)
    }
    this.line = line
    this.resolveOpen?.()
    if (old !== line) this.listener?.connected(line.link.address)
    ready()
  }

  private failed(line: Line<M>, error: LeaseholdError): void {
    if (line !== this.line) return this.search.failed(line, error)
    this.line = undefined
    this.silence.stop()
    // A spare at the same broker ends a line that was only slow, so the next is given more time.
    if (this.search.hasLines) this.doubt.answered()
    else this.doubt.stop()
    this.search.findReplacement()
    // Last, because a lease that ends here runs its holder's code, which may close the client.
    this.listener?.disconnected(line.link.address, error)
  }

  private stopWaiting(kept?: Line<M>): void {
    this.silence.stop()
    this.doubt.stop()
    this.cancelSwitch?.()
    this.cancelSwitch = undefined
    this.search.stop(kept)
  }
}

function stoppedAnswering<M>({ link }: Line<M>): LeaseholdError {
  return new LeaseholdError('UNAVAILABLE', `${link.address} stopped answering.`)
}
