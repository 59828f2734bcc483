// How entries are kept in memory. A small one takes a third of the room as a string.
import { fromByteString, type Stamp } from '@leasehold/protocol'
import type { EntryRecord, Key } from '../records.ts'

/** Above this, a buffer's own cost hardly counts, and a copy for each read would. */
const MAX_PACKED_BYTES = 1024

/** The version's length, the version and the value, one character for each byte. */
type Text = string

export type PackedEntry = Text | EntryRecord

/** Not fit for storage, which would not see the getters. */
class TextEntry implements EntryRecord {
  constructor(
    private readonly text: Text,
    readonly expiresAtMs?: number,
    readonly fence?: Stamp,
  ) {}

  get version(): Stamp {
    return this.text.slice(1, this.valueStart)
  }

  get value(): Uint8Array {
    return fromByteString(this.text.slice(this.valueStart))
  }

  private get valueStart(): number {
    return 1 + this.text.charCodeAt(0)
  }
}

export function packEntry(entry: EntryRecord): PackedEntry {
  const { value, version, expiresAtMs, fence } = entry
  if (value.length > MAX_PACKED_BYTES) return entry
  const bytes = Buffer.allocUnsafe(1 + version.length + value.length)
  bytes[0] = bytes.write(version, 1, 'latin1')
  bytes.set(value, 1 + version.length)
  const text = bytes.toString('latin1')
  return (expiresAtMs ?? fence) === undefined ? text : new TextEntry(text, expiresAtMs, fence)
}

export function unpackEntry(packed: PackedEntry): EntryRecord {
  return typeof packed === 'string' ? new TextEntry(packed) : packed
}

/** Fit for storage. */
export function toRecord(packed: PackedEntry): EntryRecord {
  const entry = unpackEntry(packed)
  if (!(entry instanceof TextEntry)) return entry
  const { value, version, expiresAtMs, fence } = entry
  return {
    value,
    version,
    ...(expiresAtMs !== undefined && { expiresAtMs }),
    ...(fence && { fence }),
  }
}

/** A decoded key may be a slice, which would keep its whole message in memory. */
export function ownKey(key: Key): Key {
  return Buffer.from(key, 'latin1').toString('latin1')
}
