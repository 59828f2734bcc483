import { LeaseholdError, type Runtime } from '@leasehold/protocol'
import type { Alarms, Cancel } from '../time/alarms.ts'
import type { Link, Transport } from './link.ts'

/** What all the lines of one client share. */
export interface LineContext<M> {
  readonly transport: Transport<M>
  readonly runtime: Runtime
  readonly alarms: Alarms
  /** The longest wait for a link to open, and then for hello's answer. */
  readonly maxWaitMs: number
  hello(id: string, line: Line<M>): M
  describeMissingStore(address: string): string
  opened(line: Line<M>): void
  received(message: M, line: Line<M>): void
  /** The line has closed itself. */
  failed(line: Line<M>, error: LeaseholdError): void
}

const HELLO_REPEAT_MS = 250

/** A link to one of the addresses, and how far it has got. It must be dialled before any other use. */
export class Line<M> {
  state: 'dialling' | 'greeting' | 'greeted' | 'closed' = 'dialling'
  link!: Link<M>
  /** How long the link took to open. */
  handshakeMs = 0
  private helloId: string | undefined
  private cancelDeadline: Cancel | undefined
  private cancelRepeat: Cancel | undefined

  constructor(
    private readonly context: LineContext<M>,
    readonly addressIndex: number,
  ) {}

  dial(patienceMs: number): void {
    const { context } = this
    const dialledAtMs = context.alarms.now()
    try {
      this.link = context.transport.dial(this.addressIndex, {
        opened: () => {
          this.handshakeMs = context.alarms.now() - dialledAtMs
          context.opened(this)
        },
        received: (message) => context.received(message, this),
        closed: (error) => this.fail(error),
        ticketRefused: () => {
          void this.link.close(false)
          this.dial(patienceMs)
        },
      })
    } catch (error) {
      this.enter('closed')
      return context.failed(this, error as LeaseholdError)
    }
    this.enter('dialling')
    const message = `Cannot reach a broker at ${this.link.address}: it did not answer in time.`
    this.failLater(message, patienceMs)
  }

  /** Says hello until `greeted` is called. */
  greet(patienceMs: number): void {
    this.enter('greeting')
    this.failLater(this.context.describeMissingStore(this.link.address), patienceMs)
    this.helloId = this.newId()
    const hello = this.context.hello(this.helloId, this)
    const say = (): void => {
      this.cancelRepeat = this.context.alarms.after(HELLO_REPEAT_MS, say)
      this.link.send(hello)
    }
    say()
  }

  /** Whether `id` is that of the hello that is waiting for its answer. */
  isHello(id: unknown): boolean {
    return this.state === 'greeting' && id === this.helloId
  }

  greeted(): void {
    this.enter('greeted')
  }

  /** Any answer ends a silence, so nothing waits for this one. */
  probe(): void {
    if (this.state === 'greeted') this.link.send(this.context.hello(this.newId(), this))
  }

  fail(error: LeaseholdError): void {
    if (this.state === 'closed') return
    void this.close(false)
    this.context.failed(this, error)
  }

  close(isPolite: boolean): Promise<void> {
    this.enter('closed')
    return this.link.close(isPolite)
  }

  private enter(state: Line<M>['state']): void {
    this.cancelDeadline?.()
    this.cancelRepeat?.()
    this.cancelDeadline = this.cancelRepeat = undefined
    this.state = state
  }

  private failLater(message: string, delayMs: number): void {
    const { alarms, maxWaitMs } = this.context
    this.cancelDeadline = alarms.after(Math.min(delayMs, maxWaitMs), () =>
      this.fail(new LeaseholdError('UNAVAILABLE', message)),
    )
  }

  private newId(): string {
    return this.context.runtime.randomId().slice(0, 16)
  }
}
