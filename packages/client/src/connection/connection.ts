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
import type { Link } from './link.ts'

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
  private keepTicket: Link['keepTicket']

  /** Returns how long the payload may take to cross a slow link. */
  send(request: Request, patienceMs?: number): number {
    const payload = encodeRequest(request)
    return this.transmit(payload, payload.length, patienceMs)
  }

  protected hello(id: string, link: Link): Uint8Array {
    const bundles = !link.limitsIncomingPackets
    this.keepTicket = link.keepTicket
    const ticket = link.keepTicket && true
    return cborCodec.encode({ id, op: 'hello', resume: this.greeting?.session, bundles, ticket })
  }

  protected describeMissingStore(address: string): string {
    return `${address} is an MQTT broker, but no Leasehold store answered there. Run "leasehold serve", or call attachStore on that broker.`
  }

  protected receive(payload: Uint8Array): void {
    for (const fields of decode(payload)) {
      const message = parseStoreMessage(fields)
      if (message !== undefined) this.dispatch(message)
    }
  }

  private dispatch(message: StoreMessage): void {
    this.silence.stop()
    if ('event' in message) {
      if (message.event === 'ticket') this.keepTicket?.(message.ticket)
      else this.listener?.notified(message)
    } else if (this.isHello(message.id)) this.helloAnswered(message)
    else this.listener?.replied(message)
  }

  private helloAnswered(reply: Reply): void {
    if (!reply.ok) {
      this.drop(new LeaseholdError(reply.error.code, reply.error.message))
      return
    }
    const before = this.greeting
    this.greeting = reply.result as HelloResult
    this.greeted()
    this.listener?.ready(this.greeting, before)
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
