import { META_KEY } from '../../records.ts'
import { BlockReader, HEADER_BYTES } from './blocks.ts'
import { badBlock } from './damage.ts'
import type { Folder } from './folder.ts'
import { KeyIndex } from './key-index.ts'
import type { Contents, DataFile } from './manifest.ts'
import { isRemoval, keyOf, SLICE_BYTES, SLICE_WRITES, writeAt, type RawWrite } from './writes.ts'

/** The encoded meta key is a tag, a length and one letter. */
const META_KEY_BYTES = 3

/** Told after each slice how much is done, from 0 to 1. It may throw, to end the work. */
export type OnProgress = (done: number) => void

/**
 * Yields, in slices, the last write to every key that has a record, with the meta record first.
 * It reads the logs twice, so that it need keep only their keys in memory and no record.
 */
export async function* liveWrites(
  folder: Folder,
  { checkpoint, logs }: Contents,
  onProgress?: OnProgress,
): AsyncIterable<RawWrite[]> {
  const allBytes = logs.reduce((sum, { bytes }) => sum + 2 * bytes, checkpoint?.bytes ?? 0)
  let doneBytes = 0
  const onRead = (bytes: number): void => onProgress?.((doneBytes += bytes) / (allBytes || 1))

  const lastWrites = new KeyIndex()
  const replaced = new NumberSet()
  let meta: RawWrite | undefined
  let count = 0
  for await (const slice of writesIn(folder, logs, onRead)) {
    for (const write of slice) {
      const earlier = lastWrites.set(write, count++)
      if (earlier !== undefined) replaced.add(earlier)
      if (isMeta(write)) meta = write
    }
  }
  // If no log has the meta record, it is the first of the checkpoint.
  if (meta !== undefined && !isRemoval(meta)) yield [meta]

  for await (const slice of writesIn(folder, checkpoint ? [checkpoint] : [], onRead)) {
    yield slice.filter((write) => lastWrites.get(write) === undefined)
  }
  count = 0
  for await (const slice of writesIn(folder, logs, onRead)) {
    const first = count
    count += slice.length
    yield slice.filter(
      (write, index) => !isRemoval(write) && !isMeta(write) && !replaced.has(first + index),
    )
  }
}

/** A bit for each number. */
class NumberSet {
  private bits = new Uint8Array(16)

  add(number: number): void {
    const at = number >>> 3
    if (at >= this.bits.length) {
      const larger = new Uint8Array(2 * at)
      larger.set(this.bits)
      this.bits = larger
    }
    this.bits[at]! |= 1 << (number & 7)
  }

  has(number: number): boolean {
    return ((this.bits[number >>> 3] ?? 0) & (1 << (number & 7))) !== 0
  }
}

function isMeta(write: RawWrite): boolean {
  return write.keyEnd - write.keyStart === META_KEY_BYTES && keyOf(write) === META_KEY
}

/** Every write of these files, in order. The event loop turns between two slices. */
async function* writesIn(
  folder: Folder,
  files: readonly DataFile[],
  onRead: (bytes: number) => void,
): AsyncIterable<RawWrite[]> {
  let slice: RawWrite[] = []
  let sliceBytes = 0
  for (const file of files) {
    for await (const body of bodiesIn(folder, file)) {
      for (let offset = 0; offset < body.length;) {
        const write = writeAt(body, offset)
        slice.push(write)
        sliceBytes += write.end - offset
        offset = write.end
        if (slice.length < SLICE_WRITES && sliceBytes < SLICE_BYTES) continue
        yield slice
        slice = []
        await folder.pause()
        onRead(sliceBytes)
        sliceBytes = 0
      }
    }
  }
  yield slice
  onRead(sliceBytes)
}

async function* bodiesIn(folder: Folder, { name, salt, bytes }: DataFile): AsyncIterable<Buffer> {
  const file = await folder.openToRead(name)
  try {
    const blocks = new BlockReader(folder, file, salt, bytes)
    for (let position = 0; position < bytes;) {
      const body = await blocks.bodyAt(position)
      if (body === undefined) throw badBlock(folder, name, position)
      yield body
      position += HEADER_BYTES + body.length
    }
  } finally {
    await file.close()
  }
}
