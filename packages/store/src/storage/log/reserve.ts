import { randomFill } from 'node:crypto'
import { stat, unlink, writeFile } from 'node:fs/promises'
import { promisify } from 'node:util'

export const RESERVE_FILE = 'reserve'
const RESERVE_BYTES = 1024 * 1024
const NO_ROOM = new Set(['ENOSPC', 'EDQUOT'])

export function isOutOfRoom(error: unknown): boolean {
  return NO_ROOM.has((error as NodeJS.ErrnoException).code ?? '')
}

/** A file that only holds room, so that the store can go on when its disk fills up. */
export class Reserve {
  /** Whether this run has given the room up, and not taken it back. */
  isSpent = false

  constructor(private readonly path: string) {}

  /** Makes the file whole, if that leaves as much room again. Returns the bytes that it took. */
  async topUp(freeBytes: number): Promise<number> {
    if (freeBytes < 2 * RESERVE_BYTES) return 0
    const size = (await stat(this.path).catch(() => undefined))?.size ?? 0
    if (size !== RESERVE_BYTES) await this.fill()
    return RESERVE_BYTES - size
  }

  /** Takes as much of its room as the disk has. */
  async fill(): Promise<void> {
    // Random, because a file system that compresses would keep no room for zeros.
    const bytes = await promisify(randomFill)(Buffer.allocUnsafe(RESERVE_BYTES))
    await writeFile(this.path, bytes as Buffer).catch(() => undefined)
    this.isSpent = false
  }

  /** False if there was nothing to give up. */
  async spend(): Promise<boolean> {
    try {
      await unlink(this.path)
    } catch {
      return false
    }
    this.isSpent = true
    return true
  }
}
