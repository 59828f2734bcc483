import { AZURE_URGENT_PROPERTY, encodeRespArray } from '@leasehold/protocol'
import { Dialler, type DiallerListener } from '../connection/dialler.ts'
import type { Line } from '../connection/line.ts'
import type { Message } from './framing.ts'

export interface AzureConnectionListener extends DiallerListener {
  /** A store has answered. It has no watches, and what was sent before may not have arrived. */
  ready(): void
  replied(reply: Message): void
  notified(notification: Message): void
}

/** The protocol has no hello, so a read stands in. Even a refusal shows that a store is there. */
const PROBE = encodeRespArray(['GET', 'leasehold/hello'])

/** A connection that speaks Microsoft's protocol. */
export class AzureConnection extends Dialler<Message> {
  listener: AzureConnectionListener | undefined

  /** Returns how long the payload may take to cross a slow link. */
  send(message: Message, patienceMs?: number): number {
    return this.transmit(message, message.payload.length, patienceMs)
  }

  protected hello(id: string, line: Line<Message>): Message {
    return {
      id,
      payload: PROBE,
      properties: { [AZURE_URGENT_PROPERTY]: '1' },
      expirySeconds: 10,
      onRefused: (error) => void (line.isHello(id) && line.fail(error)),
    }
  }

  protected describeMissingStore(address: string): string {
    return `${address} is an MQTT 5 broker, but no state store answered there. Run "leasehold serve --mqtt5", or call attachStore on that broker.`
  }

  protected receive(message: Message, line: Line<Message>): void {
    const isReply = message.topic === undefined
    if (isReply && line.isHello(message.id)) return this.greeted(line, () => this.listener?.ready())
    if (!this.accept(line)) return
    if (isReply) this.listener?.replied(message)
    else this.listener?.notified(message)
  }
}
