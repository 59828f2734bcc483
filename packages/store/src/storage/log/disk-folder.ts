import { constants } from 'node:fs'
import { open, readdir, rename, rm, writeFile, type FileHandle } from 'node:fs/promises'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { readLmdbFile } from '../lmdb-file.ts'
import { unreadable } from './damage.ts'
import type { Folder, OpenFile } from './folder.ts'

/** On macOS, `O_DSYNC` leaves the data in the drive's cache, and Windows has no such flag. */
const WRITES_FLUSH = process.platform === 'linux'
const CREATE_FLAGS =
  constants.O_RDWR | constants.O_CREAT | constants.O_TRUNC | (WRITES_FLUSH ? constants.O_DSYNC : 0)
/** How systems say that they cannot flush a folder at all, as against having failed to. */
const CANNOT_FLUSH_FOLDERS = new Set(['EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM', 'EBADF'])

/** A real folder, whose lock the caller holds. */
export class DiskFolder implements Folder {
  constructor(
    readonly path: string,
    readonly close: () => Promise<void>,
  ) {}

  list(): Promise<string[]> {
    return readdir(this.path)
  }

  async openToRead(name: string): Promise<OpenFile> {
    return new DiskFile(this, name, await open(join(this.path, name), 'r'))
  }

  async create(name: string): Promise<OpenFile> {
    return new DiskFile(this, name, await open(join(this.path, name), CREATE_FLAGS))
  }

  overwrite(name: string, bytes: Buffer): Promise<void> {
    return writeFile(join(this.path, name), bytes, { flag: constants.O_WRONLY | constants.O_CREAT })
  }

  rename(from: string, to: string): Promise<void> {
    return rename(join(this.path, from), join(this.path, to))
  }

  remove(name: string): Promise<void> {
    return rm(join(this.path, name), { force: true })
  }

  async flush(): Promise<void> {
    try {
      await flushPath(this.path, 'r')
    } catch (error) {
      if (!CANNOT_FLUSH_FOLDERS.has((error as NodeJS.ErrnoException).code ?? '')) throw error
    }
  }

  flushFile(name: string): Promise<void> {
    return flushPath(join(this.path, name), 'r+')
  }

  readLmdb(name: string): Iterable<[Buffer, Buffer]> {
    return readLmdbFile(join(this.path, name))
  }

  pause(): Promise<void> {
    return setImmediate()
  }
}

async function flushPath(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags)
  try {
    await handle.sync()
  } finally {
    await handle.close()
  }
}

class DiskFile implements OpenFile {
  constructor(
    private readonly folder: Folder,
    private readonly name: string,
    private readonly handle: FileHandle,
  ) {}

  async size(): Promise<number> {
    return (await this.handle.stat()).size
  }

  async read(position: number, length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length)
    let filled = 0
    while (filled < length) {
      const { bytesRead } = await this.handle
        .read(bytes, filled, length - filled, position + filled)
        .catch((error: unknown) => {
          throw unreadable(this.folder, this.name, error)
        })
      if (bytesRead === 0) break
      filled += bytesRead
    }
    return bytes.subarray(0, filled)
  }

  async write(position: number, chunks: readonly Buffer[]): Promise<void> {
    // After a short write, the next one tells the reason.
    while (chunks.length > 0) {
      const { bytesWritten } = await this.handle.writev(chunks, position)
      if (bytesWritten === 0) throw new Error('the disk took none of a write')
      position += bytesWritten
      chunks = withoutFirst(bytesWritten, chunks)
    }
    if (!WRITES_FLUSH) await this.handle.datasync()
  }

  async resize(size: number): Promise<void> {
    await this.handle.truncate(size)
    await this.handle.datasync()
  }

  close(): Promise<void> {
    return this.handle.close()
  }
}

function withoutFirst(count: number, chunks: readonly Buffer[]): Buffer[] {
  const rest: Buffer[] = []
  for (const chunk of chunks) {
    if (count < chunk.length) rest.push(chunk.subarray(Math.max(count, 0)))
    count -= chunk.length
  }
  return rest
}
