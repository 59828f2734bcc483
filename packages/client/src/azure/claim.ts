import { hasCode, LeaseholdError, toText, type Bytes } from '@leasehold/protocol'
import type { Holding } from '../lifecycle.ts'
import { BaseClaim, type Confirmation } from '../locks/base-claim.ts'
import { resendIntervalMs, type Terms, type Timing } from '../locks/terms.ts'
import type { Cancel } from '../time/alarms.ts'
import type { Scope } from '../time/scope.ts'
import type { AzureCall, CallOptions } from './call.ts'
import type { AzureContext } from './channel.ts'
import { isNewer } from './clock.ts'
import { isPassing, valueOf, wasApplied, type Answer } from './replies.ts'

/** The holder's name in a lock's value, without the part that is unique to one acquire. */
export function holderNameOf(value: Uint8Array): string {
  return toText(value).replace(/:[0-9a-f]{32}$/, '')
}

/**
 * One acquire of a lock that is a key: `SET NEX PX` takes and renews it, and `VDEL` frees it. A SET
 * takes a free lock as readily as it renews one, so every SET is followed to its end.
 */
export class AzureClaim extends BaseClaim {
  private readonly name: Bytes
  private readonly value: string
  /** What each SET asks for. Never less than `timing.ttlMs`. */
  private askedTtlMs: number
  private readonly openSets = new Set<AzureCall>()
  /** A SET was applied, or may have been. */
  private mayHold = false
  private isForgotten = false
  private cancelSweep: Cancel | undefined

  constructor(
    readonly context: AzureContext,
    terms: Terms,
  ) {
    super(context.alarms, terms)
    this.name = terms.names[0]!
    this.value = `${terms.holder}:${context.runtime.randomId()}`
    this.askedTtlMs = terms.timing.ttlMs
    context.channel.claims.add(this)
  }

  /** One attempt. False if someone else has the lock. */
  async take(scope: Scope): Promise<boolean> {
    this.mayHaveMissedEvent = false
    const answer = await this.set(scope, { purpose: 'acquire' })
    if (wasApplied(answer)) this.confirm(confirmationOf(answer))
    return wasApplied(answer)
  }

  /** Reads first: if the key was deleted or the store lost it, the SET would hide the gap. */
  async renew(scope: Scope, timeoutMs?: number): Promise<Confirmation> {
    await this.askStatus(scope, timeoutMs)
    const answer = await this.set(scope, {
      ...this.urgently(timeoutMs),
      checkStillWanted: () => this.throwIfLapsed(),
    }).catch((error: unknown) => {
      // A repeat may find the deadline past before the lease's own alarm has rung.
      if (hasCode(error, 'OUTCOME_UNKNOWN')) this.throwIfLapsed()
      throw error
    })
    if (!wasApplied(answer)) throw lost()
    return confirmationOf(answer)
  }

  async askStatus(scope: Scope, timeoutMs?: number): Promise<Confirmation> {
    this.mayHaveMissedEvent = false
    const options = { ...this.urgently(timeoutMs), scope }
    const value = valueOf(await this.context.channel.requests.send(['GET', this.name], options))
    if (value === undefined || toText(value) !== this.value) throw lost()
    return { status: { state: 'granted', token: this.token! }, sentAtMs: -Infinity }
  }

  /** A shorter TTL counts from now, and a longer one only once it is confirmed. */
  async amend({ timing = this.timing }: { timing?: Timing }, scope: Scope): Promise<Confirmation> {
    scope.throwIfCancelled()
    if (timing.ttlMs < this.timing.ttlMs) this.shortenTo(timing)
    this.askedTtlMs = timing.ttlMs
    // A repeat of an earlier SET would put the old TTL back.
    await scope.race(this.openSetsEnded())
    return { ...(await this.renew(scope)), timing }
  }

  confirm({ status, sentAtMs, timing }: Confirmation): void {
    this.extend(sentAtMs, timing)
    if (status.state !== 'granted') return
    if (this.token === undefined || isNewer(status.token, this.token)) this.token = status.token
  }

  async withdraw(): Promise<boolean> {
    this.forget()
    this.cancelSweep?.()
    if (!this.mayHold && ![...this.openSets].some((call) => call.copiesSent > 0)) return false
    const wasThere = await this.deleteIfOurs()
    // A SET that is still unanswered may have been overtaken, and take the lock again.
    if (this.openSets.size > 0) {
      this.openSetsEnded()
        .then(() => this.deleteIfOurs())
        .catch(() => undefined)
    }
    return wasThere
  }

  forget(): void {
    if (this.isForgotten) return
    this.isForgotten = true
    const { claims, requests } = this.context.channel
    claims.delete(this)
    for (const call of [...this.openSets]) requests.mute(call)
    if (this.mayHold) this.sweepLater()
  }

  reconnected(): void {
    this.mayHaveMissedEvent = true
    this.onNews?.()
  }

  /** Cancelling the scope stops the repeats, but the call stays open to learn what it did. */
  private async set(scope: Scope, options: CallOptions): Promise<Answer> {
    scope.throwIfCancelled()
    const { requests } = this.context.channel
    const command = ['SET', this.name, this.value, 'NEX', 'PX', String(this.askedTtlMs)] as const
    const call = requests.start(command, options)
    this.openSets.add(call)
    const ended = (mayHaveApplied: boolean): void => {
      this.openSets.delete(call)
      this.mayHold ||= mayHaveApplied
    }
    call.result.then(
      (answer) => ended(wasApplied(answer)),
      (error) => ended(hasCode(error, 'OUTCOME_UNKNOWN')),
    )
    try {
      return await scope.race(call.result)
    } finally {
      requests.mute(call)
    }
  }

  private openSetsEnded(): Promise<unknown> {
    return Promise.allSettled([...this.openSets].map((call) => call.result))
  }

  /** Keeps trying through an outage, because a restarted store may give the key a new TTL. */
  private async deleteIfOurs(): Promise<boolean> {
    const { channel, lifecycle } = this.context
    const resendMs = resendIntervalMs(this.timing)
    for (;;) {
      const call = channel.requests.start(['VDEL', this.name, this.value], {
        resendMs,
        purpose: 'release',
      })
      try {
        return wasApplied(await call.result)
      } catch (error) {
        if (!isPassing(error) || lifecycle.closeReason) throw error
        await lifecycle.wait(undefined, (scope) => scope.sleep(resendMs))
      }
    }
  }

  /** A lost lease may never be released, and a late renewal may have taken the lock again. */
  private sweepLater(): void {
    const { holdings } = this.context.lifecycle
    const sweep = async (): Promise<void> => void (await this.withdraw().catch(() => undefined))
    const leftover: Holding = {
      isHeld: false,
      windDown: () => undefined,
      releaseNow: sweep,
      releaseInOrder: () => Promise.resolve(),
    }
    // Not before the holder has had its margin to stop.
    const cancelAlarm = this.alarms.at(this.deadlineMs + this.timing.marginMs, () => void sweep())
    holdings.set(leftover, leftover)
    this.cancelSweep = () => {
      cancelAlarm()
      holdings.delete(leftover)
    }
  }

  private throwIfLapsed(): void {
    if (this.isForgotten || this.alarms.now() >= this.deadlineMs) throw lost()
  }

  private urgently(timeoutMs = Infinity): CallOptions {
    const { ttlMs, marginMs, renewEveryMs } = this.timing
    return {
      isUrgent: true,
      timeoutMs: Math.min(timeoutMs, this.context.channel.requestTimeoutMs),
      resendMs: resendIntervalMs(this.timing),
      // Leaves time to dial again and renew over the new link.
      patienceMs: (ttlMs - marginMs - renewEveryMs) / 2,
    }
  }
}

function confirmationOf({ version, sentAtMs }: Answer): Confirmation {
  return { status: { state: 'granted', token: version! }, sentAtMs }
}

function lost(): LeaseholdError {
  return new LeaseholdError('LEASE_LOST', 'The lock is no longer held by this acquire.')
}
