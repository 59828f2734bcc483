// What the nodes of a cluster say to each other, through etcd and over their links.
import { LeaseholdError, type Request, type StoreMessage } from '@leasehold/protocol'
import type { Key } from '@leasehold/store'

const LINK_VERSION = 1

/** How to reach the primary. Whoever can read it in etcd can read the store's data there too. */
export interface Announcement {
  readonly nodeId: string
  readonly host: string
  readonly port: number
  /** New for each term, as hexadecimal. */
  readonly secret: string
}

export type ToPrimary = ForClient | Receipt

/** `client` numbers the clients of one link. */
type ForClient = { readonly client: number } &
  /** Who the forwarding node has found the client to be. It comes before the rest. */
  (
    | { readonly type: 'connect'; readonly clientId: string; readonly user?: string }
    | { readonly type: 'request'; readonly request: Request }
    /** Asks for `names`, because only the client's own node knows its rights. */
    | { readonly type: 'look-up'; readonly claim: string }
    | { readonly type: 'disconnect' }
  )

/** How much of the primary's messages a follower has dealt with. Older releases neither send nor read it. */
export interface Receipt {
  readonly type: 'received'
  readonly bytes: number
}

export type FromPrimary = { readonly client: number } & (
  | { readonly type: 'message'; readonly message: StoreMessage }
  /** The store is stopping, and has left this request to the next. */
  | { readonly type: 'declined'; readonly id: Request['id'] }
  | { readonly type: 'names'; readonly names: readonly Key[] }
)

export function encodeAnnouncement(announcement: Announcement): Buffer {
  return Buffer.from(JSON.stringify({ link: LINK_VERSION, ...announcement }))
}

/** Undefined while a tool such as `restore` has the store, and serves nobody. */
export function decodeAnnouncement(bytes: Buffer): Announcement | undefined {
  if (bytes.length === 0) return undefined
  const { link, ...announcement } = JSON.parse(bytes.toString()) as Announcement & { link: number }
  if (link === LINK_VERSION) return announcement
  const message = `The primary speaks link version ${link}, and this node ${LINK_VERSION}. Upgrade Leasehold.`
  throw new LeaseholdError('UNSUPPORTED', message)
}
