import { join } from 'node:path'
import { messageOf } from '@leasehold/protocol'
import type { Folder } from './folder.ts'

const WAY_OUT =
  'Move the folder away and restore a backup in its place (leasehold restore), or start with an empty folder once every lease has run out'

/** A file is not as the store left it. The message has no full stop, as others quote it. */
export class Damage extends Error {
  /** The message without the way out. */
  readonly finding: string

  constructor(folder: Folder, name: string, reason: string, wayOut = WAY_OUT) {
    const finding = `${join(folder.path, name)} is damaged: ${reason}`
    super(`${finding}. ${wayOut}`)
    this.finding = finding
  }
}

export function badBlock(folder: Folder, name: string, position: number): Damage {
  return new Damage(folder, name, `the block at byte ${position} does not match its checksum`)
}

/** The system's own error for a failed read names no file. */
export function unreadable(folder: Folder, name: string, error: unknown): Damage {
  return new Damage(folder, name, `it cannot be read (${messageOf(error)})`)
}
