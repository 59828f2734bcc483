import { AZURE_REQUEST_TOPIC } from '@leasehold/protocol'
import type { Aedes, Client, PublishPacket } from 'aedes'
import { afterAuthorizePublish, type VerdictListener } from '../after-authorize.ts'

/** Serves a request and calls back when its PUBACK is due, or returns false and leaves it. */
export type ServeEarly = (client: Client, packet: PublishPacket, onReplied: () => void) => boolean

interface HeldAck {
  readonly proceed: () => void
  isDue: boolean
}

/** aedes may read nothing from the client meanwhile, and the Rust SDK wants PINGRESP within 2 s. */
const MAX_HOLD_MS = 1000

/**
 * Acknowledges an Azure request only after its reply. Microsoft's SDKs never resend what was
 * acknowledged, and aedes acknowledges before it publishes, so a crash in between would lose it.
 */
export class LateAcks {
  private readonly served = new WeakSet<PublishPacket>()
  private readonly queues = new Map<Client, HeldAck[]>()
  private unhook: (() => void) | undefined

  /** A broker that never meets an MQTT 5 client keeps its hook untouched. */
  private readonly onClient = (client: Client): void => {
    if (client.version !== 5) return
    this.unhook ??= afterAuthorizePublish(this.broker, this.onVerdict)
  }

  private readonly onVerdict: VerdictListener = ({ client, packet, isAllowed }, proceed) => {
    // A will has no `cmd`, and no acknowledgement.
    if (packet.qos !== 1 || packet.cmd !== 'publish') return proceed()
    const isRequest = isAllowed && packet.topic === AZURE_REQUEST_TOPIC
    if (!isRequest && !this.queues.has(client)) return proceed()
    const release = this.hold(client, proceed)
    if (isRequest) this.releaseAfterReply(client, packet, release)
    else release()
  }

  constructor(
    private readonly broker: Aedes,
    private readonly serve: ServeEarly,
  ) {
    const { clients } = broker as unknown as { clients: Record<string, Client> }
    for (const client of Object.values(clients)) this.onClient(client)
    broker.on('client', this.onClient)
  }

  /** Whether the packet has been served already, now that aedes goes on to publish it. */
  hasServed(packet: PublishPacket): boolean {
    return this.served.has(packet)
  }

  /** What is still held is acknowledged in its time. */
  close(): void {
    this.broker.off('client', this.onClient)
    this.unhook?.()
  }

  private releaseAfterReply(client: Client, packet: PublishPacket, release: () => void): void {
    const timer = setTimeout(release, MAX_HOLD_MS).unref()
    const releaseNow = (): void => {
      clearTimeout(timer)
      release()
    }
    // Marked first, because `serve` may call back at once.
    this.served.add(packet)
    if (this.serve(client, packet, releaseNow)) return
    this.served.delete(packet)
    releaseNow()
  }

  /** MQTT wants a client's PUBACKs in the order of its publishes. */
  private hold(client: Client, proceed: () => void): () => void {
    const queue = this.queues.get(client) ?? []
    const held: HeldAck = { proceed, isDue: false }
    this.queues.set(client, queue)
    queue.push(held)
    return () => {
      if (held.isDue) return
      held.isDue = true
      while (queue[0]?.isDue) queue.shift()!.proceed()
      if (queue.length === 0) this.queues.delete(client)
    }
  }
}
