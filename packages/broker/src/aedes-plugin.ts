import {
  AZURE_REQUEST_TOPIC,
  replyTopic,
  setNoDelay,
  toBytes,
  TOPIC_ROOT,
} from '@leasehold/protocol'
import type { Endpoint } from '@leasehold/store'
import type { Aedes, Client, PublishPacket } from 'aedes'
import { AedesLinks, readAzureRequest } from './azure/aedes-link.ts'
import { AzureConversation, isForbiddenResponseTopic } from './azure/conversation.ts'
import { LateAcks } from './azure/late-acks.ts'
import { directPublisher } from './direct-publish.ts'
import { interceptPublishes } from './intercept.ts'
import { Conversation } from './native/conversation.ts'
import { isReservedTopic } from './reserved-topics.ts'

const REQUEST_PREFIX = `${TOPIC_ROOT}request/`
/** How long a closing store waits for clients to read their last messages. */
const FINISH_SENDING_MS = 2000

/** The store as one client may use it. */
export type EndpointFor = (client: Client) => Endpoint

/** The dialects that one client has spoken. */
interface Connection {
  native?: Conversation
  azure?: AzureConversation
  readonly end: () => void
}

/** Carries requests from an aedes broker's clients to a store, and its messages back. */
export class AedesPlugin {
  private readonly connections = new Map<Client, Connection>()
  private readonly links: AedesLinks
  private readonly lateAcks: LateAcks
  private readonly stopIntercepting: () => void
  private endpointFor: EndpointFor | undefined

  /** Guards the store's topics at once. Requests are dropped until `start`, and clients retry. */
  constructor(
    broker: Aedes,
    private readonly onError: (error: Error) => void,
    private readonly ticketOf?: (client: Client) => string | undefined,
  ) {
    this.links = new AedesLinks(broker, onError)
    this.lateAcks = new LateAcks(broker, (...request) => this.serveEarly(...request))
    this.stopIntercepting = interceptPublishes(broker, (packet, client) =>
      this.take(packet, client),
    )
  }

  start(endpointFor: EndpointFor): void {
    this.endpointFor = endpointFor
  }

  /** Resolves once every connection has been given its messages, or has had its time. */
  async finishSending(): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    const timeIsUp = new Promise((resolve) => (timer = setTimeout(resolve, FINISH_SENDING_MS)))
    const sent = Array.from(this.connections.values(), ({ native, azure }) =>
      Promise.all([native?.sent(), azure?.sent()]),
    )
    await Promise.race([Promise.all(sent), timeIsUp])
    clearTimeout(timer)
  }

  detach(): void {
    this.stopIntercepting()
    this.lateAcks.close()
    for (const { end } of this.connections.values()) end()
    this.links.close()
  }

  /** Takes everything on the store's topics, so that nobody can forge a reply or retain one. */
  private take(packet: PublishPacket, client: Client | null): boolean {
    if (typeof packet.topic !== 'string' || !isReservedTopic(packet.topic)) return false
    // A will has no `cmd`. It was written long before it is sent, so it is no request.
    if (client && packet.cmd === 'publish' && !this.lateAcks.hasServed(packet)) {
      this.tryToServe(client, packet)
    }
    return true
  }

  private serveEarly(client: Client, packet: PublishPacket, onReplied: () => void): boolean {
    const topic = readAzureRequest(packet)?.responseTopic
    // What ends the connection is acknowledged first, or it would be resent on every new one.
    if (topic === undefined || isForbiddenResponseTopic(topic)) return false
    return this.tryToServe(client, packet, onReplied)
  }

  /** False if there is no store yet. */
  private tryToServe(client: Client, packet: PublishPacket, onReplied?: () => void): boolean {
    if (this.endpointFor === undefined) return false
    try {
      this.serve(client, packet, this.endpointFor, onReplied)
    } catch (error) {
      this.onError(error as Error)
    }
    return true
  }

  private serve(
    client: Client,
    packet: PublishPacket,
    endpointFor: EndpointFor,
    onReplied?: () => void,
  ): void {
    if (packet.topic.startsWith(REQUEST_PREFIX)) {
      const connection = this.connectionOf(client)
      connection.native ??= new Conversation(
        endpointFor(client),
        client.id,
        directPublisher(client, replyTopic(client.id)),
        this.ticketOf?.(client),
      )
      connection.native.receive(packet.topic, toBytes(packet.payload))
    } else if (packet.topic === AZURE_REQUEST_TOPIC) {
      const request = readAzureRequest(packet)
      if (request === undefined) return
      const connection = this.connectionOf(client)
      connection.azure ??= new AzureConversation(
        endpointFor(client),
        client.id,
        this.links.open(client),
      )
      // A held PUBACK stops aedes from reading the client's renewals. That is worth it only if the
      // session would resend the request, or to slow a flood.
      const holdsAck = !client.clean || connection.azure.isCrowded
      connection.azure.receive(request, holdsAck ? onReplied : undefined)
      if (!holdsAck) onReplied?.()
    }
    // A client may publish and hang up at once. Its request counts, but nothing is kept for it.
    if (client.closed) this.connections.get(client)?.end()
  }

  private connectionOf(client: Client): Connection {
    const known = this.connections.get(client)
    if (known !== undefined) return known
    setNoDelay(client.conn)
    setNoDelay(client.req?.socket)
    const connection: Connection = {
      end: () => {
        client.conn.off('close', connection.end)
        this.connections.delete(client)
        connection.native?.close()
        connection.azure?.close()
      },
    }
    client.conn.on('close', connection.end)
    this.connections.set(client, connection)
    return connection
  }
}
