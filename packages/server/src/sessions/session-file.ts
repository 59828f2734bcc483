import { join, resolve } from 'node:path'
import { LeaseholdError, messageOf } from '@leasehold/protocol'
import { DamagedLmdbFile } from '@leasehold/store'
import { SessionDatabase, type Write } from './session-database.ts'
import {
  encodeSession,
  keyOf,
  readSessions,
  type Contents,
  type StoredSession,
} from './session-records.ts'

const WAY_OUT =
  'Delete that file and start again. It holds no keys or leases, but clients with a stored MQTT session must subscribe again'

/** Gives a session as it is when its write begins, or nothing to remove it. */
type Snapshot = () => StoredSession | undefined

/** MQTT sessions in an LMDB file of their own. The caller must hold the folder's lock. */
export class SessionFile {
  /** What the file held when it was opened. */
  readonly recovered: StoredSession[]
  /** All that the file should hold, from which it can be written anew. */
  private readonly records: Map<string, string>
  private database: SessionDatabase | undefined
  private readonly unsaved = new Map<string, { snapshot: Snapshot }>()
  /** For each session, the last of the unsaved changes that its client must wait for. */
  private readonly awaited = new Map<string, object>()
  private nextCommit: Promise<void> | undefined
  private idle: Promise<unknown> = Promise.resolve()

  private constructor(
    private readonly path: string,
    { sessions, records }: Contents,
  ) {
    this.recovered = sessions
    this.records = records
  }

  static async open(folder: string, onError: (error: Error) => void): Promise<SessionFile> {
    const path = join(resolve(folder), 'sessions.mdb')
    let file: SessionFile
    try {
      file = new SessionFile(path, readSessions(path))
    } catch (cause) {
      const message =
        cause instanceof DamagedLmdbFile
          ? `${cause.message}. ${WAY_OUT}.`
          : `Cannot use the MQTT sessions in ${path}: ${messageOf(cause)}.`
      throw new LeaseholdError('STORAGE_FAILED', message, { cause })
    }
    // A full disk must not stop the start. The next commit tries again.
    await file.commit().catch(onError)
    return file
  }

  /** Resolves once flushed. If it fails, the change goes with the next commit. */
  save(clientId: string, snapshot: Snapshot): Promise<void> {
    this.awaited.set(clientId, {})
    return this.saveDeadline(clientId, snapshot)
  }

  /** Like `save`, for a change to `endsAt` alone, which is confirmed to nobody. */
  saveDeadline(clientId: string, snapshot: Snapshot): Promise<void> {
    this.unsaved.set(clientId, { snapshot })
    if (this.nextCommit === undefined) {
      this.nextCommit = this.idle.then(() => this.commit())
      this.idle = this.nextCommit.catch(() => undefined)
    }
    return this.nextCommit
  }

  /** Whether a `save` of this session has yet to reach the disk. */
  isBehind(clientId: string): boolean {
    return this.awaited.has(clientId)
  }

  async close(): Promise<void> {
    await this.idle
    await this.database?.close()
  }

  private async commit(): Promise<void> {
    this.nextCommit = undefined
    const [changes, awaited] = [[...this.unsaved], [...this.awaited]]
    const writes = changes.map(([clientId, { snapshot }]): Write => {
      const session = snapshot()
      return [keyOf(clientId), session && encodeSession(session)]
    })
    try {
      await this.write(writes)
    } catch (cause) {
      const message = `Cannot save MQTT sessions to ${this.path}: ${messageOf(cause)}.`
      throw new LeaseholdError('STORAGE_FAILED', message, { cause })
    }
    deleteUnchanged(this.unsaved, changes)
    deleteUnchanged(this.awaited, awaited)
  }

  private async write(writes: readonly Write[]): Promise<void> {
    for (const [key, text] of writes) {
      if (text === undefined) this.records.delete(key)
      else this.records.set(key, text)
    }
    const { database } = this
    if (await database?.isUntouched()) return database!.write(writes)
    this.database = undefined
    await database?.close()
    this.database = await SessionDatabase.create(this.path, [...this.records])
  }
}

function deleteUnchanged<Value>(map: Map<string, Value>, earlier: [string, Value][]): void {
  for (const [key, value] of earlier) if (map.get(key) === value) map.delete(key)
}
