import {
  cborCodec,
  encodeRequest,
  LeaseholdError,
  parseStoreMessage,
  type Fields,
  type HelloResult,
  type Reply,
  type Request,
  type StoreEvent,
  type StoreMessage,
} from '@leasehold/protocol'
import { Dialler, type DiallerListener } from './dialler.ts'
import type { Line } from './line.ts'

export interface ConnectionListener extends DiallerListener {
  /** A store has answered hello. Whatever was sent before may not have arrived. */
  ready(greeting: HelloResult, before: HelloResult | undefined): void
  replied(reply: Reply): void
  notified(event: StoreEvent): void
}

/** A connection that speaks the native protocol. */
export class Connection extends Dialler<Uint8Array> {
  /** From the last store that answered. */
  greeting: HelloResult | undefined
  listener: ConnectionListener | undefined

  /** Returns how long the payload may take to cross a slow link, or Infinity if it is too large to send. */
  send(request: Request, patienceMs?: number): number {
    const payload = encodeRequest(request)
    return this.transmit(payload, payload.length, patienceMs)
  }

  protected hello(id: string, { link }: Line<Uint8Array>): Uint8Array {
    const bundles = !link.limitsIncomingPackets
    const ticket = link.keepTicket && true
    return cborCodec.encode({ id, op: 'hello', resume: this.greeting?.session, bundles, ticket })
  }

  protected describeMissingStore(address: string): string {
    return `${address} is an MQTT broker, but no Leasehold store answered there. Run "leasehold serve", or call attachStore on that broker.`
  }

  protected receive(payload: Uint8Array, line: Line<Uint8Array>): void {
    for (const fields of decode(payload)) {
      const message = parseStoreMessage(fields)
      if (message !== undefined) this.dispatch(message, line)
    }
  }

  private dispatch(message: StoreMessage, line: Line<Uint8Array>): void {
    if (!('event' in message)) {
      if (line.isHello(message.id)) this.helloAnswered(message, line)
      else if (this.accept(line)) this.listener?.replied(message)
    } else if (message.event === 'ticket') {
      line.link.keepTicket?.(message.ticket)
      // The broker gives it at once. So the link is alive, but another may have a store that answers.
      if (this.isInUse(line)) this.silence.stop()
    } else if (this.accept(line)) this.listener?.notified(message)
  }

  private helloAnswered(reply: Reply, line: Line<Uint8Array>): void {
    if (!reply.ok) return line.fail(new LeaseholdError(reply.error.code, reply.error.message))
    this.greeted(line, () => {
      const before = this.greeting
      this.greeting = reply.result as HelloResult
      this.listener?.ready(this.greeting, before)
    })
  }
}

function decode(payload: Uint8Array): Fields[] {
  try {
    return cborCodec.decodeAll(payload)
  } catch {
    // The caller's own JSON conversation on a shared connection, or noise.
    return []
  }
}
