import { parseCommand, type Bytes } from '@leasehold/protocol'
import type { Context } from './context.ts'
import type { ClientEvents, Listener } from './events.ts'
import { closeInOrder } from './lifecycle.ts'
import { adopt } from './locks/adopt.ts'
import { LockElection, type Election } from './locks/election.ts'
import { inspectLocks, type LockInfo } from './locks/inspect.ts'
import type { Lease } from './locks/lease.ts'
import type { Lock, MultiLock } from './locks/lock.ts'
import { QueuedLock, queuedSeat } from './locks/queued-lock.ts'
import {
  resolveTerms,
  type ElectionOptions,
  type LockOptions,
  type SemaphoreOptions,
} from './locks/terms.ts'
import { signalOf, type SignalOptions, type WaitOptions } from './options.ts'
import { allowSnapshots } from './snapshot.ts'
import type { Entry } from './state/entry.ts'
import type { Feed } from './state/feed.ts'
import {
  Keys,
  type DeleteOptions,
  type SetOptions,
  type WriteOptions,
  type WriteResult,
} from './state/keys.ts'
import { waitFor, watch, type Change, type Predicate, type WatchSubject } from './state/watch.ts'

/** A connection to a store. It reconnects by itself, and picks up its leases, waits and watches. */
export interface Client extends AsyncDisposable {
  /** The key's entry, or undefined if it is absent. */
  get(key: Bytes, options?: SignalOptions): Promise<Entry | undefined>
  /** Writes a key. A condition that is not met gives `applied: false`, not an error. */
  set(key: Bytes, value: Bytes, options?: SetOptions): Promise<WriteResult>
  /** Deletes a key, and its fence with it. Not applied if the key is absent. */
  delete(key: Bytes, options?: DeleteOptions): Promise<WriteResult>
  /** Adds `by` (default 1) to a whole number stored as text, and returns the sum. Absent is 0. */
  increment(key: Bytes, by?: number, options?: WriteOptions): Promise<number>
  /** The entries under a prefix, in byte order. Read page by page, so not one snapshot. */
  list(prefix?: Bytes, options?: SignalOptions): AsyncIterableIterator<Entry>
  /** The entries that exist now, then each change. After a gap it catches up by itself. */
  watch(subject: WatchSubject, options?: SignalOptions): Feed<Change>
  /** Resolves with the first state of the key, absence included, that meets the predicate. */
  waitFor(key: Bytes, predicate: Predicate, options?: WaitOptions): Promise<Entry | undefined>
  /** A handle on a lock. Making one sends nothing. */
  lock(name: Bytes, options?: LockOptions): Lock
  /** A handle on several locks, taken all or none. Their order does not matter. */
  lock(names: readonly Bytes[], options?: LockOptions): MultiLock
  /** A handle on a lock that up to `permits` can hold at once. */
  semaphore(name: Bytes, options: SemaphoreOptions): Lock
  /** A handle on an election. Making one sends nothing. */
  election(name: Bytes, options?: ElectionOptions): Election
  /** Each lock, semaphore and election under a prefix that has a holder or a waiter. */
  locks(prefix?: Bytes, options?: SignalOptions): AsyncIterableIterator<LockInfo>
  /** Takes over a lease from `lease.handOver()`. Rejects with `LEASE_LOST` if it is too late. */
  adopt(ticket: string, options?: SignalOptions): Promise<Lease>
  /**
   * Aborts every lease's signal and releases it, after its callback if it has one. A callback must
   * therefore not await it. Resolves to how many were held. Waits and campaigns go on.
   */
  releaseAll(): Promise<number>
  /**
   * Makes the hold-off of a restored store end once it has run for `holdOffMs` in all. Give the
   * longest TTL of a lease that the old store may have granted. Needs `admin` on every key.
   *
   * @example
   * const { remainingMs } = await client.shortenHoldOff(10 * 60_000)
   */
  shortenHoldOff(
    holdOffMs: number,
    options?: SignalOptions,
  ): Promise<{ shortened: boolean; remainingMs: number }>
  /** Whether the store is answering. Calls made while it is not wait for it. */
  readonly isConnected: boolean
  on<E extends keyof ClientEvents>(event: E, listener: Listener<E>): this
  off<E extends keyof ClientEvents>(event: E, listener: Listener<E>): this
  /**
   * Aborts every lease's signal, waits for running callbacks, releases, and disconnects. A callback
   * must therefore not await it.
   */
  close(): Promise<void>
}

export function createClient(context: Context): Client {
  const keys = new Keys(context)
  const close = closeInOrder(context.lifecycle, context.channel)

  const client: Client = {
    get: (key, options = {}) => keys.get(key, options),
    set: (key, value, options = {}) => keys.set(key, value, options),
    delete: (key, options = {}) => keys.delete(key, options),
    increment: (key, by = 1, options = {}) => keys.increment(key, by, options),
    list: (prefix = '', options = {}) => keys.list(prefix, options),
    watch: (subject, options = {}) => watch(context, subject, options),
    waitFor: (key, predicate, options = {}) => waitFor(context, key, predicate, options),
    lock: (name: unknown, options: LockOptions = {}) =>
      new QueuedLock(context, resolveTerms(context, 'A lock', name, options)),
    semaphore: (name, options) =>
      new QueuedLock(context, resolveTerms(context, 'A semaphore', name, options)),
    election: (name, options = {}) =>
      new LockElection(
        context,
        queuedSeat(context, resolveTerms(context, 'An election', name, options)),
      ),
    async *locks(prefix = '', options = {}) {
      const command = { op: 'inspect', prefix: context.namespace.prefix(prefix) } as const
      yield* inspectLocks(context, command, signalOf(options, 'locks'))
    },
    adopt: (ticket, options = {}) => adopt(context, ticket, options),
    releaseAll: () => context.lifecycle.releaseAll(),
    async shortenHoldOff(holdOffMs, options = {}) {
      const command = parseCommand('shorten', { holdOffMs })
      return context.lifecycle.request(signalOf(options, 'shortenHoldOff'), (scope) =>
        context.channel.requests.send(command, { scope }),
      )
    },
    get isConnected() {
      return context.channel.isConnected
    },
    on(event, listener) {
      context.events.on(event, listener)
      return client
    },
    off(event, listener) {
      context.events.off(event, listener)
      return client
    },
    close,
    [Symbol.asyncDispose]: close,
  }
  allowSnapshots(client, context)
  return client
}
