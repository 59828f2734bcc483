import {
  fromByteString,
  type ChangeEvent,
  type Command,
  type HelloResult,
  type Outcome,
  type Request,
  type StoreMessage,
} from '@leasehold/protocol'
import { standInFor, type Endpoint, type Peer, type RestrictedPeer } from '@leasehold/store'
import { disclose, maySeeChange, withoutHiddenRead } from './disclosure.ts'
import { objectionTo, type Rights } from './rights.ts'
import { isForeign, tagOf } from './user-tag.ts'

/** The store as someone with these rights may use it, in any dialect. */
export function restrict(store: Endpoint, rights: Rights): Endpoint {
  const gates = new WeakMap<Peer, Gate>()
  return {
    get limits() {
      return store.limits
    },
    submit(peer, request) {
      if (!gates.has(peer)) gates.set(peer, new Gate(store, peer, rights))
      gates.get(peer)!.submit(request)
    },
    disconnect(peer) {
      const gate = gates.get(peer)
      if (gate !== undefined) store.disconnect(gate.peer)
    },
  }
}

/** Stands between one peer and the store, and checks what passes in each direction. */
class Gate {
  /** What the store sees in the client's place. */
  readonly peer: RestrictedPeer
  private readonly tag: string
  /** By ids of our own, since a client may repeat its ids or give none. */
  private readonly awaited = new Map<Request['id'], (outcome: Outcome) => void>()
  private readonly endingWatches = new Set<string>()
  private lastId = 0

  constructor(
    private readonly store: Endpoint,
    private readonly client: Peer,
    private readonly rights: Rights,
  ) {
    this.tag = tagOf(rights.user)
    this.peer = {
      clientId: client.clientId,
      user: rights.user,
      mayLock: (name) => rights.may('lock', fromByteString(name), false),
      send: (message) => this.receive(message),
    }
  }

  submit(request: Request): void {
    const { id, command, mayOvertake } = request
    this.ask({ ...this.screen(request), mayOvertake }, (outcome) => {
      this.client.send({ ...this.answer(command, outcome), id })
    })
  }

  private ask(request: Request, onOutcome: (outcome: Outcome) => void): void {
    const id = ++this.lastId
    this.awaited.set(id, onOutcome)
    this.store.submit(this.peer, { ...request, id })
  }

  private screen(request: Request): Request {
    const { command, run, sequence } = request
    if (command.op === 'hello') {
      return isForeign(command.resume ?? '', this.tag) ? { command: { op: 'hello' } } : request
    }
    if (sequence !== undefined && isForeign(sequence.session, this.tag)) {
      return { command: standInFor(command, 'This session belongs to another user.') }
    }
    const once = request.once && { ...request.once, key: request.once.key + this.tag }
    const objection = objectionTo(command, this.rights)
    if (objection === undefined) return { ...request, once }
    return { run, sequence, once, command: standInFor(command, objection) }
  }

  private answer(command: Command, outcome: Outcome): Outcome {
    if (command.op === 'hello' && outcome.ok) {
      const greeting = outcome.result as HelloResult
      if (greeting.session === command.resume) return outcome
      return { ok: true, result: { ...greeting, session: greeting.session + this.tag } }
    }
    // Its rights were checked for the whole store, and what it carries is not entries.
    if (command.op === 'backup') return outcome
    const shown = disclose(outcome, 'key' in command ? command.key : undefined, this.rights)
    if (command.op === 'watch' && outcome.ok && !shown.ok) this.endWatch(command.watch)
    return shown
  }

  private receive(message: StoreMessage): void {
    if (!('event' in message)) {
      const onOutcome = this.awaited.get(message.id)
      this.awaited.delete(message.id)
      onOutcome?.(message)
    } else if (message.event === 'set' || message.event === 'delete') {
      this.passOn(message)
    } else {
      const isGrant = message.event === 'granted'
      this.client.send(isGrant ? withoutHiddenRead(message, this.rights) : message)
    }
  }

  private passOn(change: ChangeEvent): void {
    if (this.endingWatches.has(change.watch)) return
    if (maySeeChange(change, this.rights)) return this.client.send(change)
    this.endWatch(change.watch)
    // The client sets its watches up again, and so meets the refusal.
    this.client.send({ event: 'gap' })
  }

  private endWatch(watch: string): void {
    this.endingWatches.add(watch)
    this.ask({ command: { op: 'unwatch', watch } }, () => this.endingWatches.delete(watch))
  }
}
