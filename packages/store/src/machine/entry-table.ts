import { DeadlineIndex } from '@leasehold/protocol'
import { ENTRY_PREFIX, type EntryRecord, type Key } from '../records.ts'
import type { Journal } from './journal.ts'
import { ownKey, packEntry, unpackEntry, type PackedEntry } from './packed-entry.ts'
import { compareKeys, SortedMap } from './sorted-map.ts'

/** The entries, in key order, with their expiries and totals. */
export class EntryTable {
  readonly expiries = new DeadlineIndex<Key>()
  /** Held leases are left out of the totals, so that a full store can still elect a leader. */
  count = 0
  bytes = 0
  private entries = new SortedMap<Key, PackedEntry>(undefined, compareKeys)

  constructor(private readonly journal: Journal) {}

  get(key: Key): EntryRecord | undefined {
    const packed = this.entries.get(key)
    return packed === undefined ? undefined : unpackEntry(packed)
  }

  *keysWithPrefix(prefix: Key, after?: Key): Generator<Key> {
    for (const key of this.entries.keys(after !== undefined && after > prefix ? after : prefix)) {
      if (!key.startsWith(prefix)) return
      if (key !== after) yield key
    }
  }

  /** A copy that later changes leave alone. It takes constant time: the two share their nodes. */
  snapshot(): SortedMap<Key, PackedEntry> {
    return this.entries.clone()
  }

  /** Fills an empty table from a `snapshot`, whose keys and values have this many bytes. */
  adopt(entries: SortedMap<Key, PackedEntry>, bytes: number): void {
    this.entries = entries
    this.bytes = bytes
    this.count = entries.size
    for (const [key, packed] of entries.entries()) {
      if (typeof packed === 'string') continue
      if (packed.lease) this.count--
      if (packed.expiresAtMs !== undefined) this.expiries.set(key, packed.expiresAtMs)
    }
  }

  put(key: Key, entry: EntryRecord | undefined): void {
    const before = this.place(key, entry)
    const bytes = key.length + (entry?.value.length ?? 0)
    this.journal.write(ENTRY_PREFIX + key, entry, () => this.place(key, before), bytes)
  }

  /** Changes memory alone, and returns what was there. */
  place(key: Key, entry: EntryRecord | undefined): EntryRecord | undefined {
    const before = this.get(key)
    if (entry === undefined) this.entries.delete(key)
    else if (entry.lease) this.entries.set(key, entry)
    else this.entries.set(ownKey(key), packEntry(entry))

    if (entry?.expiresAtMs !== undefined) this.expiries.set(key, entry.expiresAtMs)
    else if (before?.expiresAtMs !== undefined) this.expiries.delete(key)

    this.tally(key, before, -1)
    this.tally(key, entry, 1)
    return before
  }

  private tally(key: Key, entry: EntryRecord | undefined, sign: 1 | -1): void {
    if (entry === undefined || entry.lease) return
    this.count += sign
    this.bytes += sign * (key.length + entry.value.length)
  }
}
