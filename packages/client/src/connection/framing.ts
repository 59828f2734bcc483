import {
  Bundler,
  MAX_BUNDLE_BYTES,
  PublishPackets,
  replyTopic,
  requestTopic,
  type LeaseholdError,
} from '@leasehold/protocol'
import type { IPublishPacket, MqttClient } from 'mqtt'

/** The way to send over one connection. */
export interface Publisher<M> {
  /** If the broker has announced a limit. */
  readonly maxPayloadBytes?: number
  /** Only while the connection is up. */
  send(message: M): void
  /** Writes at once what `send` has held back. */
  flush?(): void
}

/** How one client's messages travel over MQTT. */
export interface Framing<M> {
  /** What to subscribe to. */
  readonly topics: readonly string[]
  readonly qos: 0 | 1
  publisherFor(mqtt: MqttClient): Publisher<M>
  /** Undefined for a message that is not the store's. */
  read(topic: string, payload: Buffer, packet: IPublishPacket): M | undefined
  /** For a CONNACK code that means something particular in this protocol. */
  explainRefusal?(code: number, address: string, cause: Error): LeaseholdError | undefined
}

/** The native protocol: bare payloads at QoS 0, on one topic each way. */
export function nativeFraming(clientId: string): Framing<Uint8Array> {
  const requests = requestTopic(clientId)
  const replies = replyTopic(clientId)
  return {
    topics: [replies],
    qos: 0,
    publisherFor({ stream, options, serverProperties }) {
      const packets = new PublishPackets(requests, options.protocolVersion === 5)
      const maxPayloadBytes =
        (serverProperties?.maximumPacketSize || Infinity) - packets.overheadBytes
      const write = (payload: Uint8Array): void => {
        if (stream.writable) stream.write(packets.build(payload))
      }
      const bundler = new Bundler(write, Math.min(MAX_BUNDLE_BYTES, maxPayloadBytes))
      return {
        maxPayloadBytes,
        send: (payload) => bundler.add(payload),
        flush: () => bundler.flush(),
      }
    },
    read: (topic, payload) => (topic === replies ? payload : undefined),
  }
}
