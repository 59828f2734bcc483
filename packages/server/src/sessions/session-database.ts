import { open as openFile, rename, rm, stat, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { flushFolder } from '@leasehold/store'
import { open, type RootDatabase } from 'lmdb'

/** A key with its text, or with nothing to remove it. */
export type Write = readonly [key: string, text: string | undefined]

const WRITES_PER_TURN = 1000
/** More than LMDB takes for a lock file and an empty database, with its largest pages. */
const ROOM_TO_OPEN_BYTES = 256 * 1024

/**
 * An LMDB file that this process has written from its first byte. LMDB trusts what it maps, and
 * damage even to its list of free pages can kill the process. So it is given no other file.
 */
export class SessionDatabase {
  private constructor(
    private readonly db: RootDatabase<string, string>,
    private readonly path: string,
    private fingerprint: string | undefined,
  ) {}

  /** Replaces the file. A failure or a power cut leaves the old one or the new one, whole. */
  static async create(path: string, records: readonly Write[]): Promise<SessionDatabase> {
    const draft = `${path}.new`
    try {
      await writeDraft(draft, records)
      await rename(draft, path)
      await rename(lockOf(draft), lockOf(path))
    } finally {
      await removeDraft(draft)
    }
    await flushFolder(dirname(path))
    const fingerprint = await fingerprintOf(path)
    const db = openLmdb(path)
    // The lock file is mapped too. Without a name it cannot be cut, and the folder has its own lock.
    await rm(lockOf(path)).catch(() => undefined)
    return new SessionDatabase(db, path, fingerprint)
  }

  /** False once another program has written, replaced or removed the file. */
  async isUntouched(): Promise<boolean> {
    const found = await fingerprintOf(this.path)
    return found !== undefined && found === this.fingerprint
  }

  /** One commit. Resolves once flushed. */
  async write(writes: readonly Write[]): Promise<void> {
    try {
      await commit(this.db, writes)
    } finally {
      this.fingerprint = await fingerprintOf(this.path)
    }
  }

  close(): Promise<void> {
    return this.db.close()
  }
}

async function writeDraft(draft: string, records: readonly Write[]): Promise<void> {
  // On a full disk, this fails with an error where LMDB would crash in opening.
  await writeFile(draft, Buffer.alloc(ROOM_TO_OPEN_BYTES))
  await removeDraft(draft)
  const db = openLmdb(draft, { noSync: true })
  try {
    for (let start = 0; start < records.length; start += WRITES_PER_TURN) {
      await commit(db, records.slice(start, start + WRITES_PER_TURN))
    }
  } finally {
    await db.close()
  }
  const file = await openFile(draft, 'r+')
  await file.sync().finally(() => file.close())
}

async function removeDraft(draft: string): Promise<void> {
  for (const path of [draft, lockOf(draft)]) await rm(path, { force: true })
}

function lockOf(path: string): string {
  return `${path}-lock`
}

function openLmdb(path: string, options?: { noSync: boolean }): RootDatabase<string, string> {
  return open<string, string>({
    path,
    noSubdir: true,
    encoding: 'string',
    // With this on, a write resolves before it is flushed.
    overlappingSync: false,
    // With this on, a failed commit also rejects a promise that nobody can handle.
    eventTurnBatching: false,
    ...options,
  })
}

async function commit(db: RootDatabase<string, string>, writes: readonly Write[]): Promise<void> {
  try {
    await db.batch(() => {
      for (const [key, text] of writes) {
        void (text === undefined ? db.remove(key) : db.put(key, text))
      }
    })
  } catch (error) {
    // The real cause comes as a second rejected promise, which must not go unhandled.
    await (error as { commitError?: Promise<never> }).commitError
    throw error
  }
}

async function fingerprintOf(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined)
  return found && `${found.ino} ${found.size} ${found.mtimeNs}`
}
