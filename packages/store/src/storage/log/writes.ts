// A write is a key and a record, each with its length in front. A removal has an empty record.
// So a checkpoint can compare keys and copy records without decoding either.
import type { StoredRecord } from '../../records.ts'
import { ByteReader, ByteWriter } from './bytes.ts'
import { readString, readValue, writeText, writeValue } from './values.ts'

/** Work is cut into slices of at most about this much, each a millisecond or two. */
export const SLICE_WRITES = 500
export const SLICE_BYTES = 256 * 1024

export type Write = readonly [key: string, record: StoredRecord | undefined]

/** Where a write lies in a block. */
export interface RawWrite {
  readonly block: Buffer
  readonly start: number
  readonly keyStart: number
  readonly keyEnd: number
  readonly recordStart: number
  readonly end: number
}

/** Encodes one slice at a time, as it is asked for. */
export function* encodeWrites(writes: Iterable<Write>): Iterable<Buffer> {
  let writer = new ByteWriter()
  let count = 0
  for (const [key, record] of writes) {
    if (count === SLICE_WRITES || writer.length >= SLICE_BYTES) {
      yield writer.written
      writer = new ByteWriter()
      count = 0
    }
    const keyStart = writer.beginPart()
    writeText(writer, key)
    writer.endPart(keyStart)
    const recordStart = writer.beginPart()
    if (record !== undefined) writeValue(writer, record)
    writer.endPart(recordStart)
    count++
  }
  if (count > 0) yield writer.written
}

export function writeAt(block: Buffer, start: number): RawWrite {
  const reader = new ByteReader(block, start)
  const keyStart = reader.skip(reader.varint())
  const keyEnd = reader.offset
  const recordStart = reader.skip(reader.varint())
  return { block, start, keyStart, keyEnd, recordStart, end: reader.offset }
}

export function isRemoval({ recordStart, end }: RawWrite): boolean {
  return recordStart === end
}

export function keyOf({ block, keyStart }: RawWrite): string {
  return readString(new ByteReader(block, keyStart))
}

export function recordOf({ block, recordStart }: RawWrite): StoredRecord {
  return readValue(new ByteReader(block, recordStart)) as StoredRecord
}

export function joinWrites(writes: readonly RawWrite[]): Buffer {
  const joined = Buffer.allocUnsafe(writes.reduce((sum, { start, end }) => sum + end - start, 0))
  let length = 0
  for (const { block, start, end } of writes) length += block.copy(joined, length, start, end)
  return joined
}
