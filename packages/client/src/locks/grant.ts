import { hasCode, LeaseholdError, type Bytes } from '@leasehold/protocol'
import type { BaseContext } from '../context.ts'
import type { LeaseEvent } from '../events.ts'
import type { Holding } from '../lifecycle.ts'
import type { Cancel } from '../time/alarms.ts'
import { Scope } from '../time/scope.ts'
import type { BaseClaim, Confirmation } from './base-claim.ts'
import type { Claim } from './claim.ts'
import { resendIntervalMs, type Timing } from './terms.ts'

/** Made on demand: most leases end without anyone asking why, and an error is costly to make. */
export type Reason = () => unknown

/** What a grant needs from each lease that shares it. */
export interface Share {
  abort(reason: Reason): void
  releaseQuietly(): Promise<void>
  /** Releases, after the callback that runs under it if there is one. */
  releaseInOrder(): Promise<void>
}

/** One grant of a name: renews it, watches its deadline, and ends it exactly once. */
export class Grant<C extends BaseClaim = Claim> implements Holding {
  readonly shares = new Set<Share>()
  /** When `maxHoldMs` is up. */
  private readonly limitMs: number
  /** Why its holder was asked to stop, if it was. */
  windDownReason: Reason | undefined
  wasLost = false
  private ending: { why: string; error?: LeaseholdError } | undefined
  private isGivenUp = false
  private cancelAlarm: Cancel | undefined
  private renewals: Set<Scope> | undefined
  private isRenewing = false
  private retryAtMs = -Infinity
  private amendments: Promise<unknown> | undefined
  private amendingCount = 0

  constructor(
    readonly context: BaseContext,
    readonly claim: C,
  ) {
    this.limitMs = context.alarms.now() + claim.terms.maxHoldMs - claim.heldBeforeMs
    context.lifecycle.holdings.set(this, this)
    context.events.emit('acquired', () => this.describe())
    claim.onNews = () => this.review()
    this.review()
  }

  get isHeld(): boolean {
    return this.remainingMs > 0
  }

  get remainingMs(): number {
    if (this.ending) return 0
    const nowMs = this.context.alarms.now()
    const remainingMs = Math.min(this.claim.deadlineMs, this.limitMs) - nowMs
    if (remainingMs > 0) return remainingMs
    const { maxHoldMs } = this.claim.terms
    const isOverLimit = nowMs >= this.limitMs
    this.lose(
      isOverLimit ? `it reached its maxHoldMs of ${maxHoldMs}` : 'it was not renewed in time',
    )
    return 0
  }

  /** Says how the grant ended. Only for one that has. */
  get error(): LeaseholdError {
    return (this.ending!.error ??= this.errorFor(this.ending!.why))
  }

  errorFor(why: string): LeaseholdError {
    const message = `The lease on ${this.claim.terms.label} is no longer held: ${why}.`
    return new LeaseholdError('LEASE_LOST', message)
  }

  renew(scope: Scope, timeoutMs?: number): Promise<void> {
    return this.confirmWith(scope, () => this.claim.renew(scope, timeoutMs))
  }

  /** One after the other, so that the last call is the one in force. */
  amend(change: { timing?: Timing; data?: Bytes }, scope: Scope): Promise<void> {
    // With none under way it leaves at once, in order with the client's other writes.
    const earlier = this.amendingCount++ > 0 ? this.amendments : undefined
    const amended = this.confirmWith(scope, async () => {
      if (earlier !== undefined) await scope.race(earlier)
      return this.claim.amend(change, scope)
    })
    this.amendments = Promise.allSettled([earlier, amended]).then(() => undefined)
    return amended.finally(() => this.amendingCount--)
  }

  /** Resolves to whether the grant was still held, and the store had it. */
  async release(): Promise<boolean> {
    const wasHeld = this.ending === undefined && this.isHeld
    if (!this.giveUp()) return false
    // Also after a loss: the store may have had renewals whose replies never came.
    const withdrawal = this.claim.withdraw()
    if (wasHeld) return this.awaitWithdrawal(withdrawal)
    withdrawal.catch(() => undefined)
    return false
  }

  /** Ends the grant here, without telling the store. True the first time. */
  giveUp(why = 'it was released'): boolean {
    if (this.isGivenUp) return false
    this.isGivenUp = true
    this.stopTracking()
    if (this.ending) return true
    this.context.events.emit('released', () => this.describe())
    this.end(why)
    return true
  }

  lose(why: string): void {
    if (this.ending) return
    this.wasLost = true
    this.ending = { why }
    this.context.events.emit('lost', () => ({ ...this.describe(), error: this.error }))
    this.cancelAlarm?.()
    const { alarms } = this.context
    // At its limit the holder has its margin to stop, as after any loss. A revoked claim keeps its
    // name until it is released, so closing must still find it.
    this.cancelAlarm =
      alarms.now() >= this.limitMs
        ? alarms.at(this.limitMs + this.claim.timing.marginMs, () => void this.release())
        : alarms.at(this.claim.deadlineMs, () => this.stopTracking())
    this.end(why)
  }

  /** Asks the holder to stop. The grant stays held and renewed meanwhile. */
  windDown(reason: unknown): void {
    this.windDownReason ??= () => reason
    for (const share of [...this.shares]) share.abort(this.windDownReason)
  }

  async releaseNow(): Promise<void> {
    const releases = [...this.shares].map((share) => share.releaseQuietly())
    await Promise.allSettled([...releases, this.release()])
  }

  async releaseInOrder(): Promise<void> {
    const releases = new Map([...this.shares].map((share) => [share, share.releaseInOrder()]))
    await Promise.all(releases.values())
    // A set's iterator also reaches the shares that join meanwhile.
    for (const share of this.shares) if (!releases.has(share)) await share.releaseInOrder()
    await this.releaseNow()
  }

  private end(why: string): void {
    this.ending ??= { why }
    this.claim.forget()
    for (const scope of this.renewals ?? []) scope.cancel(this.error)
    for (const share of this.shares) share.abort(() => this.error)
  }

  private stopTracking(): void {
    this.cancelAlarm?.()
    this.context.lifecycle.holdings.delete(this)
  }

  private describe(): LeaseEvent {
    const names = this.claim.terms.shownNames
    return { name: names[0]!, names, token: this.claim.token! }
  }

  /** Does what is due, and sets the one alarm for whatever is next. */
  private review(): void {
    const { claim, context } = this
    if (claim.endedBecause !== undefined) this.lose(claim.endedBecause)
    if (claim.isAskedToStepDown && !this.windDownReason && this.isHeld) {
      const message = `A higher priority waits for ${claim.terms.label}. Finish up, and release it.`
      this.windDown(new LeaseholdError('STEP_DOWN', message))
    }
    if (!this.isHeld) return
    if (this.nextRenewalMs <= context.alarms.now()) void this.renewByItself()
    if (this.ending) return
    this.cancelAlarm?.()
    const nextMs = Math.min(claim.deadlineMs, this.limitMs, this.nextRenewalMs)
    this.cancelAlarm = context.alarms.at(nextMs, () => this.review())
  }

  /** At once after a reconnect, since the store sends events to where a claim last spoke from. */
  private get nextRenewalMs(): number {
    const { terms, mayHaveMissedEvent, renewAtMs } = this.claim
    if (this.isRenewing) return Infinity
    if (mayHaveMissedEvent) return this.retryAtMs
    return terms.autoRenew ? Math.max(renewAtMs, this.retryAtMs) : Infinity
  }

  private async renewByItself(): Promise<void> {
    const scope = new Scope(this.context.alarms)
    this.isRenewing = true
    try {
      if (this.claim.terms.autoRenew) await this.renew(scope, Infinity)
      else await this.confirmWith(scope, () => this.claim.askStatus(scope))
    } catch {
      // A failed renewal is not a loss. Only the deadline or the store's word is.
      this.claim.mayHaveMissedEvent = true
      this.retryAtMs = this.context.alarms.now() + resendIntervalMs(this.claim.timing)
    }
    this.isRenewing = false
    this.review()
  }

  private async confirmWith(scope: Scope, request: () => Promise<Confirmation>): Promise<void> {
    if (!this.isHeld) throw this.error
    const renewals = (this.renewals ??= new Set()).add(scope)
    try {
      const confirmation = await request()
      // A reply that comes after the deadline brings nothing back.
      if (!this.isHeld) throw this.error
      this.claim.confirm(confirmation)
      this.review()
    } catch (error) {
      if (error === scope.reason || !hasCode(error, 'LEASE_LOST')) throw error
      this.lose('the store has ended it')
      throw this.error
    } finally {
      renewals.delete(scope)
    }
  }

  /** Waits for the store, but not past the time when the lease would have run out anyway. */
  private awaitWithdrawal(withdrawal: Promise<boolean>): Promise<boolean> {
    const { alarms, channel } = this.context
    const { ttlMs } = this.claim.timing
    return new Promise((resolve, reject) => {
      const cancel = alarms.after(Math.min(ttlMs, channel.requestTimeoutMs), () => {
        if (ttlMs <= channel.requestTimeoutMs) return resolve(true)
        const message = `The store has not confirmed the release of ${this.claim.terms.label}. The client keeps trying, and the lease ends with its TTL at the latest.`
        reject(new LeaseholdError('OUTCOME_UNKNOWN', message))
      })
      withdrawal.then(resolve, reject)
      withdrawal.then(cancel, cancel)
    })
  }
}
