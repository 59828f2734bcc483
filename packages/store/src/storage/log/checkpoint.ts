import { Body, HEADER_BYTES } from './blocks.ts'
import { withFile, type Folder } from './folder.ts'
import type { DataFile } from './manifest.ts'

/** Each block is flushed by itself, so a commit never queues behind more than this. */
const BLOCK_BYTES = 1024 * 1024

/** Writes encoded records to a file that the manifest does not list yet. */
export async function writeCheckpoint(
  folder: Folder,
  { name, salt }: Omit<DataFile, 'bytes'>,
  slices: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<DataFile> {
  let bytes = 0
  await withFile(folder.create(name), async (file) => {
    let body = new Body()
    const endBlock = async (): Promise<void> => {
      await file.write(bytes, body.toBlock(salt, bytes))
      bytes += HEADER_BYTES + body.length
      body = new Body()
    }
    for await (const slice of slices) {
      if (slice.length > 0) body.add(slice)
      if (body.length >= BLOCK_BYTES) await endBlock()
    }
    if (body.length > 0) await endBlock()
  })
  await folder.flush()
  return { name, salt, bytes }
}
