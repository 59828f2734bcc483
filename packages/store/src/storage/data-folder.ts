import { mkdir } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { hasCode, LeaseholdError, messageOf } from '@leasehold/protocol'
import { flushFolder } from '../flush-folder.ts'
import { lockFolder } from './folder-lock.ts'
import { DiskFolder } from './log/disk-folder.ts'
import { LogStorage, tell, type LogOptions } from './log/log-storage.ts'

/** The storage in a folder, which no other store may open meanwhile. */
export async function openDataFolder(
  dataDir: string,
  options: LogOptions = {},
): Promise<LogStorage> {
  const path = resolve(dataDir)
  let unlock: (() => Promise<void>) | undefined
  try {
    // Private, because the files hold claim ids.
    const firstMade = await mkdir(path, { recursive: true, mode: 0o700 })
    unlock = await lockFolder(path)
    for (let made = path; made.startsWith(firstMade ?? path); made = dirname(made)) {
      await flushFolder(dirname(made))
      if (made === dirname(made)) break
    }
    const folder = new DiskFolder(path, unlock, (message) => tell(options, message))
    return await LogStorage.open(folder, options)
  } catch (cause) {
    await unlock?.()
    if (hasCode(cause, 'UNSUPPORTED')) throw cause
    const message = `Cannot use the data folder ${path}: ${explain(cause)}.`
    throw new LeaseholdError('STORAGE_FAILED', message, { cause })
  }
}

function explain(error: unknown): string {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EEXIST':
    case 'ENOTDIR':
      return 'a file is in its place'
    case 'EACCES':
    case 'EPERM':
      return 'this user may not write there'
    case 'ENOSPC':
      return 'its disk is full'
    case 'EROFS':
      return 'the file system is read-only'
    default:
      return messageOf(error)
  }
}
