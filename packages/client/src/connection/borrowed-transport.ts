import { invalidArgument, replyTopic } from '@leasehold/protocol'
import type { MqttClient } from 'mqtt'
import { nativeFraming } from './framing.ts'
import type { Link, LinkListener, Transport } from './link.ts'
import { MqttLink } from './mqtt-link.ts'

/** Clients that share a connection share its reply topic, so only the last may unsubscribe. */
const borrowerCounts = new WeakMap<MqttClient, number>()

/** Uses the caller's MQTT.js client, which keeps its own settings and does its own reconnecting. */
export class BorrowedTransport implements Transport {
  readonly clientId: string
  readonly addressCount = 1

  constructor(private readonly mqtt: MqttClient) {
    if (!mqtt.options.clientId) throw invalidArgument('The MQTT.js client needs a clientId.')
    this.clientId = mqtt.options.clientId
    borrowerCounts.set(mqtt, (borrowerCounts.get(mqtt) ?? 0) + 1)
  }

  dial(_addressIndex: number, listener: LinkListener): Link {
    const { protocol, hostname, host, port } = this.mqtt.options
    const address = `${protocol}://${hostname ?? host}:${port}`
    return new MqttLink(this.mqtt, address, listener, nativeFraming(this.clientId))
  }

  dispose(): void {
    const remaining = borrowerCounts.get(this.mqtt)! - 1
    borrowerCounts.set(this.mqtt, remaining)
    if (remaining > 0 || !this.mqtt.connected) return
    this.mqtt.unsubscribe(replyTopic(this.clientId), () => undefined)
  }
}
