import type { Request } from '@leasehold/protocol'
import type { Limits } from './limits.ts'
import type { Peer } from './machine/peer.ts'

/** Where a dialect sends its requests: a store, or something that stands in front of one. */
export interface Endpoint {
  readonly limits: Limits
  /** The peer gets exactly one reply, once all that it shows is flushed. That may be at once. */
  submit(peer: Peer, request: Request): void
  /** Ends the peer's watches. Its claims live on, unless they asked to end with it. */
  disconnect(peer: Peer): void
}
