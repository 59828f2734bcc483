import { once } from 'node:events'
import type { AddressInfo, Socket } from 'node:net'
import { createServer, type Server } from 'node:tls'
import { LeaseholdError, messageOf } from '@leasehold/protocol'
import type { Store } from '@leasehold/store'
import { FollowerClients } from './follower-clients.ts'
import { Link, LINK_TLS } from './link.ts'
import { LinkWindow } from './link-window.ts'
import type { FromPrimary, ToPrimary } from './messages.ts'

const HANDSHAKE_TIMEOUT_MS = 2000

/** Where other nodes connect while this one is primary. At other times it lets nobody in. */
export class FollowerListener {
  private term: { secret: Buffer; store: Promise<Store | undefined> } | undefined
  private readonly links = new Map<Link<ToPrimary, FromPrimary>, LinkWindow>()
  private readonly sockets = new Set<Socket>()
  private readonly server: Server

  private constructor() {
    const terms = new WeakMap<Socket, FollowerListener['term']>()
    this.server = createServer({
      ...LINK_TLS,
      handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
      pskCallback: (socket) => {
        terms.set(socket, this.term)
        return this.term?.secret ?? null
      },
    })
    this.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)))
    })
    this.server.on('tlsClientError', (_error, socket) => socket.destroy())
    // A resumed TLS session has shown no secret of this term, and is in no term here.
    this.server.on('secureConnection', (socket) => void this.accept(socket, terms.get(socket)))
  }

  static async listen(host: string | undefined, port: number): Promise<FollowerListener> {
    const listener = new FollowerListener()
    try {
      // Workers of `node:cluster` would otherwise share one port.
      await once(listener.server.listen({ host, port, exclusive: true }), 'listening')
      return listener
    } catch (cause) {
      const message = `Cannot listen for other nodes on port ${port}: ${messageOf(cause)}.`
      throw new LeaseholdError('UNAVAILABLE', message, { cause })
    }
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port
  }

  get hasFollowers(): boolean {
    return this.links.size > 0
  }

  /** Followers may connect while the store is still loading. Their requests wait for it. */
  open(secret: Buffer, store: Promise<Store | undefined>): void {
    this.term = { secret, store }
  }

  async shut(): Promise<void> {
    this.term = undefined
    for (const window of this.links.values()) window.open()
    await Promise.all(Array.from(this.links.keys(), (link) => link.close()))
  }

  async close(): Promise<void> {
    await this.shut()
    const closed = once(this.server.close(), 'close')
    for (const socket of this.sockets) socket.destroy()
    await closed
  }

  private async accept(socket: Socket, term: FollowerListener['term']): Promise<void> {
    if (term === undefined || term !== this.term) return void socket.destroy()
    const link: Link<ToPrimary, FromPrimary> = new Link(socket, (message) => {
      clients.then((them) => them?.receive(message)).catch(() => socket.destroy())
    })
    const window = new LinkWindow((payload) => link.sendEncoded(payload))
    const clients = term.store.then((store) => store && new FollowerClients(store, window))
    this.links.set(link, window)
    await link.closed
    this.links.delete(link)
    await clients.then((them) => them?.linkLost())
  }
}
