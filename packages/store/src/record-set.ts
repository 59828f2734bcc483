import type { EntryTable } from './machine/entry-table.ts'
import { ownKey, packEntry, toRecord, type PackedEntry } from './machine/packed-entry.ts'
import type { SortedMap } from './machine/sorted-map.ts'
import { ENTRY_PREFIX, META_KEY, type EntryRecord, type Key, type StoredRecord } from './records.ts'

/** About what a record takes in storage, beside an entry's key and value. */
const ENTRY_BYTES = 60
const OTHER_BYTES = 200

/** A store's records. Its entries share their memory with the table that they were copied from. */
export class RecordSet {
  constructor(
    private readonly entries: SortedMap<Key, PackedEntry>,
    private readonly others: Map<string, StoredRecord>,
    /** Of the entries' keys and values. */
    private entryBytes: number,
  ) {}

  /** About what a snapshot takes. */
  get bytes(): number {
    return this.entryBytes + ENTRY_BYTES * this.entries.size + OTHER_BYTES * this.others.size
  }

  /** The part of `bytes` that `maxTotalBytes` counts. */
  get keyAndValueBytes(): number {
    return this.entryBytes
  }

  get meta(): StoredRecord | undefined {
    return this.others.get(META_KEY)
  }

  place(storageKey: string, record: StoredRecord | undefined): void {
    if (!storageKey.startsWith(ENTRY_PREFIX)) {
      if (record === undefined) this.others.delete(storageKey)
      else this.others.set(storageKey, record)
      return
    }
    const key = storageKey.slice(1)
    const before = this.entries.get(key)
    const entry = record as EntryRecord | undefined
    this.entryBytes +=
      sizeOf(key, entry) - sizeOf(key, before === undefined ? undefined : toRecord(before))
    if (entry === undefined) this.entries.delete(key)
    else this.entries.set(ownKey(key), entry.lease ? entry : packEntry(entry))
  }

  /** Copies its entries into an empty table, and returns its other records. */
  copyInto(table: EntryTable): Iterable<[string, StoredRecord]> {
    table.adopt(this.entries.clone(), this.entryBytes)
    return this.others
  }

  /** The time that this takes does not depend on the entries. */
  clone(): RecordSet {
    return new RecordSet(this.entries.clone(), new Map(this.others), this.entryBytes)
  }

  *[Symbol.iterator](): Generator<[string, StoredRecord]> {
    yield* this.others
    for (const [key, packed] of this.entries.entries()) yield [ENTRY_PREFIX + key, toRecord(packed)]
  }
}

function sizeOf(key: Key, entry: EntryRecord | undefined): number {
  return entry === undefined || entry.lease ? 0 : key.length + entry.value.length
}
