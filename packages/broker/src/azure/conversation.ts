import { randomUUID } from 'node:crypto'
import {
  AZURE_ERRORS,
  AZURE_NOTIFICATION_ROOT,
  AZURE_REQUEST_TOPIC,
  encodeResp,
  MAX_REQUEST_BYTES,
  ownBytes,
  refusal,
  type Outcome,
  type Page,
  type Request,
  type RequestId,
  type StoreMessage,
} from '@leasehold/protocol'
import type { Endpoint, Peer } from '@leasehold/store'
import { Outbox, type Encoder } from '../outbox.ts'
import { answerTo, errorAnswer, questionOf, type Answer } from './answers.ts'
import { KeyWatches } from './key-watches.ts'
import type { AzureMessage, AzureRequest, Link } from './link.ts'
import { AzureRefusal, toStoreRequest, type AzureCommand } from './requests.ts'

interface Outgoing {
  readonly message: AzureMessage
  readonly length: number
}

/** Runs when the outcome's turn comes to leave. */
type OnOutcome = (outcome: Outcome) => AzureMessage | undefined

/**
 * Wide, because the SDKs acknowledge in order: a handler that calls the store acknowledges none of
 * its replies until it has returned.
 */
const UNACKNOWLEDGED_BYTES = 16 * 1024 * 1024
const MESSAGE_OVERHEAD_BYTES = 1024
/** Of the requests that wait for the store, as behind a slow disk. */
const MAX_HELD_BYTES = 4 * MAX_REQUEST_BYTES
/** Smaller requests are bounded by their number, so that large ones cannot use up a renewal's room. */
const LARGE_BYTES = 4096
const REWATCH_DELAY_MS = 500
const URGENT_TAG = randomUUID()
/** Holds a refusal's place in the outbox. */
const REFUSED = refusal('INVALID_ARGUMENT', 'Refused by the dialect.')

/** A reply there would pass for a request or a notification. */
export function isForbiddenResponseTopic(topic: string): boolean {
  return topic === AZURE_REQUEST_TOPIC || topic.startsWith(AZURE_NOTIFICATION_ROOT)
}

/** The Azure dialect on one client's connection. */
export class AzureConversation {
  private readonly outbox: Outbox<Outgoing>
  private readonly encoder: Encoder<Outgoing> = { encode: (message) => this.encode(message) }
  private readonly peer: Peer
  /**
   * The store keeps each client id's requests and replies in order, so urgent ones go under ids that
   * no client can have. Reads have their own, or they would wait for the flush of a renewal.
   */
  private readonly urgentPeers: Record<'get' | 'set', Peer>
  private readonly watches: KeyWatches
  private readonly awaited = new Map<RequestId | undefined, OnOutcome>()
  /** For each request that the store has yet to answer, the refusals that must follow its reply. */
  private readonly refusalsAfter = new Map<RequestId | undefined, number[]>()
  private readonly heldSizes = new Map<RequestId | undefined, number>()
  private readonly toRewatch = new Set<string>()
  private rewatchTimer: NodeJS.Timeout | undefined
  private lastId = 0
  private lastSubmittedId = 0
  private inFlight = 0
  private heldBytes = 0
  private isClosed = false
  private onClosed: (() => void) | undefined

  constructor(
    private readonly store: Endpoint,
    private readonly clientId: string,
    private readonly link: Link,
  ) {
    const transmit = ({ message }: Outgoing, done: () => void): void => link.send(message, done)
    this.outbox = new Outbox(transmit, undefined, UNACKNOWLEDGED_BYTES)
    this.peer = { clientId, send: (message) => this.enqueue(message) }
    const send = (message: StoreMessage): void => this.enqueueUrgent(message)
    this.urgentPeers = {
      get: { clientId: `${clientId}/get/${URGENT_TAG}`, send },
      set: { clientId: `${clientId}/set/${URGENT_TAG}`, send },
    }
    this.watches = new KeyWatches(clientId)
  }

  /** Whether the client should be slowed down, before its requests have to be refused. */
  get isCrowded(): boolean {
    const limit = this.store.limits.maxRequestsInFlightPerClient
    return this.inFlight >= limit / 2 || this.heldBytes >= MAX_HELD_BYTES / 4
  }

  receive(request: AzureRequest, onReplied?: () => void): void {
    if (isForbiddenResponseTopic(request.responseTopic)) {
      this.link.hangUp('forbidden-topic')
      return
    }
    // A client that does not even read its refusals gets no more of them.
    const limit = this.store.limits.maxRequestsInFlightPerClient
    if (this.inFlight >= 4 * limit + 64) return
    const isOverLimit = this.inFlight >= limit
    const reply = this.openReply(request, onReplied)

    try {
      const { command, ...rest } = toStoreRequest(this.clientId, request)
      const question = questionOf(command)
      const isWatch = command.op === 'watch' || command.op === 'unwatch'
      const peer = this.peerFor(request, command)
      const isUrgent = peer !== this.peer
      const bytes = request.payload.length
      const hasNoPlace = isOverLimit && !isUrgent && !freesOrKeeps(command)
      const hasNoRoom = bytes >= LARGE_BYTES && this.heldBytes + bytes > MAX_HELD_BYTES
      if (hasNoPlace || hasNoRoom) throw new AzureRefusal(AZURE_ERRORS.quota)
      const settleWatch = isWatch ? this.watches.request(command) : undefined
      this.submit(peer, { ...rest, command }, bytes, (outcome) => {
        settleWatch?.(outcome)
        return { ...reply(answerTo(question, outcome)), isUrgent }
      })
    } catch (error) {
      if (!(error instanceof AzureRefusal)) throw error
      this.refuse(reply, error.message)
    }
  }

  /** Resolves once nothing waits to be sent or acknowledged, or nobody is left to do so. */
  sent(): Promise<void> {
    const closed = new Promise<void>((resolve) => (this.onClosed = resolve))
    return Promise.race([this.outbox.emptied(), closed])
  }

  /** Ends the watches. Replies still go to the link, which may keep them for the session. */
  close(): void {
    this.isClosed = true
    this.onClosed?.()
    clearTimeout(this.rewatchTimer)
    for (const peer of [this.peer, ...Object.values(this.urgentPeers)]) this.store.disconnect(peer)
  }

  /** Counts the request as in flight until the returned function has made its reply. */
  private openReply(
    request: AzureRequest,
    onWritten?: () => void,
  ): (answer: Answer) => AzureMessage {
    const topic = request.responseTopic
    const correlationData = request.correlationData && ownBytes(request.correlationData)
    // These two are kept until the reply leaves, and each may have 64 KiB.
    const weight = Math.ceil((topic.length + (correlationData?.length ?? 0)) / 1024)
    this.inFlight += weight
    return ({ value, version }) => {
      this.inFlight -= weight
      const userProperties = { __stat: '200', ...(version !== undefined && { __ts: version }) }
      return {
        kind: 'reply',
        topic,
        payload: encodeResp(value),
        correlationData,
        userProperties,
        onWritten,
      }
    }
  }

  private peerFor({ isUrgent }: AzureRequest, command: AzureCommand): Peer {
    if (isUrgent && command.op === 'get') return this.urgentPeers.get
    return isUrgent && isRenewal(command) ? this.urgentPeers.set : this.peer
  }

  private submit(peer: Peer, request: Request, bytes: number, onOutcome: OnOutcome): void {
    const id = ++this.lastId
    this.awaited.set(id, onOutcome)
    this.heldSizes.set(id, bytes)
    this.heldBytes += bytes
    if (peer === this.peer) {
      this.lastSubmittedId = id
      this.refusalsAfter.set(id, [])
    }
    this.store.submit(peer, { ...request, id })
  }

  private noteAnswer(id: RequestId | undefined): void {
    this.heldBytes -= this.heldSizes.get(id) ?? 0
    this.heldSizes.delete(id)
  }

  private refuse(reply: (answer: Answer) => AzureMessage, text: string): void {
    const id = ++this.lastId
    this.awaited.set(id, () => reply(errorAnswer(text)))
    const waiting = this.refusalsAfter.get(this.lastSubmittedId)
    if (waiting === undefined) this.enqueue({ id, ...REFUSED })
    else waiting.push(id)
  }

  /** These peers watch nothing, so a gap means nothing to them. */
  private enqueueUrgent(message: StoreMessage): void {
    if ('event' in message) return
    this.noteAnswer(message.id)
    this.outbox.sendFirst(message, this.encoder)
  }

  private enqueue(message: StoreMessage): void {
    this.outbox.send(message, this.encoder)
    if ('event' in message) return
    this.noteAnswer(message.id)
    const refusals = this.refusalsAfter.get(message.id) ?? []
    this.refusalsAfter.delete(message.id)
    for (const id of refusals) this.outbox.send({ id, ...REFUSED }, this.encoder)
  }

  /** Done as a message leaves, so that a change which the outbox dropped never counts as told. */
  private encode(from: StoreMessage): Outgoing | undefined {
    const message = this.translate(from)
    if (message === undefined) return undefined
    const { topic, payload, correlationData } = message
    const bytes = topic.length + payload.length + (correlationData?.length ?? 0)
    return { message, length: MESSAGE_OVERHEAD_BYTES + bytes }
  }

  private translate(message: StoreMessage): AzureMessage | undefined {
    if (!('event' in message)) {
      const onOutcome = this.awaited.get(message.id)
      this.awaited.delete(message.id)
      return onOutcome?.(message)
    }
    if (this.isClosed) return undefined
    if (message.event === 'set' || message.event === 'delete') return this.watches.notifyOf(message)
    if (message.event === 'gap') for (const id of this.watches.ids()) this.rewatch(id)
    return undefined
  }

  /** The dialect cannot tell a client of a gap, so we catch up on its behalf. */
  private rewatch(id: string): void {
    const command = this.watches.restart(id)
    if (command === undefined || this.isClosed) return
    this.submit(this.peer, { command }, 0, (outcome) => {
      if (this.isClosed || !this.watches.isActive(id)) return undefined
      if (outcome.ok) return this.watches.notify(id, (outcome.result as Page).entries[0])
      const { code, retry } = outcome.error
      const isFinal =
        retry === undefined && (code === 'NOT_AUTHORIZED' || code === 'LIMIT_EXCEEDED')
      // A lost connection is the only sign of a lost watch that the SDKs know.
      if (isFinal) this.link.hangUp('watch-lost')
      else this.rewatchLater(id)
      return undefined
    })
  }

  private rewatchLater(id: string): void {
    this.toRewatch.add(id)
    this.rewatchTimer ??= setTimeout(() => {
      const ids = [...this.toRewatch]
      this.toRewatch.clear()
      this.rewatchTimer = undefined
      for (const each of ids) this.rewatch(each)
    }, REWATCH_DELAY_MS)
  }
}

/** NEX is how this dialect renews a lock. */
function isRenewal(command: AzureCommand): boolean {
  return command.op === 'set' && command.ifAbsentOrEqual === true
}

function freesOrKeeps(command: AzureCommand): boolean {
  return isRenewal(command) || command.op === 'delete' || command.op === 'unwatch'
}
