import { BlockReader, HEADER_BYTES, lengthInHeader } from './blocks.ts'
import { badBlock } from './damage.ts'
import { notedEnd } from './end-note.ts'
import { withFile, type Folder } from './folder.ts'
import type { DataFile } from './manifest.ts'
import { isZeros, OPENING_BYTES } from './open-log.ts'

const SCAN_BYTES = 64 * 1024

/**
 * Finds where the commits end in the log that was open at a crash. A commit begins only once the
 * one before it is flushed, so a bad block is a torn one only if nothing was written after it.
 */
export async function findLogEnd(folder: Folder, log: DataFile): Promise<number> {
  const { name, salt, bytes } = log
  const leastEnd = Math.max(OPENING_BYTES, await notedEnd(folder, log))
  return withFile(folder.openToRead(name), async (file) => {
    const blocks = new BlockReader(folder, file, salt, bytes)
    let end = 0
    for (let body; (body = await blocks.bodyAt(end));) end += HEADER_BYTES + body.length
    if (end < leastEnd || (await isFollowed(blocks, end))) throw badBlock(folder, name, end)
    return end
  })
}

async function isFollowed(blocks: BlockReader, position: number): Promise<boolean> {
  const header = await blocks.bytesAt(position, HEADER_BYTES)
  if (header.length < HEADER_BYTES) return false
  const length = lengthInHeader(header, 0, blocks.salt, position)
  // Without a header, the rest of the torn block may lie anywhere, and only a whole block counts.
  return length === undefined
    ? hasBlockFrom(blocks, position + 1)
    : hasDataFrom(blocks, position + HEADER_BYTES + length)
}

async function hasDataFrom(blocks: BlockReader, position: number): Promise<boolean> {
  for (let start = position; start < blocks.size; start += SCAN_BYTES) {
    if (!isZeros(await blocks.bytesAt(start, SCAN_BYTES))) return true
  }
  return false
}

async function hasBlockFrom(blocks: BlockReader, position: number): Promise<boolean> {
  for (let start = position; start < blocks.size; start += SCAN_BYTES) {
    const bytes = await blocks.bytesAt(start, SCAN_BYTES + HEADER_BYTES)
    if (isZeros(bytes)) continue
    for (let offset = 0; offset + HEADER_BYTES <= bytes.length; offset++) {
      if (lengthInHeader(bytes, offset, blocks.salt, start + offset) === undefined) continue
      if (await blocks.bodyAt(start + offset)) return true
    }
  }
  return false
}
