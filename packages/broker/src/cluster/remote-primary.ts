import { connect, type TLSSocket } from 'node:tls'
import { LeaseholdError, messageOf, type Request } from '@leasehold/protocol'
import {
  claimUsedBy,
  MAY_ONLY_RELEASE,
  standInFor,
  STOPPING,
  type Endpoint,
  type Key,
  type Limits,
  type Peer,
  type RestrictedPeer,
} from '@leasehold/store'
import { Link, LINK_TLS } from './link.ts'
import { RECEIPT_EVERY_BYTES } from './link-window.ts'
import type { Announcement, FromPrimary, ToPrimary } from './messages.ts'

const CONNECT_TIMEOUT_MS = 1000

interface Client {
  readonly number: number
  readonly peer: RestrictedPeer
  /** In order. A request that uses a claim waits to learn which names it needs the right to lock. */
  readonly unsent: { request: Request; awaitsNames: boolean }[]
  hasLeft: boolean
}

/** The store on another node, as a follower sees it. */
export class RemotePrimary implements Endpoint {
  readonly link: Link<FromPrimary, ToPrimary>
  /** Called for whatever shows that the primary can still reach etcd. */
  onAnswer: (() => void) | undefined
  private readonly byPeer = new Map<Peer, Client>()
  private readonly byNumber = new Map<number, Client>()
  private nextNumber = 0
  private receivedBytes = 0
  private reportedBytes = 0

  private constructor(
    socket: TLSSocket,
    readonly limits: Limits,
  ) {
    this.link = new Link(socket, (message, bytes) => {
      this.receive(message)
      this.receivedBytes += bytes
      if (this.receivedBytes - this.reportedBytes >= RECEIPT_EVERY_BYTES) this.sendReceipt()
    })
    this.link.onPartOfMessage = () => this.onAnswer?.()
    this.sendReceipt()
  }

  static connect({ host, port, secret }: Announcement, limits: Limits): Promise<RemotePrimary> {
    return new Promise((resolve, reject) => {
      const psk = Buffer.from(secret, 'hex')
      const socket = connect({
        host,
        port,
        ...LINK_TLS,
        pskCallback: () => ({ identity: 'leasehold', psk }),
        checkServerIdentity: () => undefined,
      })
      const timer = setTimeout(() => socket.destroy(new Error('no answer')), CONNECT_TIMEOUT_MS)
      socket.on('error', (cause) => {
        clearTimeout(timer)
        const message = `Cannot reach the primary at ${host}:${port}: ${messageOf(cause)}. If that lasts, check its advertise option.`
        reject(new LeaseholdError('UNAVAILABLE', message, { cause }))
      })
      socket.once('secureConnect', () => {
        clearTimeout(timer)
        resolve(new RemotePrimary(socket, limits))
      })
    })
  }

  submit(peer: RestrictedPeer, request: Request): void {
    const client = this.byPeer.get(peer) ?? this.introduce(peer)
    const { command } = request
    const claim = peer.mayLock && command.op !== 'release' ? claimUsedBy(command) : undefined
    if (claim) this.link.send({ type: 'look-up', client: client.number, claim })
    client.unsent.push({ request, awaitsNames: Boolean(claim) })
    this.flush(client)
  }

  disconnect(peer: Peer): void {
    const client = this.byPeer.get(peer)
    if (client === undefined) return
    this.byPeer.delete(peer)
    client.hasLeft = true
    this.flush(client)
  }

  private sendReceipt(): void {
    this.reportedBytes = this.receivedBytes
    this.link.send({ type: 'received', bytes: this.receivedBytes })
  }

  private introduce(peer: RestrictedPeer): Client {
    const client = { number: this.nextNumber++, peer, unsent: [], hasLeft: false }
    this.byPeer.set(peer, client)
    this.byNumber.set(client.number, client)
    const { clientId, user } = peer
    this.link.send({ type: 'connect', client: client.number, clientId, user })
    return client
  }

  private receive(message: FromPrimary): void {
    if (message.type === 'message') this.onAnswer?.()
    const client = this.byNumber.get(message.client)
    if (client === undefined) return
    if (message.type === 'names') this.checkRights(client, message.names)
    else if (message.type === 'declined') client.peer.send({ id: message.id, ...STOPPING })
    else client.peer.send(message.message)
  }

  /** Answers come in order, so this one is for the request that heads the queue. */
  private checkRights(client: Client, names: readonly Key[]): void {
    const { request } = client.unsent[0]!
    const isAllowed = names.every((name) => client.peer.mayLock!(name))
    const command = isAllowed ? request.command : standInFor(request.command, MAY_ONLY_RELEASE)
    client.unsent[0] = { request: { ...request, command }, awaitsNames: false }
    this.flush(client)
  }

  private flush({ number, unsent, hasLeft }: Client): void {
    while (unsent[0]?.awaitsNames === false) {
      this.link.send({ type: 'request', client: number, request: unsent.shift()!.request })
    }
    if (!hasLeft || unsent.length > 0) return
    this.byNumber.delete(number)
    this.link.send({ type: 'disconnect', client: number })
  }
}
