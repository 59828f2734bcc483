import { randomUUID } from 'node:crypto'
import { AZURE_URGENT_PROPERTY, SESSION_IDLE_MS, toBytes } from '@leasehold/protocol'
import { Fifo } from '@leasehold/store'
import type { Aedes, Client, PublishPacket } from 'aedes'
import { Rota } from '../rota.ts'
import type { AzureMessage, AzureRequest, Link } from './link.ts'

/** What an aedes with MQTT 5 has, and the stable line does not declare. */
interface Mqtt5Client extends Client {
  readonly connackSent: boolean
  readonly sessionExpiryInterval: number
  readonly subscriptions: Record<string, { qos: number } | undefined>
  disconnect(options: { reasonCode: number }): void
}

interface SessionQueues {
  outgoingEnqueue(session: { clientId: string }, packet: Packet): Promise<void>
}

type Packet = PublishPacket & { brokerId: string; brokerCounter: number; messageExpiry: number }

interface Queued {
  readonly message: AzureMessage
  readonly done: () => void
}

/** Few, because each is a packet of its own that aedes keeps until it is acknowledged. */
const NOTIFICATIONS_PER_TURN = 64
const REASON_CODES = { 'forbidden-topic': 0x90, 'watch-lost': 0x83 }

/** Undefined if there is nowhere to reply, as with every MQTT 3.1.1 packet. */
export function readAzureRequest({ payload, properties }: PublishPacket): AzureRequest | undefined {
  if (typeof properties?.responseTopic !== 'string' || properties.responseTopic === '') return
  const { correlationData } = properties
  return {
    payload: toBytes(payload),
    responseTopic: properties.responseTopic,
    correlationData: correlationData instanceof Uint8Array ? correlationData : undefined,
    expirySeconds: properties.messageExpiryInterval,
    timestamp: properties.userProperties?.__ts,
    fencingToken: properties.userProperties?.__ft,
    isUrgent: properties.userProperties?.[AZURE_URGENT_PROPERTY] !== undefined,
  }
}

/** Opens links to a broker's clients, and tells each link of its client's acknowledgements. */
export class AedesLinks {
  private readonly links = new WeakMap<Client, AedesLink>()
  private readonly rota: Rota
  private readonly onAck = (packet: unknown, client: Client): void => {
    if (packet) this.links.get(client)?.acknowledge(packet as Packet)
  }

  constructor(
    private readonly broker: Aedes,
    private readonly onError: (error: Error) => void,
  ) {
    this.rota = new Rota(NOTIFICATIONS_PER_TURN, onError)
    broker.on('ack', this.onAck)
  }

  open(client: Client): Link {
    const link = new AedesLink(this.broker, client as Mqtt5Client, this.rota, this.onError)
    this.links.set(client, link)
    return link
  }

  close(): void {
    this.broker.off('ack', this.onAck)
  }
}

class AedesLink implements Link {
  /** Of its own, because aedes drops a packet whose counter is behind under the same id. */
  private readonly brokerId = `leasehold-${randomUUID()}`
  private brokerCounter = 0
  private readonly unacknowledged = new Map<number, () => void>()
  private readonly queue = new Fifo<Queued>()
  private readonly urgent = new Fifo<Queued>()
  private isWriting = false
  /** For the next notification. */
  private turn: 'none' | 'asked' | 'given' = 'none'

  constructor(
    private readonly broker: Aedes,
    private readonly client: Mqtt5Client,
    private readonly rota: Rota,
    private readonly onError: (error: Error) => void,
  ) {}

  send(message: AzureMessage, done: () => void): void {
    const queue = message.isUrgent ? this.urgent : this.queue
    queue.push({ message, done })
    void this.writeWhatIsDue()
  }

  hangUp(reason: keyof typeof REASON_CODES): void {
    this.client.disconnect({ reasonCode: REASON_CODES[reason] })
  }

  acknowledge({ brokerId, brokerCounter }: Packet): void {
    if (brokerId !== this.brokerId) return
    const done = this.unacknowledged.get(brokerCounter)
    this.unacknowledged.delete(brokerCounter)
    done?.()
  }

  /** One write at a time, because a persistence need not finish its work in order. */
  private async writeWhatIsDue(): Promise<void> {
    if (this.isWriting) return
    this.isWriting = true
    for (let next = this.takeNext(); next !== undefined; next = this.takeNext()) {
      await this.write(next.message, next.done).then(next.message.onWritten).catch(this.onError)
    }
    this.isWriting = false
  }

  private takeNext(): Queued | undefined {
    if (this.urgent.length > 0) return this.urgent.shift()
    if (this.queue.first?.message.kind !== 'notification') return this.queue.shift()
    if (this.turn === 'none') this.askForTurn()
    if (this.turn !== 'given') return undefined
    this.turn = 'none'
    return this.queue.shift()
  }

  private askForTurn(): void {
    this.turn = 'asked'
    this.rota.join(() => {
      this.turn = 'given'
      void this.writeWhatIsDue()
      return 1
    })
  }

  private async write(message: AzureMessage, done: () => void): Promise<void> {
    const { client } = this
    const packet = this.toPacket(message)
    if (client.closed) {
      // Never done, so the outbox's window also bounds what is left for the session.
      if (message.kind === 'reply') await this.leaveForSession(packet)
      return
    }
    this.unacknowledged.set(packet.brokerCounter, done)
    const isHeld = packet.qos > 0 && !client.clean && this.isForwarded(packet)
    const error = await publish(client, packet)
    if (error || !isHeld || this.qosFor(packet.topic) === 0) this.acknowledge(packet)
  }

  /** The request was acknowledged, so its client will not send it again. */
  private async leaveForSession(packet: Packet): Promise<void> {
    const { id, clean, sessionExpiryInterval } = this.client
    if (clean || sessionExpiryInterval === 0 || this.broker.closed) return
    const { clients, persistence } = this.broker as unknown as {
      clients: Record<string, Mqtt5Client | undefined>
      persistence: SessionQueues
    }
    const successor = clients[id]
    if (successor?.connackSent && !successor.closed) await publish(successor, packet)
    else await persistence.outgoingEnqueue({ clientId: id }, { ...packet, qos: 1 })
  }

  /** What the host's hook holds back is never acknowledged. */
  private isForwarded(packet: Packet): boolean {
    return Boolean(this.broker.authorizeForward(this.client, { ...packet }))
  }

  /** aedes would lower it anyway, and then keep the packet in the session for ever. */
  private qosFor(topic: string): 0 | 1 {
    return this.client.subscriptions[topic]?.qos === 0 ? 0 : 1
  }

  private toPacket({ topic, payload, correlationData, userProperties }: AzureMessage): Packet {
    return {
      cmd: 'publish',
      topic,
      payload: asBuffer(payload),
      qos: this.qosFor(topic),
      dup: false,
      retain: false,
      properties: {
        ...(correlationData && { correlationData: asBuffer(correlationData) }),
        userProperties,
      },
      brokerId: this.brokerId,
      brokerCounter: ++this.brokerCounter,
      messageExpiry: Date.now() + SESSION_IDLE_MS,
    }
  }
}

function publish(client: Client, packet: Packet): Promise<unknown> {
  return new Promise((resolve) => client.publish(packet, resolve))
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
}
