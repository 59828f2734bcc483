import type { Request, RequestId, StoreMessage } from '@leasehold/protocol'
import type { Endpoint, Limits, Peer } from '@leasehold/store'
import { Outbox, type Encoder } from '../outbox.ts'
import { Rota } from '../rota.ts'

/** Calls back once the connection to the broker takes more. */
export type Publish = (topic: string, payload: Uint8Array, done: () => void) => void

const MESSAGES_PER_TURN = 1024
/** For one client before the next has its turn. Enough to fill a bundle. */
const SHARE = 64

/**
 * Shares the one connection to the broker among all clients. Their messages wait here, and not in
 * the socket, where the reply to a renewal could not pass them.
 */
export class SharedLink {
  readonly rota: Rota
  /** Payloads after which the socket was full, and still is. */
  private blockedCount = 0
  private onRoom: (() => void) | undefined

  constructor(
    private readonly send: Publish,
    onError: (error: Error) => void,
  ) {
    this.rota = new Rota(MESSAGES_PER_TURN, onError, () =>
      this.hasRoom ? undefined : new Promise((resolve) => (this.onRoom = resolve)),
    )
  }

  get hasRoom(): boolean {
    return this.blockedCount === 0
  }

  publish(topic: string, payload: Uint8Array, done: () => void): void {
    this.blockedCount++
    this.send(topic, payload, () => {
      this.blockedCount--
      done()
      if (this.hasRoom) this.onRoom?.()
    })
  }
}

interface Delivery {
  readonly length: 1
  deliver(): void
}

/** The store for one client, whose messages wait for their turn on the link unless they may overtake. */
export class PacedEndpoint implements Endpoint {
  /** With a window of one message, which is `next`. */
  private readonly outbox = new Outbox<Delivery>((...next) => this.offer(...next), undefined, 1)
  private readonly standIns = new Map<Peer, Peer>()
  private readonly overtaking = new Set<RequestId | undefined>()
  private next: (() => void) | undefined
  private isInRota = false

  constructor(
    private readonly store: Endpoint,
    private readonly link: SharedLink,
  ) {}

  get limits(): Limits {
    return this.store.limits
  }

  submit(peer: Peer, request: Request): void {
    if (request.mayOvertake) this.overtaking.add(request.id)
    this.store.submit(this.standInFor(peer), request)
  }

  disconnect(peer: Peer): void {
    this.store.disconnect(this.standInFor(peer))
  }

  private standInFor(peer: Peer): Peer {
    const known = this.standIns.get(peer)
    if (known !== undefined) return known
    const encoder: Encoder<Delivery> = {
      encode: (message) => ({ length: 1, deliver: () => peer.send(message) }),
    }
    const send = (message: StoreMessage): void => {
      if (!('event' in message) && this.overtaking.delete(message.id)) peer.send(message)
      else this.outbox.send(message, encoder)
    }
    const standIn = { ...peer, send }
    this.standIns.set(peer, standIn)
    return standIn
  }

  private offer(delivery: Delivery, done: () => void): void {
    this.next = () => {
      this.next = undefined
      done()
      delivery.deliver()
    }
    this.joinRota()
  }

  private joinRota(): void {
    if (this.isInRota || this.next === undefined) return
    this.isInRota = true
    this.link.rota.join(() => this.sendSome())
  }

  private sendSome(): number {
    let count = 0
    try {
      do {
        this.next!()
      } while (++count < SHARE && this.next !== undefined && this.link.hasRoom)
    } finally {
      this.isInRota = false
      this.joinRota()
    }
    return count
  }
}
