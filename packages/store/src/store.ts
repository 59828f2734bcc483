import {
  LeaseholdError,
  messageOf,
  refusal,
  systemRuntime,
  type Request,
  type Runtime,
  type StoreMessage,
} from '@leasehold/protocol'
import type { Endpoint } from './endpoint.ts'
import { resolveLimits, type Limits } from './limits.ts'
import { Machine } from './machine/machine.ts'
import type { Peer } from './machine/peer.ts'
import type { State } from './machine/state.ts'
import type { Observer, Totals } from './observer.ts'
import type { Key } from './records.ts'
import { recover } from './recovery.ts'
import { StorageLost, type Storage, type Writes } from './storage/storage.ts'

export interface StoreOptions {
  storage: Storage
  limits?: Partial<Limits>
  runtime?: Runtime
  /** Told of failed commits and internal faults. The store carries on after both. */
  onError?: (error: Error) => void
  observer?: Observer
}

/** A request, or without one, the end of the peer's connection. */
interface Input {
  readonly peer: Peer
  readonly request?: Request
}

const MAX_BATCH_INPUTS = 2048
const EXPIRY_RETRY_MS = 500
export const STOPPING = refusal('UNAVAILABLE', 'The store is stopping.', 'later')

/** Whether this is a store's own `STOPPING`, which leaves the request for the next store to decide. */
export function isDeclined(message: StoreMessage): boolean {
  return 'error' in message && message.error === STOPPING.error
}

/** The loop around the machine: apply what is pending, commit it as one batch, then reply. */
export class Store implements Endpoint {
  readonly limits: Limits
  private readonly machine: Machine
  private readonly monotonicToUptimeMs: number
  private readonly pending: Input[] = []
  private running: Promise<void> | undefined
  private closing: Promise<void> | undefined
  private timer: { atMs: number; cancel: () => void } | undefined
  private expiryPausedUntilMs = 0
  private commitStartMs: number | undefined
  /** Set once another store may have taken over. From then on this one says nothing at all. */
  private loss: StorageLost | undefined

  private constructor(
    private readonly state: State,
    private readonly runtime: Runtime,
    private readonly options: StoreOptions,
  ) {
    this.limits = state.limits
    if (options.observer) state.journal.grantChanges = []
    this.machine = new Machine(state, () => runtime.randomId())
    this.monotonicToUptimeMs = state.meta.uptimeMs - runtime.monotonicMs()
  }

  /** Resolves once recovery has ended. Takes over the storage, and closes it on failure too. */
  static async open(options: StoreOptions): Promise<Store> {
    const { storage, runtime = systemRuntime } = options
    try {
      const state = await recover(storage, resolveLimits(options.limits), runtime.randomId())
      const store = new Store(state, runtime, options)
      await store.wake()
      if (store.loss) throw store.loss
      return store
    } catch (error) {
      await storage.close()
      throw error
    }
  }

  get totals(): Totals {
    const { entries, claims, sessions } = this.state
    return {
      keys: entries.count,
      bytes: entries.bytes,
      claims: claims.count,
      sessions: sessions.count,
      commitWaitMs: this.commitStartMs === undefined ? 0 : this.uptimeMs - this.commitStartMs,
      holdOffMs: this.state.holdOff.remainingAt(this.uptimeMs),
    }
  }

  /** What a claim of this user's is on, for a node that checks its client's rights by itself. */
  namesOf(claimId: string, user: string | undefined): readonly Key[] {
    const record = this.state.claims.get(claimId)?.record
    return record !== undefined && record.user === user ? record.names : []
  }

  submit(peer: Peer, request: Request): void {
    if (this.closing && !this.loss) peer.send({ id: request.id, ...STOPPING })
    else this.enqueue({ peer, request })
  }

  disconnect(peer: Peer): void {
    if (!this.closing) this.enqueue({ peer })
  }

  /** Answers what was submitted, then closes the storage. */
  close(): Promise<void> {
    this.closing ??= this.shutDown()
    return this.closing
  }

  private async shutDown(): Promise<void> {
    this.timer?.cancel()
    await this.running
    await this.runBatch([], true)
    await this.options.storage.close()
  }

  private get uptimeMs(): number {
    return this.runtime.monotonicMs() + this.monotonicToUptimeMs
  }

  private enqueue(input: Input): void {
    this.pending.push(input)
    void this.wake()
  }

  private wake(): Promise<void> {
    this.running ??= this.drain()
    return this.running
  }

  private async drain(): Promise<void> {
    // Lets the other requests in the same network chunk join the batch.
    await Promise.resolve()
    do {
      await this.runBatch(this.pending.splice(0, MAX_BATCH_INPUTS), false)
    } while (this.pending.length > 0)
    this.running = undefined
    this.armTimer()
  }

  private async runBatch(inputs: Input[], isLast: boolean): Promise<void> {
    const { machine } = this
    const { storage } = this.options
    if (this.loss) return
    try {
      machine.begin({ uptimeMs: this.uptimeMs, wallMs: this.runtime.wallMs() })
      if (this.uptimeMs >= this.expiryPausedUntilMs) machine.expire(isLast)
      for (const { peer, request } of inputs) {
        if (request === undefined) machine.disconnect(peer)
        else machine.apply(peer, request)
      }
      const writes = machine.seal()
      if (writes !== undefined) await this.commit(writes)
      else if (inputs.length > 0 && storage.confirm) await storage.confirm()
    } catch (cause) {
      this.loss = cause instanceof StorageLost ? cause : await this.lookForLoss()
      if (this.loss) return
      this.salvage(inputs, cause)
    }
    this.deliver()
  }

  private async commit(writes: Writes): Promise<void> {
    const { storage, observer } = this.options
    const startMs = observer ? this.runtime.monotonicMs() : 0
    let hasSucceeded = false
    this.commitStartMs = this.uptimeMs
    try {
      await storage.commit(writes)
      hasSucceeded = true
    } finally {
      this.commitStartMs = undefined
      this.observe(() => observer?.committed(this.runtime.monotonicMs() - startMs, hasSucceeded))
    }
  }

  private async lookForLoss(): Promise<StorageLost | undefined> {
    try {
      await this.options.storage.confirm?.()
      return undefined
    } catch (error) {
      return error instanceof StorageLost ? error : new StorageLost(messageOf(error))
    }
  }

  /** Undoes a failed batch, but still serves its reads and renewals: a full disk costs no lease. */
  private salvage(inputs: Input[], cause: unknown): void {
    const message = `The store could not save a change, so it was not applied: ${messageOf(cause)}. Check its disk.`
    const failure = { code: 'STORAGE_FAILED', message } as const
    this.machine.rollBack()
    this.expiryPausedUntilMs = this.uptimeMs + EXPIRY_RETRY_MS
    this.report(new LeaseholdError('STORAGE_FAILED', message, { cause }))
    for (const { peer, request } of inputs) {
      if (request === undefined) {
        this.machine.disconnect(peer)
        continue
      }
      try {
        this.machine.applyWithoutWriting(peer, request, failure)
      } catch (fault) {
        this.machine.rollBack()
        this.report(fault)
        this.send(peer, { id: request.id, ...refusal('UNAVAILABLE', 'Internal fault.', 'later') })
      }
      this.deliver()
    }
  }

  private deliver(): void {
    for (const { peer, message } of this.machine.finish()) this.send(peer, message)
    for (const change of this.state.journal.grantChanges?.splice(0) ?? []) {
      this.observe(() => this.options.observer?.grantChanged(change))
    }
  }

  private observe(tell: () => void): void {
    try {
      tell()
    } catch (error) {
      this.report(error)
    }
  }

  private send(peer: Peer, message: Parameters<Peer['send']>[0]): void {
    try {
      peer.send(message)
    } catch (error) {
      this.report(error)
    }
  }

  private report(error: unknown): void {
    try {
      this.options.onError?.(error instanceof Error ? error : new Error(String(error)))
    } catch {
      // A failing listener must not stop the loop, and there is nobody left to tell.
    }
  }

  /** One timer serves every deadline. One that has become too early is left to fire idly. */
  private armTimer(): void {
    const atMs = Math.max(this.machine.nextExpiryMs, this.expiryPausedUntilMs)
    if (this.closing || this.loss || atMs >= (this.timer?.atMs ?? Infinity)) return
    this.timer?.cancel()
    const cancel = this.runtime.setTimer(atMs - this.uptimeMs, () => {
      this.timer = undefined
      void this.wake()
    })
    this.timer = { atMs, cancel }
  }
}
