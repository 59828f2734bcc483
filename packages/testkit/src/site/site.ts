import type { Stage } from '../chaos/stage.ts'
import { EtcdMember } from './etcd-member.ts'
import { fill } from './fill.ts'
import { Gateway } from './gateway.ts'
import { Network } from './network.ts'
import { NodeProcess } from './node-process.ts'

const GATEWAY_COUNT = 3
const LOG = 'leasehold/~v1/log'
/** On a busy machine, a node can take 20 s just to start. */
const PATIENCE_MS = 60_000
/** For the restore, and for each node's load. */
const PATIENCE_PER_KEY_MS = 0.2

interface Stored {
  key: string
  version: string
}

export interface Roles {
  readonly primary: Gateway
  readonly followers: readonly Gateway[]
}

/** Three gateways on one switch, each with an etcd member and a node. The stage ends them all. */
export class Site {
  private constructor(
    private readonly stage: Stage,
    readonly gateways: readonly Gateway[],
  ) {}

  /** Its store begins with `keyCount` keys. */
  static async start(stage: Stage, keyCount = 0): Promise<Site> {
    stage.patienceMs = PATIENCE_MS + keyCount * PATIENCE_PER_KEY_MS
    const network = stage.ownBeneath(new Network())
    await network.build(GATEWAY_COUNT)
    const { hosts } = network
    const members = hosts.map((host) => stage.own(new EtcdMember(stage, host, hosts)))
    const etcdUrls = members.map(({ url }) => url)
    const gateways = hosts.map(
      (host, index) => new Gateway(host, members[index]!, new NodeProcess(stage, host, etcdUrls)),
    )
    await Promise.all(members.map((member) => member.start()))
    if (keyCount > 0) await fill(stage, etcdUrls, keyCount)
    await Promise.all(gateways.map(({ node }) => node.start()))
    const site = new Site(stage, gateways)
    await site.settled()
    return site
  }

  /** How often a node has become the primary. */
  get termCount(): number {
    return this.gateways.reduce((sum, { node }) => sum + node.termCount, 0)
  }

  /** Waits until one node is primary and all others follow. */
  async settled(): Promise<Roles> {
    const having = (role: string): Gateway[] =>
      this.gateways.filter(({ node }) => node.role === role)
    await this.stage.until(
      'one primary and two followers',
      () => having('primary').length === 1 && having('follower').length === GATEWAY_COUNT - 1,
    )
    return { primary: having('primary')[0]!, followers: having('follower') }
  }

  /** Waits until another node is primary, whatever `deposed` believes. */
  async awaitSuccessor(deposed: Gateway): Promise<void> {
    await this.stage.until(`a successor to ${deposed.node.name}`, () =>
      this.others(deposed).some(({ node }) => node.role === 'primary'),
    )
  }

  others(gateway: Gateway): Gateway[] {
    return this.gateways.filter((other) => other !== gateway)
  }

  /** Every node's URL, in an order that makes a client begin with `first`. */
  urlsFrom(first: Gateway): string[] {
    return [first, ...this.others(first)].map(({ node }) => node.url)
  }

  /** The gateway with etcd's own leader. Every member must be in reach. */
  async etcdLeader(): Promise<Gateway> {
    let leader: Gateway | undefined
    await this.stage.until('etcd to have one leader', async () => {
      const states = await Promise.all(this.gateways.map(({ member }) => member.status()))
      const leaders = this.gateways.filter((_, index) => states[index]!.isLeader)
      leader = leaders[0]
      return leaders.length === 1
    })
    return leader!
  }

  async moveEtcdLeader(to: Gateway): Promise<void> {
    const { id } = await to.member.status()
    await this.stage.until(`etcd's leader to move to ${to.host.address}`, async () => {
      const leader = await this.etcdLeader()
      if (leader === to) return true
      // It fails if the leader has changed meanwhile.
      await leader.member.call('maintenance/transfer-leadership', { targetID: id }).catch(() => {})
      return false
    })
  }

  async slowFlushes(delayMs: number): Promise<void> {
    await Promise.all(this.gateways.map(({ member }) => member.slowFlushes(delayMs)))
  }

  async healDisks(): Promise<void> {
    await Promise.all(this.gateways.map(({ member }) => member.healDisk()))
  }

  /** How much etcd's members have sent to the nodes since they started. */
  async etcdSentBytes(): Promise<number> {
    const counts = await Promise.all(this.gateways.map(({ member }) => member.sentBytes()))
    return counts.reduce((sum, bytes) => sum + bytes)
  }

  /** How many times etcd has stored each commit that is still in the store's log, by number. */
  async commitWrites(): Promise<Map<number, number>> {
    const [key, range_end] = [`${LOG}/`, `${LOG}0`].map((text) => btoa(text))
    const { kvs = [] } = await this.gateways[0]!.member.call<{ kvs?: Stored[] }>('kv/range', {
      key,
      range_end,
      keys_only: true,
    })
    return new Map(kvs.map(({ key, version }) => [Number(atob(key).slice(-16)), Number(version)]))
  }
}
