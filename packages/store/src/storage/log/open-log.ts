import { messageOf } from '@leasehold/protocol'
import { StorageLost } from '../storage.ts'
import { Body, HEADER_BYTES } from './blocks.ts'
import type { Folder, OpenFile } from './folder.ts'
import type { DataFile } from './manifest.ts'
import { encodeWrites } from './writes.ts'

/** After one of these, the file holds what it is seen to hold. After others, nobody knows. */
const REFUSALS = new Set(['ENOSPC', 'EDQUOT', 'EFBIG', 'EROFS'])
const ZEROS = Buffer.alloc(64 * 1024)

/**
 * A log begins with a block that changes nothing, the removal of the empty key. Without it, a log
 * that has been wiped or swapped for another would pass for one whose first commit was torn.
 */
const OPENING = new Body()
for (const slice of encodeWrites([['', undefined]])) OPENING.add(slice)
export const OPENING_BYTES = HEADER_BYTES + OPENING.length

/** Waits before another attempt. False means that there is to be none: the store is stopping. */
export type Wait = (attempt: number, error: unknown) => Promise<boolean>

/** The log that takes commits. It has its full size from the start, and zeros after its end. */
export class OpenLog {
  private end = OPENING_BYTES

  private constructor(
    private readonly file: OpenFile,
    readonly declared: DataFile,
  ) {}

  static async create(folder: Folder, declared: DataFile): Promise<OpenLog> {
    const file = await folder.create(declared.name)
    try {
      await file.resize(declared.bytes)
      await file.write(0, OPENING.toBlock(declared.salt, 0))
      await folder.flush()
      return new OpenLog(file, declared)
    } catch (error) {
      await file.close()
      throw error
    }
  }

  /** The part that holds commits. */
  get written(): DataFile {
    return { ...this.declared, bytes: this.end }
  }

  hasRoomFor(body: Body): boolean {
    return this.end + HEADER_BYTES + body.length <= this.declared.bytes
  }

  /** If it rejects with anything but `StorageLost`, no trace of the block is on the disk. */
  async append(body: Body, wait: Wait): Promise<void> {
    const length = HEADER_BYTES + body.length
    try {
      await this.file.write(this.end, body.toBlock(this.declared.salt, this.end))
    } catch (error) {
      await this.erase(await this.bytesLeftBy(error, length), wait)
      throw error
    }
    this.end += length
  }

  /** Cuts off the zeros. Only once the manifest no longer declares them. */
  trim(): Promise<void> {
    return this.file.resize(this.end)
  }

  close(): Promise<void> {
    return this.file.close()
  }

  /** A full disk would refuse zeros too, where it has refused the block. */
  private async bytesLeftBy(error: unknown, length: number): Promise<number> {
    if (!REFUSALS.has((error as NodeJS.ErrnoException).code ?? '')) return length
    try {
      for (let end = length; end > 0; end -= ZEROS.length) {
        const start = Math.max(end - ZEROS.length, 0)
        const bytes = await this.file.read(this.end + start, end - start)
        if (!isZeros(bytes)) return start + bytes.findLastIndex((byte) => byte !== 0) + 1
      }
      return 0
    } catch {
      return length
    }
  }

  /** A block whose write failed may be whole, and would come back at the next start. */
  private async erase(length: number, wait: Wait): Promise<void> {
    if (length === 0) return
    const zeros: Buffer[] = []
    for (let rest = length; rest > 0; rest -= ZEROS.length) zeros.push(ZEROS.subarray(0, rest))
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.file.write(this.end, zeros)
      } catch (error) {
        if (await wait(attempt, error)) continue
        throw new StorageLost(
          `The store stopped while its disk was failing, so its last change may or may not be saved: ${messageOf(error)}.`,
        )
      }
    }
  }
}

export function isZeros(bytes: Buffer): boolean {
  for (let start = 0; start < bytes.length; start += ZEROS.length) {
    const part = bytes.subarray(start, start + ZEROS.length)
    if (!part.equals(ZEROS.subarray(0, part.length))) return false
  }
  return true
}
