import type { Grant } from '../locks/grant.ts'
import { LeaseShare, type BaseLease } from '../locks/lease-share.ts'
import type { AzureChannel } from './channel.ts'
import type { AzureClaim } from './claim.ts'

/** The result of one acquire. With `await using`, it is released at the end of the block. */
export interface AzureLease extends BaseLease {
  /** The newest fencing token. It rises with each renewal, so read it at each use. */
  readonly token: string
}

export class HeldAzureLease extends LeaseShare implements AzureLease {
  readonly #grant: Grant<AzureClaim>

  constructor(grant: Grant<AzureClaim>) {
    super(grant)
    this.#grant = grant
  }

  get token(): string {
    return this.#grant.claim.token!
  }

  /**
   * For a write that was called while the lease was held. A release does not stop it: on the lease's
   * own channel the release waits behind the write, so the lock is ours until the deadline.
   */
  throwIfTooLateFor(channel: AzureChannel): void {
    if (this.isHeld) return
    const { wasLost, claim } = this.#grant
    const { context, deadlineMs } = claim
    const isStillOurs = !wasLost && context.channel === channel && context.alarms.now() < deadlineMs
    if (!isStillOurs) this.throwIfEnded()
  }
}
