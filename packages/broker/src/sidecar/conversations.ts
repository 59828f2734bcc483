import {
  looksLikeJson,
  replyTopic,
  TOPIC_ROOT,
  topicLevel,
  type Command,
  type Runtime,
} from '@leasehold/protocol'
import type { Endpoint } from '@leasehold/store'
import { Conversation } from '../native/conversation.ts'
import { PacedEndpoint, type SharedLink } from './shared-link.ts'

export const REQUEST_PREFIX = `${TOPIC_ROOT}request/`

/** How long a conversation outlives its last request, and a watch its last check. */
export const IDLE_MS = 60_000
const MAX_CONVERSATIONS = 100_000
/** In the topic. It bounds what a conversation keeps. */
const MAX_CLIENT_ID_LENGTH = 1024

export type Encoding = 'cbor' | 'json'
/** Sees each command just before the store does. */
export type OnCommand = (clientId: string, encoding: Encoding, command: Command) => void

interface Known {
  readonly conversation: Conversation
  /** Of its last payload. */
  encoding: Encoding
  heardAtMs: number
}

/**
 * One conversation for each client id that has been heard lately.
 *
 * Silence is not a disconnect, so an idle conversation is forgotten but never closed. Its watches
 * lapse by their TTL, and its claims keep it alive to hear of a grant or a revocation.
 */
export class Conversations {
  /** By request topic, the longest idle first. */
  private readonly known = new Map<string, Known>()
  private cancelSweep: (() => void) | undefined

  constructor(
    private readonly store: Endpoint,
    private readonly link: SharedLink,
    private readonly onCommand: OnCommand,
    private readonly runtime: Runtime,
    private readonly maxCount = MAX_CONVERSATIONS,
  ) {}

  get count(): number {
    return this.known.size
  }

  receive(topic: string, payload: Uint8Array): void {
    const known = this.known.get(topic) ?? this.open(topic)
    if (known === undefined) return
    known.heardAtMs = this.runtime.monotonicMs()
    known.encoding = looksLikeJson(payload) ? 'json' : 'cbor'
    this.known.delete(topic)
    this.known.set(topic, known)
    if (this.known.size > this.maxCount) this.known.delete(this.known.keys().next().value!)
    this.cancelSweep ??= this.runtime.setTimer(IDLE_MS, () => this.sweep())
    known.conversation.receive(topic, payload)
  }

  close(): void {
    this.cancelSweep?.()
    this.known.clear()
  }

  private open(topic: string): Known | undefined {
    const clientId = clientIdIn(topic.slice(REQUEST_PREFIX.length))
    if (clientId === undefined) return undefined
    const { link, onCommand } = this
    const store = new PacedEndpoint(this.store, link)
    const endpoint: Endpoint = {
      limits: store.limits,
      submit(peer, request) {
        onCommand(clientId, known.encoding, request.command)
        store.submit(peer, { ...request, command: withoutDisconnects(request.command) })
      },
      disconnect: (peer) => store.disconnect(peer),
    }
    const replies = replyTopic(clientId)
    const conversation = new Conversation(endpoint, clientId, (payload, done) =>
      link.publish(replies, payload, done),
    )
    const known: Known = { conversation, encoding: 'cbor', heardAtMs: 0 }
    return known
  }

  private sweep(): void {
    this.cancelSweep = undefined
    for (const [topic, { heardAtMs }] of this.known) {
      const leftMs = heardAtMs + IDLE_MS - this.runtime.monotonicMs()
      if (leftMs > 0) {
        this.cancelSweep = this.runtime.setTimer(Math.max(leftMs, 1000), () => this.sweep())
        return
      }
      this.known.delete(topic)
    }
  }
}

/** Undefined unless the id is spelt the one right way: no topic may speak for another's id. */
export function clientIdIn(level: string): string | undefined {
  if (level === '' || level.length > MAX_CLIENT_ID_LENGTH) return undefined
  try {
    const clientId = decodeURIComponent(level)
    return topicLevel(clientId) === level ? clientId : undefined
  } catch {
    return undefined
  }
}

/** Makes whatever would end with the client's connection end by a TTL instead. */
function withoutDisconnects(command: Command): Command {
  if (command.op === 'watch') {
    return { ...command, ttlMs: Math.min(command.ttlMs ?? IDLE_MS, IDLE_MS) }
  }
  if (command.op === 'acquire') return { ...command, releaseOnDisconnect: undefined }
  return command
}
