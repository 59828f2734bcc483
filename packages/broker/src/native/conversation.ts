import {
  cborCodec,
  isUrgent,
  jsonCodec,
  LeaseholdError,
  looksLikeJson,
  MAX_REQUEST_BYTES,
  parseRequest,
  parseRequestId,
  refusal,
  requestTopic,
  type Codec,
  type Command,
  type Fields,
  type Reply,
  type Request,
  type RequestId,
  type StoreMessage,
} from '@leasehold/protocol'
import type { Endpoint, Peer } from '@leasehold/store'
import { Outbox, type Transmit } from '../outbox.ts'
import { Bundling } from './bundling.ts'
import { LargeRequests } from './large-requests.ts'

/** A wrong request can be one byte, and a refusal for each would keep the broker from others. */
const MAX_WRONG_IN_BUNDLE = 2
const REST_REFUSED = {
  id: undefined,
  ...refusal(
    'INVALID_ARGUMENT',
    `After ${MAX_WRONG_IN_BUNDLE} wrong requests, the rest of this bundle was not applied.`,
  ),
}

/** The native dialect on one client's connection: payloads in, checked requests to the store. */
export class Conversation {
  private readonly outbox: Outbox
  private readonly bundling: Bundling
  private readonly requestTopic: string
  /** One for each encoding, so that events come in the encoding that asked for them. */
  private readonly peers = new Map<Codec, Peer>()
  private readonly largeRequests = new LargeRequests()
  /** Requests that the store has not answered. */
  private atStore = 0
  /** Replies that the connection has not taken. */
  private unread = 0
  /** Of both, those without an id. Their replies are known by their place, which nothing may take. */
  private withoutId = 0
  private readonly overtaking = new Set<RequestId | undefined>()

  constructor(
    private readonly store: Endpoint,
    private readonly clientId: string,
    transmit: Transmit,
    private readonly ticket?: string,
  ) {
    this.bundling = new Bundling(transmit)
    this.outbox = new Outbox(this.bundling.transmit, (id) => {
      this.unread--
      if (id === undefined) this.withoutId--
    })
    this.requestTopic = requestTopic(clientId)
  }

  receive(topic: string, payload: Uint8Array): void {
    if (this.isDeaf) return
    const codec = looksLikeJson(payload) ? jsonCodec : cborCodec
    let messages: Fields[]
    try {
      checkSize(payload)
      messages = codec.decodeAll(payload)
    } catch (error) {
      return this.refuse(codec, undefined, error)
    }
    let wrongCount = 0
    for (const fields of messages) {
      if (wrongCount === MAX_WRONG_IN_BUNDLE) return this.turnAway(codec, REST_REFUSED)
      if (!this.handle(codec, topic, fields, payload.length / messages.length)) wrongCount++
    }
  }

  /** Resolves once nothing waits to be sent. */
  sent(): Promise<void> {
    return this.outbox.emptied()
  }

  close(): void {
    this.outbox.close()
    for (const peer of this.peers.values()) this.store.disconnect(peer)
  }

  private get hardLimit(): number {
    return 4 * this.store.limits.maxRequestsInFlightPerClient + 64
  }

  /** A client that does not even read its refusals gets no more of them. */
  private get isDeaf(): boolean {
    return this.unread >= this.hardLimit
  }

  /** False for a request that is wrong in itself. */
  private handle(codec: Codec, topic: string, fields: Fields, bytes: number): boolean {
    if (this.isDeaf) return true
    let id: RequestId | undefined
    try {
      id = parseRequestId(fields)
      this.checkTopic(topic)
      if (fields.op === 'hello') this.greet(codec, fields)
      this.submit(codec, parseRequest(fields), bytes)
      return true
    } catch (error) {
      this.refuse(codec, id, error)
      return false
    }
  }

  /** The parts of a hello that concern the connection, and not the store. */
  private greet(codec: Codec, fields: Fields): void {
    this.bundling.isWanted = fields.bundles === true
    const { ticket } = this
    if (fields.ticket !== true || ticket === undefined) return
    this.outbox.send({ event: 'ticket', ticket }, codec)
  }

  private refuse(codec: Codec, id: RequestId | undefined, error: unknown): void {
    if (!(error instanceof LeaseholdError)) throw error
    this.turnAway(codec, { id, ...refusal(error.code, error.message) })
  }

  private turnAway(codec: Codec, reply: Reply): void {
    this.unread++
    if (reply.id === undefined) this.withoutId++
    this.outbox.send(reply, codec)
  }

  private submit(codec: Codec, request: Request, bytes: number): void {
    const limit = this.store.limits.maxRequestsInFlightPerClient
    let excess: string
    if (!this.hasRoomFor(request)) excess = `${limit} requests`
    else if (!this.largeRequests.admit(request.id, bytes)) excess = 'bytes of large requests'
    else return this.forward(codec, request)
    const message = `This connection has its limit of ${excess} in flight. Wait for replies.`
    this.turnAway(codec, { id: request.id, ...refusal('LIMIT_EXCEEDED', message, 'later') })
  }

  /** Nothing else that the client sends, however long the disk keeps it, uses up a renewal's room. */
  private hasRoomFor({ id, command }: Request): boolean {
    const isCopy = this.overtaking.has(id)
    if (isUrgent(command) && !isCopy) return this.atStore < 2 * this.hardLimit
    if (isCopy || frees(command)) return this.atStore < this.hardLimit
    return this.atStore + this.unread < this.store.limits.maxRequestsInFlightPerClient
  }

  private forward(codec: Codec, request: Request): void {
    this.atStore++
    if (request.id === undefined) this.withoutId++
    if (this.withoutId === 0 && isUrgent(request.command)) {
      request.mayOvertake = true
      this.overtaking.add(request.id)
    }
    this.store.submit(this.peerFor(codec), request)
  }

  private passOn(codec: Codec, message: StoreMessage): void {
    if ('event' in message) return this.outbox.send(message, codec)
    this.atStore--
    this.unread++
    this.largeRequests.answered(message.id)
    if (this.overtaking.delete(message.id)) this.outbox.sendFirst(message, codec)
    else this.outbox.send(message, codec)
  }

  private checkTopic(topic: string): void {
    if (topic === this.requestTopic) return
    const message = `This client must publish its requests to ${this.requestTopic}.`
    throw new LeaseholdError('NOT_AUTHORIZED', message)
  }

  private peerFor(codec: Codec): Peer {
    let peer = this.peers.get(codec)
    if (peer === undefined) {
      peer = { clientId: this.clientId, send: (message) => this.passOn(codec, message) }
      this.peers.set(codec, peer)
    }
    return peer
  }
}

function frees({ op }: Command): boolean {
  return op === 'revoke' || op === 'release' || op === 'delete' || op === 'unwatch'
}

function checkSize({ length }: Uint8Array): void {
  if (length <= MAX_REQUEST_BYTES) return
  const message = `The request has ${length} bytes, and the limit is ${MAX_REQUEST_BYTES}.`
  throw new LeaseholdError('LIMIT_EXCEEDED', message)
}
