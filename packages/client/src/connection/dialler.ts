import { LeaseholdError, type Runtime } from '@leasehold/protocol'
import type { Alarms, Cancel } from '../time/alarms.ts'
import type { Link, Transport } from './link.ts'
import { Silence } from './silence.ts'

export interface DiallerListener {
  connected(address: string): void
  disconnected(address: string, error: LeaseholdError): void
}

type Phase<M> =
  | { is: 'down' | 'closed' }
  | { is: 'dialling' | 'ready'; link: Link<M> }
  | { is: 'greeting'; link: Link<M>; helloId: string }

const HELLO_REPEAT_MS = 250
const MIN_DIAL_MS = 500
const FIRST_REDIAL_MS = 20
const MAX_REDIAL_MS = 1000

/** Keeps a link to a store up: dials, says hello, notices silence, and dials again. */
export abstract class Dialler<M> {
  abstract listener: DiallerListener | undefined
  private phase: Phase<M> = { is: 'down' }
  private cancelDeadline: Cancel | undefined
  private cancelRepeat: Cancel | undefined
  private failures = 0
  /** A store has answered on the present link. */
  private isUp = false
  private dialledAtMs = 0
  protected readonly silence: Silence
  private opening:
    { resolve(): void; reject(error: Error): void; errors: LeaseholdError[] } | undefined

  constructor(
    private readonly transport: Transport<M>,
    private readonly runtime: Runtime,
    private readonly alarms: Alarms,
    private readonly requestTimeoutMs: number,
  ) {
    this.silence = new Silence(alarms, requestTimeoutMs / 4, {
      probe: () => this.probe(),
      giveUp: ({ address }) =>
        this.drop(new LeaseholdError('UNAVAILABLE', `${address} stopped answering.`)),
    })
  }

  get isReady(): boolean {
    return this.phase.is === 'ready'
  }

  /** Tries each address once. After it has resolved, the connection redials until it is closed. */
  open(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.opening = { resolve, reject, errors: [] }
      this.dial()
    })
  }

  /** Returns how long the payload may take to cross a slow link. */
  protected transmit(message: M, bytes: number, patienceMs?: number): number {
    if (this.phase.is !== 'ready') return 0
    const { link } = this.phase
    const transferMs = this.silence.noteRequest(link, bytes, patienceMs)
    link.send(message)
    return transferMs
  }

  /** Whether a large message is on its way in. If so, the link is dropped should that stop. */
  awaitDownload(): boolean {
    if (this.phase.is !== 'ready' || this.phase.link.partialBytes === 0) return false
    this.silence.expectAnswer(this.phase.link)
    return true
  }

  /** For when the store no longer knows this client's run or session. */
  greetAgain(): void {
    if (this.phase.is === 'ready') this.greet(this.phase.link)
  }

  async close(): Promise<void> {
    const before = this.phase
    if (before.is === 'closed') return
    this.enter({ is: 'closed' })
    this.alarms.windUp()
    if ('link' in before) await before.link.close(true)
    this.transport.dispose?.()
  }

  /** A request that any store answers. */
  protected abstract hello(id: string, link: Link<M>): M
  protected abstract describeMissingStore(address: string): string
  /** Stops `silence` if the message is a store's, and calls `greeted` if it answers hello. */
  protected abstract receive(message: M): void

  private enter(phase: Phase<M>): void {
    this.silence.stop()
    this.cancelDeadline?.()
    this.cancelRepeat?.()
    this.cancelDeadline = this.cancelRepeat = undefined
    this.phase = phase
  }

  private dial(): void {
    let link: Link<M>
    try {
      link = this.transport.dial({
        opened: () => {
          this.silence.handshakeMs = this.alarms.now() - this.dialledAtMs
          this.greet(link)
        },
        received: (message) => this.receive(message),
        closed: (error) => this.drop(error),
        ticketRefused: () => {
          this.enter({ is: 'down' })
          void link.close(false)
          this.dial()
        },
      })
    } catch (error) {
      this.drop(error as LeaseholdError)
      return
    }
    this.enter({ is: 'dialling', link })
    this.dialledAtMs = this.alarms.now()
    const message = `Cannot reach a broker at ${link.address}: it did not answer in time.`
    this.giveUpLater(message, this.dialPatienceMs)
  }

  private greet(link: Link<M>): void {
    const helloId = this.runtime.randomId().slice(0, 16)
    this.enter({ is: 'greeting', link, helloId })
    // A node that is cut off from its cluster leaves hello waiting, while another would answer.
    const patienceMs = this.transport.addressCount > 1 ? this.dialPatienceMs * 2 : Infinity
    this.giveUpLater(this.describeMissingStore(link.address), patienceMs)
    const hello = this.hello(helloId, link)
    const say = (): void => {
      this.cancelRepeat = this.alarms.after(HELLO_REPEAT_MS, say)
      link.send(hello)
    }
    say()
  }

  /** Any answer ends the silence, so nothing waits for this one. */
  private probe(): void {
    if (this.phase.is !== 'ready') return
    const { link } = this.phase
    link.send(this.hello(this.runtime.randomId().slice(0, 16), link))
  }

  /** Short after a drop, when leases are running out, and longer with each round that fails. */
  private get dialPatienceMs(): number {
    if (this.opening !== undefined) return Infinity
    return Math.max(this.silence.handshakeMs * 4, MIN_DIAL_MS) * 1.5 ** this.failedRounds
  }

  private get failedRounds(): number {
    return Math.floor(this.failures / this.transport.addressCount)
  }

  private giveUpLater(message: string, delayMs = Infinity): void {
    this.cancelDeadline = this.alarms.after(Math.min(delayMs, this.requestTimeoutMs / 2), () =>
      this.drop(new LeaseholdError('UNAVAILABLE', message)),
    )
  }

  /** Whether `id` is that of the hello that is waiting for its answer. */
  protected isHello(id: unknown): boolean {
    return this.phase.is === 'greeting' && id === this.phase.helloId
  }

  /** A store has answered hello. */
  protected greeted(): void {
    if (this.phase.is !== 'greeting') return
    const { link } = this.phase
    this.enter({ is: 'ready', link })
    this.failures = 0
    this.opening?.resolve()
    this.opening = undefined
    if (!this.isUp) this.listener?.connected(link.address)
    this.isUp = true
  }

  protected drop(error: LeaseholdError): void {
    const before = this.phase
    if (before.is === 'closed') return
    this.enter({ is: 'down' })
    if ('link' in before) void before.link.close(false)

    if (this.opening === undefined) this.dialLater()
    else if (this.opening.errors.push(error) < this.transport.addressCount) this.dial()
    else this.opening.reject(combine(this.opening.errors))

    // Last, because a lease that ends here runs its holder's code, which may close the client.
    if (!this.isUp || !('link' in before)) return
    this.isUp = false
    this.listener?.disconnected(before.link.address, error)
  }

  private dialLater(): void {
    const delayMs = Math.min(FIRST_REDIAL_MS * 1.5 ** this.failedRounds, MAX_REDIAL_MS)
    this.failures++
    // Spread out, so that a restarted broker does not get all its clients in one instant.
    const jitter = Number.parseInt(this.runtime.randomId().slice(0, 2), 16) / 512
    this.cancelRepeat = this.alarms.after(delayMs * (1 - jitter), () => this.dial())
  }
}

function combine(errors: LeaseholdError[]): LeaseholdError {
  if (errors.length === 1) return errors[0]!
  const code = errors.find((error) => error.code !== 'UNAVAILABLE')?.code ?? 'UNAVAILABLE'
  const message = errors.map((error) => error.message).join(' ')
  return new LeaseholdError(code, message, { cause: new AggregateError(errors) })
}
