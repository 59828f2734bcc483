import {
  cborCodec,
  jsonCodec,
  replyTopic,
  TOPIC_ROOT,
  topicLevel,
  type Command,
  type Runtime,
} from '@leasehold/protocol'
import { clientIdIn, IDLE_MS, type Encoding } from './conversations.ts'
import { parseFields } from './marker.ts'

/** Followed by an encoding and a client id. */
export const NOTE_PREFIX = `${TOPIC_ROOT}audience/`

const CODECS = { cbor: cborCodec, json: jsonCodec }
const LEADING_TO_EVENTS = new Set([
  'acquire',
  'adopt',
  'amend',
  'renew',
  'status',
  'watch',
  'check',
])
const MAX_MEMBERS = 100_000
/** Releases are not tracked, so this bounds how long a client that has left keeps its note. */
const MAX_TTL_MS = 24 * 60 * 60 * 1000

export type Send = (topic: string, payload: Uint8Array | string, retain?: boolean) => void

interface Member {
  readonly clientId: string
  readonly encoding: Encoding
  /** The longest TTL of its claims, or 0 if it has only watched. */
  ttlMs: number
  heardAtMs: number
  /** Whether it has been sent a `gap` on the present link. */
  isTold: boolean
}

/**
 * The clients that may be waiting for an event, and so must be told when events were lost.
 *
 * A client stays connected to the broker while the sidecar restarts, and notices nothing. So each
 * has a retained note on the broker, from which the next sidecar learns whom to tell.
 */
export class Audience {
  /** By the topic of their note. */
  private readonly members = new Map<string, Member>()
  private mayWriteNotes = false
  private cancelSweep: (() => void) | undefined

  constructor(
    private readonly send: Send,
    private readonly runtime: Runtime,
    private readonly maxCount = MAX_MEMBERS,
  ) {}

  /** Call it before the store sees the command, so that the note leaves ahead of the reply. */
  heard(clientId: string, encoding: Encoding, command: Command): void {
    if (!LEADING_TO_EVENTS.has(command.op)) return
    const topic = noteTopic(clientId, encoding)
    const known = this.members.get(topic)
    const member = known ?? this.add(topic, clientId, encoding)
    const ttlMs = Math.min(Math.max(member.ttlMs, claimTtlOf(command, member)), MAX_TTL_MS)
    const hasChanged = known === undefined || ttlMs > member.ttlMs
    member.ttlMs = ttlMs
    member.heardAtMs = this.runtime.monotonicMs()
    if (hasChanged) this.writeNote(topic, member)
  }

  /** The sidecar serves on a new link. Whatever it sent since the last one was dropped. */
  linked(): void {
    this.mayWriteNotes = false
    for (const member of this.members.values()) this.tell(member)
  }

  /** The broker takes notes on this link. It may have lost the earlier ones. */
  writeNotes(): void {
    this.mayWriteNotes = true
    for (const [topic, member] of this.members) this.writeNote(topic, member)
  }

  /** Takes a note that the broker had retained. */
  readNote(topic: string, payload: Buffer): void {
    const [encoding, level = ''] = topic.slice(NOTE_PREFIX.length).split('/')
    const clientId = clientIdIn(level)
    if (clientId === undefined || (encoding !== 'cbor' && encoding !== 'json')) return
    const member = this.members.get(topic) ?? this.add(topic, clientId, encoding)
    const { ttlMs } = parseFields(payload)
    if (typeof ttlMs === 'number')
      member.ttlMs = Math.min(Math.max(member.ttlMs, ttlMs), MAX_TTL_MS)
    if (!member.isTold) this.tell(member)
  }

  /** Leaves the notes for the next sidecar. */
  close(): void {
    this.cancelSweep?.()
    this.members.clear()
  }

  private add(topic: string, clientId: string, encoding: Encoding): Member {
    if (this.members.size >= this.maxCount) this.remove(this.members.keys().next().value!)
    const heardAtMs = this.runtime.monotonicMs()
    const member = { clientId, encoding, ttlMs: 0, heardAtMs, isTold: false }
    this.members.set(topic, member)
    this.sweepLater()
    return member
  }

  private remove(topic: string): void {
    this.members.delete(topic)
    if (this.mayWriteNotes) this.send(topic, '', true)
  }

  private tell(member: Member): void {
    member.isTold = true
    this.send(replyTopic(member.clientId), CODECS[member.encoding].encode({ event: 'gap' }))
  }

  private writeNote(topic: string, { ttlMs }: Member): void {
    if (this.mayWriteNotes) this.send(topic, JSON.stringify({ ttlMs }), true)
  }

  private sweepLater(): void {
    this.cancelSweep ??= this.runtime.setTimer(IDLE_MS, () => {
      this.cancelSweep = undefined
      const nowMs = this.runtime.monotonicMs()
      for (const [topic, { heardAtMs, ttlMs }] of this.members) {
        // By then its claims have ended, and so have its watches, which last for `IDLE_MS`.
        if (nowMs >= heardAtMs + ttlMs + IDLE_MS) this.remove(topic)
      }
      if (this.members.size > 0) this.sweepLater()
    })
  }
}

function noteTopic(clientId: string, encoding: Encoding): string {
  return `${NOTE_PREFIX}${encoding}/${topicLevel(clientId)}`
}

function claimTtlOf(command: Command, member: Member): number {
  if ('watch' in command) return 0
  if ('ttlMs' in command && command.ttlMs !== undefined) return command.ttlMs
  // A claim that this sidecar did not see being made could have any TTL.
  return member.ttlMs === 0 ? MAX_TTL_MS : member.ttlMs
}
