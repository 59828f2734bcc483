import {
  isMutation,
  refusal,
  type Outcome,
  type Request,
  type Runtime,
  type StoreMessage,
} from '@leasehold/protocol'
import { isDeclined, type Endpoint, type Limits, type Peer } from '@leasehold/store'

/** One client's way to the primary. */
interface Route {
  readonly peer: Peer
  /** Stands for the peer at the present primary. */
  standIn: Peer | undefined
  /** It has spoken to a primary that is gone, and has not been told yet. */
  hasGap: boolean
  readonly requestIds: Set<number>
}

interface Pending {
  readonly route: Route
  readonly request: Request
  /** How many primaries have been sent it and have not declined it, and so may have applied it. */
  copies: number
  readonly receivedAtMs: number
}

/** Long enough for a failover, so that clients see a pause and no error. */
const MAX_HOLD_MS = 5000
/** Longer than between the renewals of a default lease. */
const IN_USE_MS = 5000

/** Sends a node's requests to whichever store is primary, and holds them while none is. No I/O. */
export class Router implements Endpoint {
  private primary: Endpoint | undefined
  /** Why requests are refused at once, if they are. */
  private outage: string | undefined
  private cancelHold: (() => void) | undefined
  private readonly routes = new Map<Peer, Route>()
  /** Under ids of our own, because a client's copies of a request share theirs. In order. */
  private readonly pending = new Map<number, Pending>()
  private nextId = 0
  private lastRequestAtMs = -Infinity

  constructor(
    readonly limits: Limits,
    private readonly runtime: Runtime,
  ) {}

  get pendingCount(): number {
    return this.pending.size
  }

  /** Whether a client has asked for anything of late, and after this time. */
  isInUse(sinceMs = -Infinity): boolean {
    return this.lastRequestAtMs > Math.max(sinceMs, this.runtime.monotonicMs() - IN_USE_MS)
  }

  submit(peer: Peer, request: Request): void {
    const route = this.routes.get(peer) ?? {
      peer,
      standIn: undefined,
      hasGap: false,
      requestIds: new Set(),
    }
    this.routes.set(peer, route)
    const id = this.nextId++
    this.lastRequestAtMs = this.runtime.monotonicMs()
    const pending = { route, request, copies: 0, receivedAtMs: this.lastRequestAtMs }
    this.pending.set(id, pending)
    route.requestIds.add(id)
    if (this.primary !== undefined) this.forward(id, pending, this.primary)
    else if (this.outage !== undefined) this.turnAway(id, pending, this.outage)
  }

  disconnect(peer: Peer): void {
    const route = this.routes.get(peer)
    if (route === undefined) return
    this.routes.delete(peer)
    for (const id of route.requestIds) this.pending.delete(id)
    if (route.standIn !== undefined) this.primary?.disconnect(route.standIn)
  }

  /** From now on `primary` answers. Watches are not stored, so each client is told of the gap. */
  attach(primary: Endpoint): void {
    this.detach()
    this.stopHolding()
    this.turnAwayUnrepeatable()
    this.primary = primary
    this.outage = undefined
    for (const [id, pending] of [...this.pending]) this.forward(id, pending, primary)
    for (const route of [...this.routes.values()]) {
      if (route.hasGap) route.peer.send({ event: 'gap' })
      route.hasGap = false
    }
  }

  /** The primary is gone, and nothing that it still sends counts. Requests wait for the next. */
  detach(): void {
    if (this.primary === undefined) return
    this.primary = undefined
    for (const route of this.routes.values()) {
      route.hasGap ||= route.standIn !== undefined
      route.standIn = undefined
    }
    this.turnAwayUnrepeatable()
    this.cancelHold = this.runtime.setTimer(MAX_HOLD_MS, () =>
      this.refuse('No primary can be reached.'),
    )
  }

  /** Until the next `attach`, says at once that the store is unavailable. */
  refuse(why: string): void {
    this.detach()
    this.stopHolding()
    this.outage = why
    for (const [id, pending] of [...this.pending]) this.turnAway(id, pending, why)
  }

  private turnAwayUnrepeatable(): void {
    const nowMs = this.runtime.monotonicMs()
    for (const [id, pending] of [...this.pending]) {
      if (!isSafeToSend(pending, nowMs)) this.turnAway(id, pending, 'The primary has changed.')
    }
  }

  private stopHolding(): void {
    this.cancelHold?.()
    this.cancelHold = undefined
  }

  private forward(id: number, pending: Pending, primary: Endpoint): void {
    const { route, request } = pending
    pending.copies++
    route.standIn ??= this.standInFor(route)
    primary.submit(route.standIn, { ...request, id })
  }

  private standInFor(route: Route): Peer {
    const send = (message: StoreMessage): void => {
      if (route.standIn !== standIn) return
      if ('event' in message) route.peer.send(message)
      else if (isDeclined(message)) this.keepForNext(message.id as number)
      else this.reply(message.id as number, message)
    }
    const standIn = { ...route.peer, send }
    return standIn
  }

  private keepForNext(id: number): void {
    const pending = this.pending.get(id)
    if (pending !== undefined) pending.copies--
  }

  private turnAway(id: number, { request, copies }: Pending, why: string): void {
    // A client that names runs sends the request again, and knows by itself what is in doubt.
    if (request.run !== undefined) this.reply(id, refusal('UNAVAILABLE', why, 'after-hello'))
    else if (copies === 0 || !isMutation(request.command))
      this.reply(id, refusal('UNAVAILABLE', why, 'later'))
    else this.reply(id, refusal('OUTCOME_UNKNOWN', `${why} The request may have been applied.`))
  }

  private reply(id: number, outcome: Outcome): void {
    const pending = this.pending.get(id)
    if (pending === undefined) return
    this.pending.delete(id)
    pending.route.requestIds.delete(id)
    pending.route.peer.send({ ...outcome, id: pending.request.id })
  }
}

function isSafeToSend({ request, copies, receivedAtMs }: Pending, nowMs: number): boolean {
  const { command, sequence, once } = request
  if (copies === 0 || !isMutation(command)) return true
  // A node that was frozen may have outslept the store's memory of the first copy.
  if (once !== undefined) return nowMs - receivedAtMs < once.keepMs / 2
  return sequence !== undefined
}
