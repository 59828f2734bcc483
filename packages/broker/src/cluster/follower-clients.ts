import { cborCodec, type Request, type StoreMessage } from '@leasehold/protocol'
import { isDeclined, type Peer, type Store } from '@leasehold/store'
import { Outbox } from '../outbox.ts'
import type { LinkWindow } from './link-window.ts'
import type { FromPrimary, ToPrimary } from './messages.ts'

/** A follower's client, as the primary's store sees it. */
class RemoteClient implements Peer {
  isOutOfReach = false
  /** The ids of the requests whose replies need not wait in the outbox. */
  readonly overtaking = new Set<Request['id']>()
  readonly outbox: Outbox

  constructor(
    private readonly number: number,
    readonly clientId: string,
    readonly user: string | undefined,
    private readonly window: LinkWindow,
  ) {
    this.outbox = new Outbox(window.transmit, undefined, 1)
  }

  send(message: StoreMessage): void {
    const isFirst = !('event' in message) && this.overtaking.delete(message.id)
    if (isFirst) this.window.sendNow(this.encode(message))
    else this.outbox.send(message, this)
  }

  encode(message: StoreMessage): Uint8Array {
    const client = this.number
    if ('event' in message || !isDeclined(message))
      return encode({ type: 'message', client, message })
    return encode({ type: 'declined', client, id: message.id })
  }
}

/** The clients of one follower, as the primary sees them. */
export class FollowerClients {
  private readonly clients = new Map<number, RemoteClient>()

  constructor(
    private readonly store: Store,
    private readonly window: LinkWindow,
  ) {}

  receive(message: ToPrimary): void {
    if (message.type === 'received') return this.window.noteReceipt(message.bytes)
    const { client } = message
    if (message.type === 'connect') {
      const { clientId, user } = message
      return void this.clients.set(client, new RemoteClient(client, clientId, user, this.window))
    }
    const peer = this.clients.get(client)
    if (peer === undefined) return
    switch (message.type) {
      case 'request':
        if (message.request.mayOvertake) peer.overtaking.add(message.request.id)
        return this.store.submit(peer, message.request)
      case 'look-up': {
        const names = this.store.namesOf(message.claim, peer.user)
        return this.window.sendNow(encode({ type: 'names', client, names }))
      }
      case 'disconnect':
        this.clients.delete(client)
        return this.disconnect(peer)
    }
  }

  /** They may still be connected to their node, and so `releaseOnDisconnect` must not apply. */
  linkLost(): void {
    for (const peer of this.clients.values()) {
      peer.isOutOfReach = true
      this.disconnect(peer)
    }
    this.clients.clear()
  }

  private disconnect(peer: RemoteClient): void {
    peer.outbox.close()
    this.store.disconnect(peer)
  }
}

function encode(message: FromPrimary): Uint8Array {
  return cborCodec.encode(message)
}
