import type { Command, Request, RequestId } from '@leasehold/protocol'
import type { Endpoint, Peer } from '@leasehold/store'
import type { History } from '../history.ts'

/** Records what a store is asked and what it says, under the ids that the clients chose. */
export class Taps {
  /** A router renumbers a request, but passes on the same command. */
  private readonly originals = new WeakMap<Command, Request>()

  constructor(private readonly history: History) {}

  /** Goes before a router, which must answer only what it was asked, and once. */
  beforeRouter(router: Endpoint): Endpoint {
    const tapped = oncePerPeer((peer) => {
      const unanswered: Request['id'][] = []
      const send: Peer['send'] = (message) => {
        if ('ok' in message) {
          const index = unanswered.indexOf(message.id)
          const text = `${peer.clientId} got a surplus reply to ${message.id}`
          if (index < 0) this.history.add({ kind: 'problem', text })
          else unanswered.splice(index, 1)
        }
        peer.send(message)
      }
      return { peer: { ...peer, send }, unanswered, isSpare: true }
    })
    return {
      limits: router.limits,
      disconnect: (peer) => {
        const tap = tapped(peer)
        if (!tap.isSpare) this.history.add({ kind: 'closed at node', device: peer.clientId })
        router.disconnect(tap.peer)
      },
      submit: (peer, request) => {
        this.originals.set(request.command, request)
        const tap = tapped(peer)
        tap.isSpare &&= request.command.op === 'hello'
        tap.unanswered.push(request.id)
        router.submit(tap.peer, request)
      },
    }
  }

  beforeStore(store: Endpoint): Endpoint {
    const { history } = this
    const tapped = oncePerPeer((peer) => {
      const requests = new Map<RequestId | undefined, Request>()
      const send: Peer['send'] = (sent) => {
        const request = 'ok' in sent ? requests.get(sent.id) : undefined
        const isRenumbered = request !== undefined && 'ok' in sent && request.id !== sent.id
        const message = isRenumbered ? { ...sent, id: request.id } : sent
        history.add({ kind: 'message', device: peer.clientId, message, request })
        peer.send(sent)
      }
      return { peer: { ...peer, send }, requests, isOpen: true, isSpare: true }
    })
    return {
      limits: store.limits,
      disconnect: (peer) => {
        const tap = tapped(peer)
        // A lost link between nodes closes no client's connection, and so excuses no early end.
        if (peer.isOutOfReach) tap.peer.isOutOfReach = true
        else if (tap.isOpen && !tap.isSpare)
          history.add({ kind: 'disconnect', device: peer.clientId })
        tap.isOpen = false
        store.disconnect(tap.peer)
      },
      submit: (peer, submitted) => {
        const tap = tapped(peer)
        const request = this.originals.get(submitted.command) ?? submitted
        // A connection that only says hello speaks for no claim, so its end must end none.
        tap.isSpare &&= request.command.op === 'hello'
        tap.requests.set(submitted.id, request)
        history.add({ kind: 'request', device: peer.clientId, request })
        store.submit(tap.peer, submitted)
      },
    }
  }
}

/** A store tells peers apart by identity, so each needs one lasting stand-in. */
export function oncePerPeer<T>(make: (peer: Peer) => T): (peer: Peer) => T {
  const made = new Map<Peer, T>()
  return (peer) => {
    if (!made.has(peer)) made.set(peer, make(peer))
    return made.get(peer)!
  }
}
