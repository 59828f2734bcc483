import {
  MAX_PAGE_BYTES,
  MAX_PAGE_ENTRIES,
  type Page,
  type ReadResult,
  type WireEntry,
} from '@leasehold/protocol'
import { ENTRY_PREFIX, type Key } from '../records.ts'
import type { ClaimTable } from './claim-table.ts'
import type { EntryTable } from './entry-table.ts'
import type { Grants } from './grants.ts'
import type { HybridClock } from './hybrid-clock.ts'
import type { Journal } from './journal.ts'
import type { Keyspace } from './keyspace.ts'

/** Get and list. */
export class KeyReads {
  constructor(
    private readonly journal: Journal,
    private readonly clock: HybridClock,
    private readonly entries: EntryTable,
    private readonly claims: ClaimTable,
    private readonly keyspace: Keyspace,
    private readonly grants: Grants,
  ) {}

  get(key: Key): ReadResult {
    this.grants.settle(key)
    return { entry: this.keyspace.view(key) }
  }

  /** Whether `get` would change nothing, and show only what is on disk. */
  isStored(key: Key): boolean {
    if (this.journal.isUnstored(ENTRY_PREFIX + key)) return false
    const holder = this.claims.holderOf(key)
    if (holder !== undefined)
      return holder.stored === holder.record && !this.claims.isOverdue(holder)
    return (this.entries.get(key)?.expiresAtMs ?? Infinity) > this.journal.nowMs
  }

  pageOfOne(key: Key): Page {
    const { entry } = this.get(key)
    return { entries: entry ? [entry] : [], more: false, version: this.clock.latest }
  }

  page(prefix: Key, after?: Key, limit = MAX_PAGE_ENTRIES): Page {
    const entries: WireEntry[] = []
    let bytes = 0
    let next = this.keyAfter(prefix, after)
    while (next !== undefined) {
      if (entries.length >= Math.min(limit, MAX_PAGE_ENTRIES) || bytes >= MAX_PAGE_BYTES) break
      const { entry } = this.get(next)
      if (entry !== undefined) {
        entries.push(entry)
        bytes += entry.key.length + entry.value.length + (entry.data?.length ?? 0)
      }
      next = this.keyAfter(prefix, next)
    }
    return { entries, more: next !== undefined, version: this.clock.latest }
  }

  /** Looked up afresh each time, because reading an overdue entry removes it. */
  private keyAfter(prefix: Key, after: Key | undefined): Key | undefined {
    const [key] = this.entries.keysWithPrefix(prefix, after)
    return key
  }
}
