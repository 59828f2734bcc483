import { connect, type Client, type Lease } from '@leasehold/client'
import type { Stage } from '../chaos/stage.ts'
import type { Site } from './site.ts'

const HOLDER_COUNT = 20
/** Spreads their renewals over the time between two of a default lease. */
const STAGGER_MS = 160
/** Far less than a renewal moves a deadline, and far more than two readings of it differ. */
const MIN_GAIN_MS = 500

interface Holder {
  readonly client: Client
  readonly name: string
  lease: Lease
}

/** Twenty clients with default settings, spread over the nodes. Each holds a default lease. */
export class Holders {
  private constructor(
    private readonly stage: Stage,
    private readonly all: readonly Holder[],
  ) {}

  static async start(stage: Stage, site: Site): Promise<Holders> {
    const starting = Array.from({ length: HOLDER_COUNT }, async (_, index): Promise<Holder> => {
      await stage.sleep(index * STAGGER_MS)
      const urls = site.urlsFrom(site.gateways[index % site.gateways.length]!)
      const client = stage.own(await connect(urls, { signal: stage.signal }))
      const name = `holders/${index}`
      return { client, name, lease: await client.lock(name).acquire({ signal: stage.signal }) }
    })
    return new Holders(stage, await Promise.all(starting))
  }

  get lostCount(): number {
    return this.all.filter(({ lease }) => !lease.isHeld).length
  }

  /** Waits until each has renewed by itself since the call, or has lost its lease. */
  async awaitRenewals(): Promise<void> {
    const deadlineOf = ({ lease }: Holder): number => lease.remainingMs + performance.now()
    const before = this.all.map(deadlineOf)
    await this.stage.until('every holder to renew', () =>
      this.all.every(
        (holder, index) =>
          !holder.lease.isHeld || deadlineOf(holder) > before[index]! + MIN_GAIN_MS,
      ),
    )
  }

  /** Takes the lost leases again, and resolves to how many there were. */
  async replaceLost(): Promise<number> {
    const losers = this.all.filter(({ lease }) => !lease.isHeld)
    const replacing = losers.map(async (holder) => {
      holder.lease = await holder.client.lock(holder.name).acquire({ signal: this.stage.signal })
    })
    await Promise.all(replacing)
    return losers.length
  }
}
