import {
  Roster,
  type ChangeEvent,
  type ClaimEvent,
  type HelloResult,
  type Runtime,
  type StoreEvent,
} from '@leasehold/protocol'
import type { Events } from '../events.ts'
import type { Alarms } from '../time/alarms.ts'
import { Connection } from './connection.ts'
import type { Transport } from './link.ts'
import { Requests } from './requests.ts'

export interface ClaimListener {
  notified(event: ClaimEvent): void
  /** Whether it ends with the connection. */
  readonly isTied: boolean
  disconnected(): void
  /** A grant may have been missed. If this is another store, the claim is gone. */
  reconnected(storeId: string): void
}

export interface WatchListener {
  changed(event: ChangeEvent): void
  /** Events may have been missed. */
  interrupted(): void
}

/** How long `close` waits for releases and writes that are under way. */
export const CLOSE_GRACE_MS = 2000

/** A client's line to its store: requests go out, and events go to the claim or watch they name. */
export class Channel {
  readonly requests: Requests
  readonly claims = new Roster<string, ClaimListener>()
  readonly watches = new Map<string, WatchListener>()
  private readonly connection: Connection

  constructor(
    transport: Transport,
    runtime: Runtime,
    alarms: Alarms,
    events: Events,
    readonly requestTimeoutMs: number,
  ) {
    this.connection = new Connection(transport, runtime, alarms, requestTimeoutMs)
    const idPrefix = runtime.randomId().slice(0, 10)
    this.requests = new Requests(this.connection, alarms, idPrefix, requestTimeoutMs)
    this.connection.listener = {
      connected: (address) => events.emit('connected', () => ({ address })),
      disconnected: (address, error) => {
        events.emit('disconnected', () => ({ address, error }))
        for (const claim of this.claims.values()) claim.disconnected()
      },
      isTied: () => this.claims.values().some((claim) => claim.isTied),
      ready: (greeting, before) => this.resume(greeting, before),
      replied: (reply) => this.requests.replied(reply),
      notified: (event) => this.route(event),
    }
  }

  get isConnected(): boolean {
    return this.connection.isReady
  }

  open(): Promise<void> {
    return this.connection.open()
  }

  async close(): Promise<void> {
    await this.requests.close(Math.min(this.requestTimeoutMs, CLOSE_GRACE_MS))
    await this.connection.close()
  }

  private resume(greeting: HelloResult, before: HelloResult | undefined): void {
    const claims = this.claims.values()
    const watches = [...this.watches.values()]
    // First, so that nothing a listener sends can overtake a request from before.
    this.requests.resume(greeting, before)
    for (const claim of claims) claim.reconnected(greeting.store)
    for (const watch of watches) watch.interrupted()
  }

  private route(event: StoreEvent): void {
    if ('claim' in event) this.claims.get(event.claim)?.notified(event)
    else if ('watch' in event) this.watches.get(event.watch)?.changed(event)
    else if (event.event === 'gap') this.catchUp()
  }

  /** A sidecar that was cut off from its broker has lost grants as well as changes. */
  private catchUp(): void {
    const store = this.connection.greeting?.store
    if (store !== undefined) for (const claim of this.claims.values()) claim.reconnected(store)
    for (const watch of [...this.watches.values()]) watch.interrupted()
  }
}
