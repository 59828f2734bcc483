import {
  isMutation,
  isUrgent,
  LeaseholdError,
  Roster,
  SESSION_IDLE_MS,
  type Command,
  type HelloResult,
  type Reply,
  type ResultOf,
} from '@leasehold/protocol'
import type { Alarms } from '../time/alarms.ts'
import type { Scope } from '../time/scope.ts'
import { Call } from './call.ts'
import type { Connection } from './connection.ts'
import { WriteOrder } from './write-order.ts'

export interface CallOptions {
  scope?: Scope
  /** Infinity keeps trying. Default: the client's `requestTimeoutMs`. */
  timeoutMs?: number
  /** The longest wait for a reply before another copy is sent. */
  resendMs?: number
  /** Gives up on a silent link after this long, if that is sooner than usual. */
  patienceMs?: number
}

const MAX_IN_FLIGHT = 512
/** Well below what a store takes from one connection, since copies count there too. */
const MAX_BYTES_IN_FLIGHT = 8 * 1024 * 1024
/** With more calls than this, or a larger one, a copy is sent only once the last is known to be lost. */
const MAX_BLIND_RESENDS = 4
const MAX_BLIND_RESEND_BYTES = 1024
const FIRST_RESEND_MS = 400
const MAX_RESEND_MS = 3200

/** Sends requests in order, and repeats each until it is answered, cancelled or out of time. */
export class Requests {
  private readonly inFlight = new Roster<string, Call>()
  /** Calls that have not been sent, by `order`. */
  private readonly waiting = new Map<number, Call>()
  private nextOrder = 0
  private firstWaiting = 0
  private bytesInFlight = 0
  private readonly writes = new WriteOrder()
  private copyCount = 0
  private lastMarkerMs = -Infinity
  private readonly markerPrefix: string
  private onIdle: (() => void) | undefined
  private isClosed = false

  constructor(
    private readonly connection: Connection,
    private readonly alarms: Alarms,
    /** Keeps these ids apart from those of another client on the same connection. */
    private readonly idPrefix: string,
    private readonly requestTimeoutMs: number,
  ) {
    this.markerPrefix = `${idPrefix}-`
  }

  send<C extends Command>(command: C, options?: CallOptions): Promise<ResultOf<C>> {
    return this.start(command, options).result
  }

  start<C extends Command>(command: C, options: CallOptions = {}): Call<C> {
    const { scope, timeoutMs = this.requestTimeoutMs, resendMs = MAX_RESEND_MS } = options
    const order = this.nextOrder++
    const call = new Call(this.idPrefix + order.toString(36), order, command, resendMs)
    call.patienceMs = options.patienceMs
    if (scope?.isCancelled) call.reject(scope.reason)
    else if (this.isClosed) call.reject(call.giveUpError('The client is closed', 'CLOSED'))
    else this.admit(call as unknown as Call, scope, timeoutMs)
    return call
  }

  replied(reply: Reply): void {
    const call = typeof reply.id === 'string' ? this.inFlight.get(reply.id) : undefined
    if (call === undefined) return this.markerAnswered(reply)
    // From before a restart: the copy that has been sent since may yet be applied.
    if (!reply.ok && reply.error.run !== undefined && reply.error.run !== call.sentTo?.run) return
    if (reply.ok) {
      call.resolve(reply.result)
      this.finish(call)
    } else if (reply.error.retry === undefined) {
      this.fail(call, new LeaseholdError(reply.error.code, reply.error.message))
    } else {
      call.deferral = reply.error
      call.lastCopyNumber = Infinity
      if (reply.error.retry === 'after-hello') return this.connection.greetAgain()
      this.writes.noteTurnedAway(call)
      this.advance()
    }
  }

  /** Sends again what is unanswered, except where the store could not tell that it is a repeat. */
  resume(greeting: HelloResult, before: HelloResult | undefined): void {
    const unanswered = this.inFlight.values()
    const unsafe = unanswered.filter((call) => !this.canRepeat(call, greeting, before))
    for (const call of unsafe) {
      call.reject(call.giveUpError('The store has no record of this client', 'UNAVAILABLE'))
      this.forget(call)
    }
    for (const call of unanswered) if (this.inFlight.get(call.id)) this.transmit(call)
    this.advance()
  }

  /** Waits up to `graceMs` for changes that are under way, then fails every call. */
  async close(graceMs: number): Promise<void> {
    if (this.hasMutations) {
      await new Promise<void>((resolve) => {
        const cancel = this.alarms.after(graceMs, resolve)
        this.onIdle = () => {
          cancel()
          resolve()
        }
      })
    }
    this.isClosed = true
    for (const call of [...this.waiting.values(), ...this.inFlight.values()]) {
      this.fail(call, call.giveUpError('The client was closed before the store answered', 'CLOSED'))
    }
  }

  private get hasMutations(): boolean {
    if (!this.writes.isEmpty) return true
    for (const call of this.waiting.values()) if (isMutation(call.command)) return true
    return false
  }

  private admit(call: Call, scope: Scope | undefined, timeoutMs: number): void {
    call.stopListening = scope?.onCancel((reason) => this.fail(call, reason))
    call.cancelTimeout = this.alarms.after(timeoutMs, () => {
      const why = `The store did not answer within ${timeoutMs} ms`
      this.fail(call, call.giveUpError(why, 'UNAVAILABLE'))
    })
    // A renewal does not queue behind the client's own backlog.
    if (isUrgent(call.command)) return this.launch(call)
    if (this.waiting.size === 0) {
      this.firstWaiting = call.order
      if (this.connection.isReady && this.hasRoomFor(call)) return this.launch(call)
    }
    this.waiting.set(call.order, call)
    this.advance()
  }

  private canRepeat(call: Call, now: HelloResult, before: HelloResult | undefined): boolean {
    // A release names its claim, so it is harmless however often it is applied.
    if (call.command.op === 'release') return true
    if (!call.mayHaveApplied || now.session === before?.session) return true
    // Had the store applied a recent request, that would have kept the old session from lapsing.
    return now.store === before?.store && this.alarms.now() - call.firstSentMs < SESSION_IDLE_MS / 2
  }

  private advance(): void {
    if (!this.isClosed) for (const call of this.writes.unblocked()) this.transmit(call)
    while (this.waiting.size > 0 && this.connection.isReady && !this.isClosed) {
      const call = this.waiting.get(this.firstWaiting)
      if (call !== undefined && !this.hasRoomFor(call)) break
      this.firstWaiting++
      if (call === undefined) continue
      this.waiting.delete(call.order)
      this.launch(call)
    }
    if (this.onIdle && !this.hasMutations) this.onIdle()
  }

  private launch(call: Call): void {
    this.inFlight.set(call.id, call)
    this.bytesInFlight += call.bytes
    if (isMutation(call.command)) this.writes.add(call)
    this.transmit(call)
  }

  private hasRoomFor({ command, bytes }: Call): boolean {
    if (this.inFlight.size >= MAX_IN_FLIGHT) return false
    if (this.bytesInFlight > 0 && this.bytesInFlight + bytes > MAX_BYTES_IN_FLIGHT) return false
    return !isMutation(command) || this.writes.hasRoom
  }

  private transmit(call: Call): void {
    call.cancelResend?.()
    if (!this.connection.isReady) return
    const { run, session } = (call.sentTo = this.connection.greeting!)
    const { id, command } = call
    const sequence = this.writes.sequenceFor(call, session)

    const nowMs = this.alarms.now()
    const transferMs = this.connection.send({ id, run, sequence, command }, call.patienceMs)
    if (transferMs === Infinity) {
      const why = 'The broker takes no packet as large as this request'
      return this.fail(call, call.giveUpError(why, 'LIMIT_EXCEEDED'))
    }
    call.lastCopyNumber = this.copyCount++
    call.firstSentMs = Math.min(call.firstSentMs, nowMs)
    const waitMs = Math.min(FIRST_RESEND_MS * 2 ** call.copiesSent++, call.resendMs)
    this.resendAfter(call, waitMs + transferMs, nowMs)
  }

  /** Not while a large reply is coming in: each copy could put another one on a slow link. */
  private resendAfter(call: Call, delayMs: number, nowMs = this.alarms.now()): void {
    call.cancelResend = this.alarms.at(nowMs + delayMs, () => {
      if (this.connection.awaitDownload()) return this.resendAfter(call, delayMs)
      if (this.isWorthACopy(call)) return this.transmit(call)
      if (this.lastMarkerMs <= nowMs) this.sendMarker(call)
      this.resendAfter(call, delayMs)
    })
  }

  /** A copy of everything that waits for a stalled disk would fill the link, ahead of renewals. */
  private isWorthACopy(call: Call): boolean {
    if (isUrgent(call.command) || call.lastCopyNumber === Infinity) return true
    return call.bytes <= MAX_BLIND_RESEND_BYTES && this.inFlight.size <= MAX_BLIND_RESENDS
  }

  /** A request that does nothing. Replies come in order, so its own shows what was lost before it. */
  private sendMarker({ patienceMs }: Call): void {
    if (!this.connection.isReady) return
    this.lastMarkerMs = this.alarms.now()
    const id = this.markerPrefix + this.copyCount
    const { run } = this.connection.greeting!
    this.connection.send({ id, run, command: { op: 'check', watch: id } }, patienceMs)
  }

  private markerAnswered(reply: Reply): void {
    if (typeof reply.id !== 'string' || !reply.id.startsWith(this.markerPrefix)) return
    if (!reply.ok && reply.error.retry === 'after-hello') return this.connection.greetAgain()
    if (!reply.ok && reply.error.retry === 'later') return
    const copyCount = Number(reply.id.slice(this.markerPrefix.length))
    for (const call of this.inFlight.values()) {
      if (call.lastCopyNumber < copyCount && !isUrgent(call.command)) this.transmit(call)
    }
  }

  private fail(call: Call, reason: unknown): void {
    call.reject(reason)
    this.finish(call)
  }

  private finish(call: Call): void {
    this.forget(call)
    this.advance()
  }

  private forget(call: Call): void {
    call.cancelResend?.()
    call.cancelTimeout?.()
    call.stopListening?.()
    if (this.inFlight.delete(call.id)) this.bytesInFlight -= call.bytes
    else this.waiting.delete(call.order)
    this.writes.remove(call)
  }
}
