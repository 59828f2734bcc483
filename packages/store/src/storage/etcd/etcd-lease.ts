import { randomInt } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Members } from './members.ts'

const LEASE_SECONDS = 5
/** Well within the second by which `isNeglected` judges. */
const KEEP_ALIVE_EVERY_MS = 300
/** Long enough to show as neglect, and short enough to keep the lease. */
const LAX_KEEP_ALIVE_EVERY_MS = 2000
const REVOKE_WAIT_MS = 3000
const RETRY_MS = 50

/**
 * What a node's key in etcd hangs on, so that the key goes when the node does. A follower keeps one
 * ready, and a takeover is then a single write.
 */
export class EtcdLease {
  /** Aborts with the reason, in words. */
  readonly signal: AbortSignal
  /** While this is true, the lease is renewed so seldom that it `isNeglected` much of the time. */
  isLax = (): boolean => false
  private readonly controller = new AbortController()

  private constructor(
    private readonly members: Members,
    readonly id: string,
    seconds: number,
  ) {
    this.signal = this.controller.signal
    void this.keepAlive(seconds * 1000)
  }

  static async grant(members: Members, seconds = LEASE_SECONDS): Promise<EtcdLease> {
    // Chosen here, so that a second copy of the request makes no second lease.
    const id = String(randomInt(1, 2 ** 48))
    await members.explain(
      members
        .write('Lease/LeaseGrant', { id, ttl: seconds })
        .catch(ignoring('lease already exists')),
    )
    return new EtcdLease(members, id, seconds)
  }

  abandon(): void {
    this.controller.abort('it has resigned')
  }

  /** If etcd cannot be told soon, the lease runs out by itself. */
  async revoke(): Promise<void> {
    this.abandon()
    const revoking = revokeLease(this.members, this.id).catch(() => undefined)
    await Promise.race([revoking, sleep(REVOKE_WAIT_MS, undefined, { ref: false })])
  }

  private async keepAlive(leaseMs: number): Promise<void> {
    const { signal, members, id } = this
    let renewedAtMs = performance.now()
    let failingSinceMs: number | undefined
    while (
      await sleep(failingSinceMs ? RETRY_MS : KEEP_ALIVE_EVERY_MS, true, { signal }).catch(
        () => false,
      )
    ) {
      const askedAtMs = performance.now()
      if (this.isLax() && askedAtMs - renewedAtMs < LAX_KEEP_ALIVE_EVERY_MS) continue
      const state = await members.read('Lease/LeaseKeepAlive', { id }).catch(() => undefined)
      if (state === undefined) {
        failingSinceMs ??= askedAtMs
        if (performance.now() - failingSinceMs > leaseMs)
          this.controller.abort('it cannot reach etcd')
      } else if (Number(state.ttl) > 0) {
        renewedAtMs = askedAtMs
        failingSinceMs = undefined
      } else {
        this.controller.abort('its etcd lease has ended')
      }
    }
  }
}

/** Ends a term at once, be it running or left behind by this node. */
export async function revokeLease(members: Members, id: string): Promise<void> {
  await members.explain(
    members.write('Lease/LeaseRevoke', { id }).catch(ignoring('lease not found')),
  )
}

/** Whether the lease has gone a second or more without being renewed. */
export async function isNeglected(members: Members, id: string): Promise<boolean> {
  const state = await members.explain(members.read('Lease/LeaseTimeToLive', { id }))
  return Number(state.ttl) < Math.max(Number(state.granted_ttl) - 1, 0)
}

function ignoring(text: string): (error: unknown) => void {
  return (error) => {
    if (!String(error).includes(text)) throw error
  }
}
