import { ETCD_PORT, type EtcdMember } from './etcd-member.ts'
import type { Host } from './network.ts'
import { LINK_PORT, MQTT_PORT, type NodeProcess } from './node-process.ts'

const LINK_PACKETS = [`sport ${LINK_PORT}`, `dport ${LINK_PORT}`]

/** One machine of a site. Each cut is silent, and lasts until `host.heal()`. */
export class Gateway {
  constructor(
    readonly host: Host,
    readonly member: EtcdMember,
    readonly node: NodeProcess,
  ) {}

  /** The node loses every member, its own too. TCP delivers its last requests after the cut. */
  cutFromEtcd(): Promise<void> {
    return this.host.drop({ sent: [`dport ${ETCD_PORT}`] })
  }

  /** The node's requests reach etcd, and the answers are lost. */
  deafenToEtcd(): Promise<void> {
    const answers = `sport ${ETCD_PORT} to ${this.host.address}`
    return this.host.drop({ sent: [answers], received: [answers] })
  }

  cutFromNodesAndClients(): Promise<void> {
    const packets = [`sport ${MQTT_PORT}`, `dport ${MQTT_PORT}`, ...LINK_PACKETS]
    return this.host.drop({ sent: packets, received: packets })
  }

  /** Only the link between the two nodes, whichever is the primary. */
  cutFromNode({ host: { address } }: Gateway): Promise<void> {
    return this.host.drop({
      sent: LINK_PACKETS.map((packets) => `${packets} to ${address}`),
      received: LINK_PACKETS.map((packets) => `${packets} from ${address}`),
    })
  }

  /** What this node sends to the other one waits in a queue. */
  throttleToNode(other: Gateway, bitsPerSecond: number): Promise<void> {
    return this.host.throttle(other.host, LINK_PORT, bitsPerSecond)
  }

  /** The cable goes first, so that no peer is sent a reset. */
  async cutPower(): Promise<void> {
    await this.host.pullCable()
    await Promise.all([this.node.kill(), this.member.kill()])
  }

  async restorePower(): Promise<void> {
    await this.host.heal()
    await Promise.all([this.member.start(), this.node.start()])
  }
}
