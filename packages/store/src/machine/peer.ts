import type { StoreMessage } from '@leasehold/protocol'

/** One connection's end of the conversation. The store tells peers apart by identity. */
export interface Peer {
  readonly clientId: string
  /** Who has logged in. Only the user that made a claim or a session can use it. */
  readonly user?: string
  /** Set before `disconnect` if only the way to the client is lost, and it may not know. */
  readonly isOutOfReach?: boolean
  /** Gets one reply for each request, and events, in order but for `mayOvertake`. Must not block. */
  send(message: StoreMessage): void
}
