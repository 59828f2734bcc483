import {
  DeadlineIndex,
  fromByteString,
  LeaseholdError,
  toByteString,
  type Stamp,
  type WatchCommand,
  type WireEntry,
} from '@leasehold/protocol'
import type { Limits } from '../limits.ts'
import type { Key } from '../records.ts'
import { discard, obtain } from './groups.ts'
import type { Journal } from './journal.ts'
import type { Change, NumberedWatch, Watcher } from './news.ts'
import type { Peer } from './peer.ts'

export interface Watch extends NumberedWatch {
  readonly peer: Peer
  readonly target: Target
  readonly ttlMs?: number
}

/** A watched key or prefix. Its watches share one count, so a change touches none of them. */
class Target {
  readonly watches = new Set<Watch>()
  changeCount = 0
  private watchers: Watcher[] | undefined

  constructor(
    readonly key: Key,
    readonly isPrefix: boolean,
  ) {}

  /** A copy that later starts and stops leave alone. */
  get audience(): readonly Watcher[] {
    if (this.watchers !== undefined) return this.watchers
    const byPeer = new Map<Peer, Watch[]>()
    for (const watch of this.watches) obtain(byPeer, watch.peer, () => []).push(watch)
    return (this.watchers = Array.from(byPeer, ([peer, watches]) => ({ peer, watches })))
  }

  add(watch: Watch): void {
    this.watches.add(watch)
    this.watchers = undefined
  }

  delete(watch: Watch): boolean {
    this.watchers = undefined
    return this.watches.delete(watch)
  }
}

/** How many events the watch has had. By these numbers a watcher tells that it has missed one. */
export function seqOf({ target, startCount }: Watch): number {
  return target.changeCount - startCount
}

/** Who is watching what. Watches are not stored: a client sets them up again after a restart. */
export class Watches {
  readonly deadlines = new DeadlineIndex<Watch>()
  private readonly byPeer = new Map<Peer, Map<string, Watch>>()
  private readonly byKey = new Map<Key, Target>()
  /** By length first, so that a write looks up one prefix for each length in use. */
  private readonly byPrefix = new Map<number, Map<Key, Target>>()

  constructor(
    private readonly journal: Journal,
    private readonly limits: Limits,
  ) {}

  /** Starting a watch again changes nothing, so the request is safe to repeat. */
  start(peer: Peer, command: WatchCommand): Watch {
    const isPrefix = command.key === undefined
    const key = toByteString(command.key ?? command.prefix)
    const existing = this.keepAlive(peer, command.watch)
    if (existing?.target.key === key && existing.target.isPrefix === isPrefix) return existing
    this.stop(peer, command.watch)

    const limit = this.limits.maxWatchesPerClient
    if ((this.byPeer.get(peer)?.size ?? 0) >= limit) {
      const message = `This connection has ${limit} watches, which is the limit. Watch a prefix instead.`
      throw new LeaseholdError('LIMIT_EXCEEDED', message)
    }
    const target = this.indexOf({ key, isPrefix }).get(key) ?? new Target(key, isPrefix)
    const { watch: id, ttlMs } = command
    const watch = { id, peer, target, ttlMs, startCount: target.changeCount }
    this.add(watch)
    this.journal.onRollBack(() => this.remove(watch))
    return watch
  }

  keepAlive(peer: Peer, id: string): Watch | undefined {
    const watch = this.byPeer.get(peer)?.get(id)
    if (watch?.ttlMs !== undefined) this.deadlines.set(watch, this.journal.nowMs + watch.ttlMs)
    return watch
  }

  stop(peer: Peer, id: string): boolean {
    const watch = this.byPeer.get(peer)?.get(id)
    if (watch === undefined) return false
    this.remove(watch)
    this.journal.onRollBack(() => this.add(watch))
    return true
  }

  stopAll(peer: Peer): void {
    for (const watch of this.byPeer.get(peer)?.values() ?? []) this.remove(watch)
  }

  remove(watch: Watch): void {
    const { target } = watch
    if (!target.delete(watch)) return
    discard(this.byPeer, watch.peer, watch.id)
    this.deadlines.delete(watch)
    if (target.watches.size > 0) return
    if (target.isPrefix) discard(this.byPrefix, target.key.length, target.key)
    else this.byKey.delete(target.key)
  }

  announceSet(key: Key, describe: () => WireEntry): void {
    if (this.byPeer.size > 0) this.announce(key, () => ({ entry: describe() }))
  }

  announceDelete(key: Key, version: Stamp, removed: Stamp): void {
    if (this.byPeer.size > 0)
      this.announce(key, () => ({ key: fromByteString(key), version, removed }))
  }

  private announce(key: Key, describe: () => Change): void {
    let change: Change | undefined
    for (const target of this.matching(key)) {
      change ??= describe()
      this.journal.announce({ audience: target.audience, count: ++target.changeCount, change })
      // An undone change gives its number back, or watchers would think that they had missed one.
      this.journal.onRollBack(() => target.changeCount--)
    }
  }

  private add(watch: Watch): void {
    const { peer, id, target } = watch
    obtain(this.byPeer, peer, () => new Map<string, Watch>()).set(id, watch)
    this.indexOf(target).set(target.key, target)
    target.add(watch)
    this.keepAlive(peer, id)
  }

  private *matching(key: Key): Generator<Target> {
    const exact = this.byKey.get(key)
    if (exact !== undefined) yield exact
    for (const [length, index] of this.byPrefix) {
      const target = length <= key.length ? index.get(key.slice(0, length)) : undefined
      if (target !== undefined) yield target
    }
  }

  private indexOf({ key, isPrefix }: Pick<Target, 'key' | 'isPrefix'>): Map<Key, Target> {
    if (!isPrefix) return this.byKey
    return obtain(this.byPrefix, key.length, () => new Map<Key, Target>())
  }
}
