import { constants, statSync, type BigIntStats } from 'node:fs'
import {
  open,
  readdir,
  rename,
  rm,
  stat,
  statfs,
  writeFile,
  type FileHandle,
} from 'node:fs/promises'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { readLmdbFile } from '../lmdb-file.ts'
import { StorageLost } from '../storage.ts'
import { unreadable } from './damage.ts'
import type { Folder, OpenFile } from './folder.ts'
import { isOutOfRoom, Reserve, RESERVE_FILE } from './reserve.ts'

/** On macOS, `O_DSYNC` leaves the data in the drive's cache, and Windows has no such flag. */
const WRITES_FLUSH = process.platform === 'linux'
const CREATE_FLAGS =
  constants.O_RDWR | constants.O_CREAT | constants.O_TRUNC | (WRITES_FLUSH ? constants.O_DSYNC : 0)
/** How systems say that they cannot flush a folder at all, as against having failed to. */
const CANNOT_FLUSH_FOLDERS = new Set(['EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM', 'EBADF'])
const GONE = new Set(['ENOENT', 'ENOTDIR'])

/** A real folder, whose lock the caller holds. */
export class DiskFolder implements Folder {
  timesFull = 0
  private readonly identity: BigIntStats
  private readonly reserve: Reserve
  private loss: StorageLost | undefined

  constructor(
    readonly path: string,
    private readonly unlock: () => Promise<void>,
    private readonly warn?: (message: string) => void,
  ) {
    this.identity = statSync(path, { bigint: true })
    this.reserve = new Reserve(join(path, RESERVE_FILE))
  }

  list(): Promise<string[]> {
    return readdir(this.path)
  }

  async openToRead(name: string): Promise<OpenFile> {
    return new DiskFile(this, name, await open(await this.pathOf(name), 'r'))
  }

  async create(name: string): Promise<OpenFile> {
    const path = await this.pathOf(name)
    return new DiskFile(this, name, await this.withRoom(() => open(path, CREATE_FLAGS)))
  }

  async overwrite(name: string, bytes: Buffer): Promise<void> {
    await writeFile(await this.pathOf(name), bytes, {
      flag: constants.O_WRONLY | constants.O_CREAT,
    })
  }

  async rename(from: string, to: string): Promise<void> {
    const path = await this.pathOf(from)
    await this.withRoom(() => rename(path, join(this.path, to)))
  }

  async remove(name: string): Promise<void> {
    await rm(await this.pathOf(name), { force: true })
  }

  async flush(): Promise<void> {
    try {
      await flushPath(await this.pathOf('.'), 'r')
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

  async checkRoom(): Promise<number> {
    const disk = await statfs(await this.pathOf('.')).catch(() => undefined)
    // Some file systems give no size at all.
    if (!disk?.blocks) return Infinity
    const freeBytes = disk.bavail * disk.bsize
    return freeBytes - (await this.reserve.topUp(freeBytes))
  }

  async close(): Promise<void> {
    try {
      // Or other files would take the room that the next start needs.
      if (this.reserve.isSpent && (await this.isInPlace())) await this.reserve.fill()
    } finally {
      await this.unlock()
    }
  }

  /** If the disk is full, gives up the reserve and takes the step again. */
  async withRoom<T>(step: () => Promise<T>): Promise<T> {
    try {
      return await step()
    } catch (error) {
      if (!isOutOfRoom(error) || !(await this.isInPlace())) throw error
      this.timesFull++
      if (!(await this.reserve.spend())) throw error
      this.warn?.(
        `The disk of ${this.path} is full, and the store is using its reserve. Free some room.`,
      )
      return step()
    }
  }

  /** The lock moves with the folder, so another store may own what is now at its path. */
  private async pathOf(name: string): Promise<string> {
    if (await this.isInPlace()) return join(this.path, name)
    if (this.loss === undefined) {
      this.loss = new StorageLost(
        `The data folder ${this.path} was moved or removed while its store was running, so that store answers no more. Stop it, and start it where its folder is.`,
      )
      this.warn?.(this.loss.message)
    }
    throw this.loss
  }

  private async isInPlace(): Promise<boolean> {
    try {
      const { dev, ino } = await stat(this.path, { bigint: true })
      return dev === this.identity.dev && ino === this.identity.ino
    } catch (error) {
      if (GONE.has((error as NodeJS.ErrnoException).code ?? '')) return false
      throw error
    }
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
    private readonly folder: DiskFolder,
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

  write(position: number, chunks: readonly Buffer[]): Promise<void> {
    return this.folder.withRoom(() => this.writeAll(position, chunks))
  }

  private async writeAll(position: number, chunks: readonly Buffer[]): Promise<void> {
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
