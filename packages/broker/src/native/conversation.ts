import {
  cborCodec,
  jsonCodec,
  LeaseholdError,
  looksLikeJson,
  MAX_REQUEST_BYTES,
  parseRequest,
  parseRequestId,
  refusal,
  requestTopic,
  type Codec,
  type Fields,
  type Request,
  type RequestId,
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
  private inFlight = 0

  constructor(
    private readonly store: Endpoint,
    private readonly clientId: string,
    transmit: Transmit,
    private readonly ticket?: string,
  ) {
    this.bundling = new Bundling(transmit)
    this.outbox = new Outbox(this.bundling.transmit, () => this.inFlight--)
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
      this.inFlight++
      return this.refuse(codec, undefined, error)
    }
    let wrongCount = 0
    for (const fields of messages) {
      if (wrongCount === MAX_WRONG_IN_BUNDLE) {
        this.inFlight++
        return this.outbox.send(REST_REFUSED, codec)
      }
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

  /** A client that does not even read its refusals gets no more of them. */
  private get isDeaf(): boolean {
    return this.inFlight >= 4 * this.store.limits.maxRequestsInFlightPerClient + 64
  }

  /** False for a request that is wrong in itself. */
  private handle(codec: Codec, topic: string, fields: Fields, bytes: number): boolean {
    if (this.isDeaf) return true
    this.inFlight++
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
    this.outbox.send({ id, ...refusal(error.code, error.message) }, codec)
  }

  private submit(codec: Codec, request: Request, bytes: number): void {
    const limit = this.store.limits.maxRequestsInFlightPerClient
    let excess: string
    if (this.inFlight > limit && !freesOrKeeps(request)) excess = `${limit} requests`
    else if (!this.largeRequests.admit(request.id, bytes)) excess = 'bytes of large requests'
    else return this.store.submit(this.peerFor(codec), request)
    const message = `This connection has its limit of ${excess} in flight. Wait for replies.`
    this.outbox.send({ id: request.id, ...refusal('LIMIT_EXCEEDED', message, 'later') }, codec)
  }

  private checkTopic(topic: string): void {
    if (topic === this.requestTopic) return
    const message = `This client must publish its requests to ${this.requestTopic}.`
    throw new LeaseholdError('NOT_AUTHORIZED', message)
  }

  private peerFor(codec: Codec): Peer {
    let peer = this.peers.get(codec)
    if (peer === undefined) {
      peer = {
        clientId: this.clientId,
        send: (message) => {
          if (!('event' in message)) this.largeRequests.answered(message.id)
          this.outbox.send(message, codec)
        },
      }
      this.peers.set(codec, peer)
    }
    return peer
  }
}

function freesOrKeeps({ command: { op } }: Request): boolean {
  return (
    op === 'renew' || op === 'revoke' || op === 'release' || op === 'delete' || op === 'unwatch'
  )
}

function checkSize({ length }: Uint8Array): void {
  if (length <= MAX_REQUEST_BYTES) return
  const message = `The request has ${length} bytes, and the limit is ${MAX_REQUEST_BYTES}.`
  throw new LeaseholdError('LIMIT_EXCEEDED', message)
}
