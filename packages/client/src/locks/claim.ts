import {
  hasCode,
  type AcquireCommand,
  type AdoptCommand,
  type Bytes,
  type ClaimEvent,
  type ReadResult,
  type ResultOf,
  type Stamp,
} from '@leasehold/protocol'
import type { Call } from '../connection/call.ts'
import type { ClaimListener } from '../connection/channel.ts'
import type { Context } from '../context.ts'
import type { Scope } from '../time/scope.ts'
import { BaseClaim, type Confirmation } from './base-claim.ts'
import { resendIntervalMs, type Terms, type Timing } from './terms.ts'

export interface ClaimRequest {
  /** Whether to queue if the name is taken. */
  readonly wait: boolean
  /** A key to read with the grant. */
  readonly read?: Bytes
  readonly force?: boolean
}

/** The client's side of one claim: what it has asked the store, and what the store has confirmed. */
export class Claim extends BaseClaim implements ClaimListener {
  readonly id: string
  read: ReadResult | undefined
  private opening: Call<AcquireCommand | AdoptCommand> | undefined
  private revision = 0

  constructor(
    private readonly context: Context,
    terms: Terms,
  ) {
    super(context.alarms, terms)
    this.id = context.runtime.randomId()
    context.channel.claims.set(this.id, this)
  }

  acquire(request: ClaimRequest, scope: Scope): Promise<ResultOf<AcquireCommand>['state']> {
    const { names, holder, data, shared, permits, priority, releaseOnDisconnect } = this.terms
    const command: AcquireCommand = {
      op: 'acquire',
      name: names.length === 1 ? names[0]! : names,
      claim: this.id,
      ttlMs: this.timing.ttlMs,
      holder,
      data,
      shared,
      permits,
      priority,
      releaseOnDisconnect,
      wait: request.wait,
      read: request.read,
      force: request.force,
    }
    return this.open(command, scope, request.wait ? Infinity : undefined)
  }

  /** Takes over the grant of another claim. */
  async adopt(from: string, scope: Scope): Promise<void> {
    const { holder } = this.terms
    await this.open({ op: 'adopt', from, claim: this.id, ttlMs: this.timing.ttlMs, holder }, scope)
  }

  async renew(scope: Scope, timeoutMs?: number): Promise<Confirmation> {
    this.mayHaveMissedEvent = false
    const { ttlMs, marginMs, renewEveryMs } = this.timing
    // Leaves time to dial again and renew over the new link, unless that would end the claim.
    const slackMs = this.terms.releaseOnDisconnect ? Infinity : ttlMs - marginMs - renewEveryMs
    const call = this.context.channel.requests.start(
      { op: 'renew', claim: this.id },
      { scope, timeoutMs, patienceMs: slackMs / 2, resendMs: resendIntervalMs(this.timing) },
    )
    return { status: await call.result, sentAtMs: call.firstSentMs }
  }

  async askStatus(scope: Scope): Promise<Confirmation> {
    this.mayHaveMissedEvent = false
    const command = { op: 'status', claim: this.id } as const
    const status = await this.context.channel.requests.send(command, { scope, timeoutMs: Infinity })
    return { status, sentAtMs: -Infinity }
  }

  /**
   * As `renew`, and only one at a time. A shorter TTL counts from now, and a longer one only once
   * it is confirmed.
   */
  async amend(change: { timing?: Timing; data?: Bytes }, scope: Scope): Promise<Confirmation> {
    scope.throwIfCancelled()
    const { timing, data } = change
    if (timing !== undefined && timing.ttlMs < this.timing.ttlMs) this.shortenTo(timing)
    const call = this.context.channel.requests.start(
      { op: 'amend', claim: this.id, ttlMs: timing?.ttlMs, data, revision: ++this.revision },
      { scope, resendMs: resendIntervalMs(this.timing) },
    )
    return { status: await call.result, sentAtMs: call.firstSentMs, timing }
  }

  confirm({ status, sentAtMs, timing }: Confirmation): void {
    this.extend(sentAtMs, timing)
    if (status.state !== 'granted') return
    this.noteGrant(status)
    this.isAskedToStepDown ||= status.stepDown === true
    this.heldBeforeMs = status.heldMs ?? this.heldBeforeMs
  }

  /**
   * Takes the claim out of the store, whatever its state, and resolves to whether it was there.
   * It keeps trying through an outage, because a restarted store gives the claim a new TTL.
   */
  async withdraw(): Promise<boolean> {
    this.forget()
    if (!this.opening?.copiesSent) return false
    const command = { op: 'release', claim: this.id, cancels: this.opening.seq } as const
    const options = { timeoutMs: Infinity, resendMs: resendIntervalMs(this.timing) }
    try {
      return (await this.context.channel.requests.send(command, options)).released
    } catch (error) {
      if (hasCode(error, 'STORAGE_FAILED')) void this.withdrawLater()
      throw error
    }
  }

  forget(): void {
    this.context.channel.claims.delete(this.id)
  }

  notified(event: ClaimEvent): void {
    if (event.event === 'granted') this.noteGrant(event)
    else if (event.event === 'step-down') this.isAskedToStepDown = true
    else this.endedBecause ??= 'it was revoked'
    this.onNews?.()
  }

  get isTied(): boolean {
    return Boolean(this.terms.releaseOnDisconnect && this.opening?.copiesSent)
  }

  disconnected(): void {
    if (!this.isTied) return
    this.endedBecause ??= 'the connection was lost, and releaseOnDisconnect is set'
    this.onNews?.()
  }

  reconnected(storeId: string): void {
    if (this.opening?.sentTo === undefined) return
    this.mayHaveMissedEvent = true
    if (storeId !== this.opening.sentTo.store) {
      this.endedBecause ??= 'the store was replaced by one without it'
    }
    this.onNews?.()
  }

  private async open(
    command: AcquireCommand | AdoptCommand,
    scope: Scope,
    timeoutMs?: number,
  ): Promise<ResultOf<AcquireCommand>['state']> {
    const options = { scope, timeoutMs, resendMs: resendIntervalMs(this.timing) }
    const call = (this.opening = this.context.channel.requests.start(command, options))
    const status = await call.result
    if (status.state === 'busy') return status.state
    this.confirm({ status, sentAtMs: call.firstSentMs })
    // A repeat gets the first result, which may be out of date.
    this.mayHaveMissedEvent ||= call.copiesSent > 1
    return status.state
  }

  private noteGrant({ token, read }: { token: Stamp; read?: ReadResult }): void {
    this.token = token
    this.read ??= read
  }

  private async withdrawLater(): Promise<void> {
    const pause = (scope: Scope): Promise<void> => scope.sleep(resendIntervalMs(this.timing) * 2)
    try {
      await this.context.lifecycle.wait(undefined, pause)
      await this.withdraw()
    } catch {
      // The client has closed, or `withdraw` has arranged the next try.
    }
  }
}
