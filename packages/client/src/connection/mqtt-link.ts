import { LeaseholdError, messageOf, setNoDelay } from '@leasehold/protocol'
import type { IPublishPacket, ISubscriptionMap, MqttClient } from 'mqtt'
import type { Framing, Publisher } from './framing.ts'
import type { Link, LinkListener } from './link.ts'

/** Bad credentials and not authorized, in MQTT 3.1.1 and in MQTT 5. */
const AUTH_REFUSALS = new Set([4, 5, 134, 135])

/** A link over one connection of an MQTT.js client. Closing it leaves that client alone. */
export class MqttLink<M> implements Link<M> {
  partialBytes = 0
  private stream: MqttClient['stream'] | undefined
  private publisher: Publisher<M> | undefined
  private isOpen = false
  private isClosed = false

  constructor(
    readonly mqtt: MqttClient,
    readonly address: string,
    private readonly listener: LinkListener<M>,
    private readonly framing: Framing<M>,
  ) {
    mqtt.on('connect', this.subscribe).on('message', this.receive)
    mqtt.on('error', this.onError).on('close', this.onClose).on('packetreceive', this.onPacket)
    mqtt.on('packetsend', this.flush)
    if (mqtt.connected) queueMicrotask(this.subscribe)
  }

  get limitsIncomingPackets(): boolean {
    const { protocolVersion, properties } = this.mqtt.options
    return protocolVersion === 5 && properties?.maximumPacketSize !== undefined
  }

  get maxPayloadBytes(): number | undefined {
    return this.publisher?.maxPayloadBytes
  }

  send(message: M): void {
    // MQTT.js would queue it, and send it long after its caller was told that it had failed.
    if (this.mqtt.connected && !this.mqtt.disconnecting) this.publisher?.send(message)
  }

  close(isPolite: boolean): Promise<void> {
    this.isClosed = true
    this.flush()
    this.mqtt.off('connect', this.subscribe).off('message', this.receive)
    this.mqtt.off('error', this.onError).off('close', this.onClose)
    this.mqtt.off('packetreceive', this.onPacket).off('packetsend', this.flush)
    this.stream?.off('data', this.onChunk)
    return this.hangUp?.(isPolite) ?? Promise.resolve()
  }

  protected hangUp?(isPolite: boolean): Promise<void>

  /** Before each packet of MQTT.js's own, so that a DISCONNECT cannot overtake a release. */
  private readonly flush = (): void => this.publisher?.flush?.()

  private readonly subscribe = (): void => {
    if (this.isClosed || !this.mqtt.connected) return
    setNoDelay(this.mqtt.stream)
    this.stream = this.mqtt.stream.prependListener('data', this.onChunk)
    this.publisher = this.framing.publisherFor(this.mqtt)
    const { topics, qos } = this.framing
    const wanted = Object.fromEntries(topics.map((topic) => [topic, { qos }]))
    // Without `resubscribe`, MQTT.js skips a subscription that it believes it has.
    const subscriptions = { ...wanted, resubscribe: true } as ISubscriptionMap
    this.mqtt.subscribe(subscriptions, (error, _granted, suback) => {
      if (this.isClosed) return
      if (suback?.granted.some((code) => typeof code === 'number' && code >= 128)) {
        const message = `The broker at ${this.address} refused the subscription to ${topics.join(' or ')}. Allow it for this client.`
        this.listener.closed(new LeaseholdError('NOT_AUTHORIZED', message, { cause: error }))
      } else if (error) {
        this.fail(error)
      } else {
        this.isOpen = true
        this.listener.opened()
      }
    })
  }

  private readonly receive = (topic: string, payload: Buffer, packet: IPublishPacket): void => {
    // A store retains nothing, so a retained message was planted.
    const message = packet.retain ? undefined : this.framing.read(topic, payload, packet)
    if (message !== undefined) this.listener.received(message)
  }

  private readonly onChunk = (chunk: Uint8Array): void => {
    this.partialBytes += chunk.length
  }

  private readonly onPacket = (): void => {
    this.partialBytes = 0
  }

  /** On an open link, an error that matters is followed by `close`. */
  private readonly onError = (error: Error): void => {
    if (!this.isOpen) this.fail(error)
  }

  /** Deferred, because MQTT.js can report the reason for a close after the close itself. */
  private readonly onClose = (): void => {
    queueMicrotask(() => this.fail(new Error('the connection was closed')))
  }

  private fail(cause: Error): void {
    if (this.isClosed) return
    const { code } = cause as { code?: unknown }
    const isRefusal = typeof code === 'number' && cause.message.startsWith('Connection refused')
    const explained = isRefusal && this.framing.explainRefusal?.(code, this.address, cause)
    if (explained) return this.listener.closed(explained)
    const message = isRefusal
      ? `The broker at ${this.address} refused this client (${cause.message}). Check its id, user name and password.`
      : `Cannot reach a broker at ${this.address}: ${messageOf(cause)}. ${adviceFor(cause)}`
    const errorCode = isRefusal && AUTH_REFUSALS.has(code) ? 'NOT_AUTHORIZED' : 'UNAVAILABLE'
    this.listener.closed(new LeaseholdError(errorCode, message, { cause }))
  }
}

function adviceFor({ message }: Error): string {
  return /certificate/i.test(message)
    ? 'Check the certificates, and give the authority that signed that of the broker as ca.'
    : 'Check the URL, and that the broker is running.'
}
