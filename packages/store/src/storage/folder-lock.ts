import { closeSync, constants, fstatSync } from 'node:fs'
import { access, readFile, rm, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf } from '@leasehold/protocol'
import { open } from 'lmdb'
import { tryFlock } from './flock.ts'
import { DamagedLmdbFile, readLmdbFile } from './lmdb-file.ts'

type Unlock = () => Promise<void>

/** More than LMDB takes for a lock file and an empty database, with its largest pages. */
const ROOM_TO_OPEN_BYTES = 256 * 1024

/**
 * Claims a folder for this store, and returns the way to give it up. The kernel drops both of the
 * locks when the process dies, and neither is part of a copy of the folder.
 */
export async function lockFolder(folder: string): Promise<Unlock> {
  await access(folder, constants.R_OK | constants.W_OK)
  const unlockFolder = await lockFolderItself(folder)
  try {
    const unlockFile = await lockOwnerFile(join(folder, 'owner.mdb'))
    return () => unlockFile().finally(unlockFolder)
  } catch (error) {
    await unlockFolder()
    throw error
  }
}

/** This lock holds whatever is done to the files in the folder. */
async function lockFolderItself(folder: string): Promise<Unlock> {
  const unlocked: Unlock = () => Promise.resolve()
  // There the lock on the owner file has no weakness to make up for.
  if (process.platform === 'win32') return unlocked
  let descriptor: number | undefined
  try {
    descriptor = await tryFlock(folder)
  } catch (error) {
    process.emitWarning(
      `Cannot lock ${folder} with flock: ${messageOf(error)}. If this process reads or copies the files there, a second store can start on them. Install flock (util-linux or BusyBox).`,
    )
    return unlocked
  }
  // Only for the message, so a full disk must not stop the start.
  const pidFile = join(folder, 'owner.pid')
  if (descriptor === undefined) throw inUse(await readFile(pidFile, 'utf8').catch(() => ''))
  await writeFile(pidFile, `${process.pid}\n`).catch(() => undefined)

  let unlocking: Promise<void> | undefined
  const unlock = async (): Promise<void> => {
    // If the folder has been moved, the file at that path is another store's.
    const [locked, found] = [fstatSync(descriptor), await stat(folder).catch(() => undefined)]
    if (found?.dev === locked.dev && found.ino === locked.ino)
      await rm(pidFile).catch(() => undefined)
    closeSync(descriptor)
  }
  // Once only: by a second call, the descriptor's number may be another file's.
  return () => (unlocking ??= unlock())
}

/**
 * The only lock that release 0.1.0 knows. LMDB ties each reader to a POSIX lock, so the owner is
 * whoever has a read transaction open on an empty database. It is not enough alone: a process
 * loses a POSIX lock when it closes any descriptor of the file, as it does in copying the folder.
 */
async function lockOwnerFile(path: string): Promise<Unlock> {
  // The readers are listed in owner.mdb-lock, which LMDB itself makes anew when nobody holds it.
  if (await isDamaged(path)) await rm(path)
  if ((await isBlank(path)) || (await isBlank(`${path}-lock`))) await proveRoom(`${path}.room`)
  const db = open({ path, noSubdir: true, overlappingSync: false })
  try {
    // Inside a write transaction, so that two stores starting together take turns.
    const reader = db.transactionSync(() => {
      db.readerCheck()
      const owner = /^\s*(\d+)\s+[0-9a-f]+\s+\d+\s*$/m.exec(db.readerList())?.[1]
      if (owner !== undefined) throw inUse(owner)
      return db.useReadTransaction()
    })
    return async () => {
      reader.done()
      db.resetReadTxn()
      await db.close()
    }
  } catch (error) {
    await db.close()
    throw error
  }
}

async function isBlank(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined)
  return !found?.size || !found.blocks
}

/** On a full disk this fails with an error, where LMDB would crash on a page that it has mapped. */
async function proveRoom(path: string): Promise<void> {
  try {
    await writeFile(path, Buffer.alloc(ROOM_TO_OPEN_BYTES))
  } finally {
    await rm(path, { force: true })
  }
}

/** Nothing is ever committed to the owner file, so it is two pages that differ in their number. */
async function isDamaged(path: string): Promise<boolean> {
  try {
    if ([...readLmdbFile(path)].length > 0) return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false
    if (error instanceof DamagedLmdbFile) return true
    throw error
  }
  const bytes = await readFile(path)
  const half = bytes.length >> 1
  return !bytes.subarray(1, half).equals(bytes.subarray(half + 1))
}

function inUse(pid: string): Error {
  const who = /^\d+\n?$/.test(pid) ? ` (process ${pid.trim()})` : ''
  return new Error(`another store${who} is using it`)
}
