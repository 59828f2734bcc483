import { randomInt } from 'node:crypto'
import { networkInterfaces } from 'node:os'
import { Namespace, runBatch } from './namespace.ts'

/** Of 16 addresses each, in 198.18.0.0/16, which is set aside for tests. */
const SUBNET_COUNT = 4096
const CLIENTS = 13
/** No host has this address, so what is routed through it vanishes without an error. */
const NOWHERE = 14
const NOWHERE_TABLE = 100
const DROP_PRIORITY = 10

/** Hosts on one switch. This process is plugged in too, and reaches them all. */
export class Network {
  readonly hosts: Host[] = []
  private readonly namespaces: Namespace[] = []
  private readonly subnet = pickSubnet()

  async build(hostCount: number): Promise<void> {
    const hub = await this.addNamespace()
    const cable = `leasehold${this.subnet}`
    await runBatch(
      ['ip'],
      [
        `link add name ${cable} type veth peer name clients netns ${hub.pid}`,
        `address add ${this.address(CLIENTS)}/28 dev ${cable}`,
        `link set dev ${cable} up`,
      ],
    )
    await hub.ip('link add name switch up type bridge', 'link set dev clients master switch up')
    while (this.hosts.length < hostCount) this.hosts.push(await this.addHost(hub))
  }

  /** The cables go with the switch. */
  async close(): Promise<void> {
    await Promise.all(this.namespaces.map((namespace) => namespace.close()))
  }

  private async addHost(hub: Namespace): Promise<Host> {
    const number = this.hosts.length + 1
    const namespace = await this.addNamespace()
    const [port, address, nowhere] = [`port${number}`, this.address(number), this.address(NOWHERE)]
    await hub.ip(
      `link add name ${port} type veth peer name eth0 netns ${namespace.pid}`,
      `link set dev ${port} master switch up`,
    )
    await namespace.ip(
      'link set dev lo up',
      `address add ${address}/28 dev eth0`,
      'link set dev eth0 up',
      `neighbour add ${nowhere} lladdr 02:00:00:00:00:01 dev eth0 nud permanent`,
      `route add default via ${nowhere} table ${NOWHERE_TABLE}`,
      // Behind the rules that drop, so that those reach a host's traffic with itself too.
      `rule add priority ${DROP_PRIORITY + 1} table local`,
      'rule delete priority 0',
    )
    return new Host(namespace, address, hub, port)
  }

  private async addNamespace(): Promise<Namespace> {
    const namespace = await Namespace.create()
    this.namespaces.push(namespace)
    return namespace
  }

  private address(number: number): string {
    return addressIn(this.subnet, number)
  }
}

/** One machine's place in the network, and what can go wrong with it. */
export class Host {
  private readonly undoings: (() => Promise<void>)[] = []

  constructor(
    readonly namespace: Namespace,
    readonly address: string,
    private readonly hub: Namespace,
    private readonly port: string,
  ) {}

  async pullCable(): Promise<void> {
    await this.hub.ip(`link set dev ${this.port} down`)
    this.undoings.push(() => this.hub.ip(`link set dev ${this.port} up`))
  }

  /** Silently drops TCP packets, which are picked in the words of `ip rule`, such as `dport 80`. */
  async drop({
    sent = [],
    received = [],
  }: {
    sent?: string[]
    received?: string[]
  }): Promise<void> {
    const rules = [
      ...sent.map((packets) => `iif lo ${packets} table ${NOWHERE_TABLE}`),
      ...received.map((packets) => `iif eth0 ${packets} blackhole`),
    ].map((rule) => `priority ${DROP_PRIORITY} ipproto 6 ${rule}`)
    await this.namespace.ip(...rules.map((rule) => `rule add ${rule}`))
    this.undoings.push(() => this.namespace.ip(...rules.map((rule) => `rule delete ${rule}`)))
  }

  /** Queues what it sends to another host, from or to this port. Not every kernel has netem. */
  async throttle(to: Host, port: number, bitsPerSecond: number): Promise<void> {
    const filter = `filter add dev eth0 parent 1: protocol ip u32 match ip dst ${to.address}`
    await this.namespace.tc(
      'qdisc add dev eth0 root handle 1: htb',
      `class add dev eth0 parent 1: classid 1:1 htb rate ${bitsPerSecond}bit quantum 1500`,
      ...['sport', 'dport'].map((end) => `${filter} match ip ${end} ${port} 0xffff flowid 1:1`),
    )
    this.undoings.push(() => this.namespace.tc('qdisc delete dev eth0 root'))
  }

  async heal(): Promise<void> {
    for (const undo of this.undoings.splice(0)) await undo()
  }
}

function addressIn(subnet: number, number: number): string {
  return `198.18.${subnet >> 4}.${(subnet % 16) * 16 + number}`
}

function pickSubnet(): number {
  for (;;) {
    const subnet = randomInt(SUBNET_COUNT)
    if (!(`leasehold${subnet}` in networkInterfaces())) return subnet
  }
}
