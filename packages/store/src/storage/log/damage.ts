import { join } from 'node:path'
import type { Folder } from './folder.ts'

const WAY_OUT =
  'Move the folder away and restore a backup in its place (leasehold restore), or start with an empty folder once every lease has run out'

/** A file is not as the store left it. The message has no full stop, as others quote it. */
export class Damage extends Error {
  constructor(folder: Folder, name: string, reason: string) {
    super(`${join(folder.path, name)} is damaged: ${reason}. ${WAY_OUT}`)
  }
}
