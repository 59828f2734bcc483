import { Router } from '@leasehold/broker'
import { resolveLimits, StorageLost, type Endpoint, type WarmCopy } from '@leasehold/store'
import { DISK_FAILURE } from '../world/disk.ts'
import type { Host } from '../world/host.ts'
import { Server } from '../world/server.ts'
import type { World } from '../world/world.ts'
import { NodeLink } from './node-link.ts'
import type { SharedStorage, Term } from './shared-storage.ts'

const SEARCH_EVERY_MS = 40
const CATCH_UP_EVERY_MS = 500
/** Less patient than a real follower, so that more primaries are deposed while they still work. */
const BEAT_MS = 200
const MAX_MISSED_BEATS = 2
const FAULT_PAUSE_MS = 250

interface Reign {
  readonly term: Term
  readonly store: Endpoint
  readonly links: NodeLink[]
  readonly stop: () => void
}

/** The real router, and the real store while it is primary. It changes roles as `ClusterNode` does. */
export class Node extends Server {
  /** From the shared storage. Clients and other nodes still reach it. */
  isCutOff = false
  /** While it follows. */
  link: NodeLink | undefined
  /** While it believes that it is the primary. */
  private reign: Reign | undefined
  private copy!: WarmCopy
  /** While it follows, makes it depose the primary. */
  loseFaith: (() => void) | undefined

  constructor(
    readonly name: string,
    private readonly shared: SharedStorage,
    world: World,
  ) {
    super(world)
  }

  /** A clean stop of the store, if this node runs one. */
  handOver(): void {
    const { reign } = this
    if (reign) this.host.run(reign.stop)
  }

  shutOutFollowers(): void {
    for (const link of this.reign?.links ?? []) link.closeAtPrimary()
  }

  override crash(): void {
    super.crash()
    this.world.history.note(`${this.name} is down`)
    this.link?.closeAtFollower()
    // After a power cut, nobody tells the followers.
    if (this.world.random.chance(0.7)) this.shutOutFollowers()
    this.link = this.reign = this.loseFaith = undefined
  }

  protected boot(host: Host): Promise<Endpoint> {
    const router = new Router(resolveLimits({}), host.runtime)
    router.refuse('This node has not found a primary yet.')
    this.copy = this.shared.log.copy((read) => this.reach(host, read))
    void this.keepWarm(host, this.copy)
    void this.takePart(host, router)
    return Promise.resolve(this.world.taps.beforeRouter(router))
  }

  private async reach(host: Host, read: () => void): Promise<void> {
    while (this.isCutOff) await host.sleep(FAULT_PAUSE_MS)
    await this.shared.travel(host, read)
  }

  private async keepWarm(host: Host, copy: WarmCopy): Promise<void> {
    for (;;) {
      await host.sleep(this.world.random.between(0, 2 * CATCH_UP_EVERY_MS))
      if (this.shared.term?.host !== host) await copy.catchUp()
    }
  }

  private async takePart(host: Host, router: Router): Promise<void> {
    for (;;) {
      await host.sleep(this.world.random.between(1, SEARCH_EVERY_MS))
      const { term } = this.shared
      if (this.isCutOff) await this.pauseAfterFault(host, router)
      else if (term === undefined) await this.campaign(host, router)
      else if (term.host === host) this.shared.revoke(term)
      else if (await this.follow(host, router, term)) await this.campaign(host, router)
    }
  }

  private async campaign(host: Host, router: Router): Promise<void> {
    try {
      await this.lead(host, router, this.shared.begin(this))
    } catch (error) {
      // A new store's first commit can fail like any other.
      if (!(error instanceof StorageLost) && !String(error).includes(DISK_FAILURE)) throw error
      await this.pauseAfterFault(host, router)
    }
  }

  private async lead(host: Host, router: Router, term: Term): Promise<void> {
    const store = await this.openStore(host, term.storageWith(this.copy))
    const tapped = this.world.taps.beforeStore(store)
    await new Promise<void>((stop) => {
      this.reign = { term, store: tapped, links: [], stop }
      router.attach(tapped)
      void term.ended.then(stop)
    })
    const { loss } = term
    const closed = store.close()
    if (loss === undefined) await closed
    router.detach()
    this.shutOutFollowers()
    this.reign = undefined
    await closed
    if (loss !== undefined) throw loss
  }

  /** Resolves to whether this node deposes the primary. */
  private async follow(host: Host, router: Router, term: Term): Promise<boolean> {
    const { reign } = term.node
    if (reign?.term !== term || term.host.isFrozen) return false
    const link = (this.link = new NodeLink(host, term.host, reign.store, this.world))
    reign.links.push(link)
    router.attach(link)
    const whim = new Promise<void>((resolve) => (this.loseFaith = () => host.run(resolve)))
    await Promise.race([link.closed, whim, this.watchTerm(host, term, link)])
    router.detach()
    link.closeAtFollower()
    this.link = this.loseFaith = undefined
    return term.isCurrent && !this.isCutOff
  }

  private async watchTerm(host: Host, term: Term, link: NodeLink): Promise<void> {
    let missedCount = 0
    const probe = { clientId: this.name, send: () => void (missedCount = 0) }
    while (
      this.link === link &&
      (term.isCurrent || this.isCutOff) &&
      missedCount <= MAX_MISSED_BEATS
    ) {
      link.submit(probe, { id: 0, command: { op: 'hello' }, mayOvertake: true })
      await this.reach(host, () => undefined)
      await host.sleep(BEAT_MS)
      missedCount++
    }
  }

  private pauseAfterFault(host: Host, router: Router): Promise<void> {
    router.refuse('No primary can be reached.')
    return host.sleep(FAULT_PAUSE_MS)
  }
}
