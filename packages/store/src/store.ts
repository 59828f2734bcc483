import {
  refusal,
  systemRuntime,
  type Request,
  type Runtime,
  type StoreMessage,
} from '@leasehold/protocol'
import type { Endpoint } from './endpoint.ts'
import { resolveLimits, type Limits } from './limits.ts'
import { Loop, type LoopOptions } from './loop/loop.ts'
import type { Peer } from './machine/peer.ts'
import type { State } from './machine/state.ts'
import type { Totals } from './observer.ts'
import type { Key } from './records.ts'
import { recover } from './recovery.ts'

export interface StoreOptions extends LoopOptions {
  limits?: Partial<Limits>
  runtime?: Runtime
}

export const STOPPING = refusal('UNAVAILABLE', 'The store is stopping.', 'later')

/** Whether this is a store's own `STOPPING`, which leaves the request for the next store to decide. */
export function isDeclined(message: StoreMessage): boolean {
  return 'error' in message && message.error === STOPPING.error
}

/** A store from its recovery to its close. The work in between is the `Loop`'s. */
export class Store implements Endpoint {
  readonly limits: Limits
  private readonly loop: Loop
  private closing: Promise<void> | undefined

  private constructor(
    private readonly state: State,
    runtime: Runtime,
    private readonly options: StoreOptions,
  ) {
    this.limits = state.limits
    this.loop = new Loop(state, runtime, options)
  }

  /** Resolves once recovery has ended. Takes over the storage, and closes it on failure too. */
  static async open(options: StoreOptions): Promise<Store> {
    const { storage, runtime = systemRuntime } = options
    try {
      const state = await recover(storage, resolveLimits(options.limits), runtime.randomId())
      const store = new Store(state, runtime, options)
      store.loop.start()
      return store
    } catch (error) {
      storage.stopping?.()
      await storage.close()
      throw error
    }
  }

  /** Its storage is another's, so it says nothing more. */
  get isLost(): boolean {
    return this.loop.loss !== undefined
  }

  get totals(): Totals {
    const { entries, claims, sessions, holdOff } = this.state
    return {
      keys: entries.count,
      bytes: entries.bytes,
      claims: claims.count,
      sessions: sessions.count,
      commitWaitMs: this.loop.commitWaitMs,
      holdOffMs: holdOff.remainingAt(this.loop.uptimeMs),
    }
  }

  /** What a claim of this user's is on, for a node that checks its client's rights by itself. */
  namesOf(claimId: string, user: string | undefined): readonly Key[] {
    const record = this.state.claims.get(claimId)?.record
    return record !== undefined && record.user === user ? record.names : []
  }

  submit(peer: Peer, request: Request): void {
    if (this.loop.loss) return
    if (this.closing) peer.send({ id: request.id, ...STOPPING })
    else this.loop.submit(peer, request)
  }

  disconnect(peer: Peer): void {
    if (!this.closing && !this.loop.loss) this.loop.disconnect(peer)
  }

  /** Answers what was submitted, then closes the storage. */
  close(): Promise<void> {
    this.closing ??= this.shutDown()
    return this.closing
  }

  private async shutDown(): Promise<void> {
    const { storage } = this.options
    storage.stopping?.()
    await this.loop.stop()
    await storage.close()
  }
}
