import {
  AZURE_ERRORS,
  AZURE_URGENT_PROPERTY,
  encodeRespArray,
  hasCode,
  messageOf,
  type Bytes,
  type Runtime,
} from '@leasehold/protocol'
import type { Alarms } from '../time/alarms.ts'
import { AzureCall, type CallOptions, type Verb } from './call.ts'
import { HybridClock } from './clock.ts'
import type { AzureConnection } from './connection.ts'
import type { Message } from './framing.ts'
import { Line } from './line.ts'
import { readReply, Refusal, type Answer } from './replies.ts'

export type Command = readonly [Verb, ...Bytes[]]

/** QoS 1 loses little on a live link, so copies are rarer than in the native protocol. */
const FIRST_RESEND_MS = 1000
const MAX_RESEND_MS = 4000
/** Our server knows a repeat for ten minutes at most, and would apply a later one again. */
const MAX_TIMEOUT_MS = 9 * 60_000
/** A write with less of its time left is not sent: it would only end with its outcome unknown. */
const MIN_TIME_LEFT = 0.1

/** Sends requests in order, and repeats each under the same correlation data until it ends. */
export class AzureRequests {
  /** Every call that has not ended, by its correlation data, the oldest first. */
  private readonly calls = new Map<string, AzureCall>()
  private readonly line = new Line()
  /** When the store last answered a call from the line. */
  private movedAtMs = -Infinity
  private isAdvancing = false
  private readonly clock: HybridClock
  private onIdle: (() => void) | undefined
  private isClosed = false

  constructor(
    private readonly connection: AzureConnection,
    private readonly runtime: Runtime,
    private readonly alarms: Alarms,
    private readonly requestTimeoutMs: number,
  ) {
    this.clock = new HybridClock(runtime)
  }

  send(command: Command, options?: CallOptions): Promise<Answer> {
    return this.start(command, options).result
  }

  start(command: Command, options: CallOptions = {}): AzureCall {
    const { scope, fencingToken, isUrgent } = options
    const timeoutMs = Math.min(options.timeoutMs ?? this.requestTimeoutMs, MAX_TIMEOUT_MS)
    const [verb] = command
    const call: AzureCall = new AzureCall(
      verb,
      {
        id: this.newId(),
        payload: encodeRespArray(command),
        properties: {
          ...(verb === 'SET' && { __ts: this.clock.next() }),
          ...(fencingToken && { __ft: fencingToken() }),
          ...(isUrgent && { [AZURE_URGENT_PROPERTY]: '1' }),
        },
        expirySeconds: Math.ceil(timeoutMs / 1000),
        onRefused: (error) => this.fail(call, call.refusalError(error)),
      },
      timeoutMs,
      options,
    )
    if (scope?.isCancelled) call.reject(scope.reason)
    else if (this.isClosed) call.reject(call.giveUpError('The client is closed', 'CLOSED'))
    else this.admit(call)
    return call
  }

  /** Sends no more copies. If one has left, the call stays open for its reply. */
  mute(call: AzureCall): void {
    call.isMuted = true
    call.cancelResend?.()
    if (call.copiesSent === 0) this.fail(call, call.giveUpError('It was called off', 'UNAVAILABLE'))
  }

  replied(reply: Message): void {
    const call = this.calls.get(reply.id!)
    if (call === undefined) return
    if (!call.options.isUrgent) this.movedAtMs = this.alarms.now()
    try {
      const { resp, version } = readReply(call.verb, reply)
      if (version !== undefined) this.clock.observe(version)
      call.resolve({ resp, version, sentAtMs: call.firstSentMs })
    } catch (error) {
      if (error instanceof Refusal && error.text === AZURE_ERRORS.clockAhead) this.clock.reset()
      if (hasCode(error, 'FENCED') && this.retryWithNewerToken(call)) return
      const why = `The store's reply cannot be used (${messageOf(error)})`
      call.reject(
        error instanceof Refusal
          ? call.refusalError(error)
          : call.giveUpError(why, 'UNAVAILABLE', error),
      )
    }
    this.finish(call)
  }

  /** After a reconnect. */
  resume(): void {
    for (const call of [...this.calls.values()]) {
      if (!this.line.isWaiting(call)) this.transmit(call)
    }
    this.advance()
  }

  /** Waits for changes that are under way until none has ended for `graceMs`, then fails every call. */
  async close(graceMs: number): Promise<void> {
    let untilMs = this.alarms.now() + graceMs
    while (this.hasWrites && this.alarms.now() < untilMs) {
      await new Promise<void>((resolve) => {
        const cancel = this.alarms.at(untilMs, resolve)
        this.onIdle = () => {
          cancel()
          resolve()
        }
      })
      untilMs = Math.max(untilMs, this.movedAtMs + graceMs)
    }
    this.isClosed = true
    this.onIdle = undefined
    for (const call of [...this.calls.values()]) {
      this.fail(call, call.giveUpError('The client was closed before the store answered', 'CLOSED'))
    }
  }

  private get hasWrites(): boolean {
    for (const call of this.calls.values()) if (call.isWrite && !call.isMuted) return true
    return false
  }

  private newId(): string {
    return this.runtime.randomId().slice(0, 16)
  }

  private admit(call: AzureCall): void {
    this.calls.set(call.message.id, call)
    call.stopListening = call.options.scope?.onCancel((reason) => this.fail(call, reason))
    call.deadlineMs = this.alarms.now() + call.timeoutMs
    this.watchDeadline(call)
    if (call.options.isUrgent) return this.transmit(call)
    this.line.add(call)
    this.advance()
  }

  private watchDeadline(call: AzureCall): void {
    call.cancelTimeout = this.alarms.at(call.deadlineMs, () => {
      if (this.line.isWaiting(call)) this.excuseWait(call)
      if (this.alarms.now() < call.deadlineMs) this.watchDeadline(call)
      else this.timeOut(call)
    })
  }

  /** Time spent in a line that moves is the client's own pacing, and no sign of an outage. */
  private excuseWait(call: AzureCall): void {
    call.deadlineMs = Math.max(call.deadlineMs, this.movedAtMs + call.timeoutMs)
  }

  private timeOut(call: AzureCall): void {
    const why = `The store did not answer within ${call.timeoutMs} ms`
    this.fail(call, call.giveUpError(why, 'UNAVAILABLE'))
  }

  private advance(): void {
    // A call can end as it is launched, and a long line of those must not use up the stack.
    if (this.isAdvancing) return
    this.isAdvancing = true
    try {
      while (this.connection.isReady && !this.isClosed) {
        const call = this.line.takeNext()
        if (call === undefined) break
        this.launch(call)
      }
    } finally {
      this.isAdvancing = false
    }
    if (this.onIdle && !this.hasWrites) this.onIdle()
  }

  private launch(call: AzureCall): void {
    this.excuseWait(call)
    const leftMs = call.deadlineMs - this.alarms.now()
    if (call.isWrite && leftMs < call.timeoutMs * MIN_TIME_LEFT) this.timeOut(call)
    else this.transmit(call)
  }

  /**
   * After a renewal, the holder may have raised the fence through another client. The write goes
   * again as a new request, and keeps its place in the line.
   */
  private retryWithNewerToken(call: AzureCall): boolean {
    const { id, properties } = call.message
    const token = call.options.fencingToken?.()
    if (token === undefined || token === properties.__ft) return false
    call.message = { ...call.message, id: this.newId(), properties: { ...properties, __ft: token } }
    call.copiesSent = 0
    this.calls.delete(id)
    this.calls.set(call.message.id, call)
    this.transmit(call)
    this.advance()
    return true
  }

  private transmit(call: AzureCall): void {
    call.cancelResend?.()
    if (!this.connection.isReady || call.isMuted || !this.isStillWanted(call)) return
    // The check may have ended a lease, and with it this call.
    if (!this.calls.has(call.message.id)) return
    const { resendMs = MAX_RESEND_MS, patienceMs } = call.options
    call.firstSentMs = Math.min(call.firstSentMs, this.alarms.now())
    const waitMs = Math.min(FIRST_RESEND_MS * 2 ** call.copiesSent++, resendMs)
    const transferMs = this.connection.send(call.message, patienceMs)
    if (this.calls.has(call.message.id)) this.resendAfter(call, waitMs + transferMs)
  }

  private isStillWanted(call: AzureCall): boolean {
    try {
      call.options.checkStillWanted?.()
      return true
    } catch (error) {
      const why = 'The lease ended before the store answered'
      call.reject(call.copiesSent > 0 ? call.giveUpError(why, 'UNAVAILABLE', error) : error)
      this.forget(call)
      return false
    }
  }

  private resendAfter(call: AzureCall, delayMs: number): void {
    call.cancelResend = this.alarms.after(delayMs, () => {
      if (this.connection.awaitDownload()) return this.resendAfter(call, delayMs)
      this.transmit(call)
      this.advance()
    })
  }

  private fail(call: AzureCall, reason: unknown): void {
    call.reject(reason)
    this.finish(call)
  }

  private finish(call: AzureCall): void {
    this.forget(call)
    this.advance()
  }

  private forget(call: AzureCall): void {
    call.cancelResend?.()
    call.cancelTimeout?.()
    call.stopListening?.()
    this.calls.delete(call.message.id)
    this.line.remove(call)
  }
}
