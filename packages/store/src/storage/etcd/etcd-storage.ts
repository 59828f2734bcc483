import { frame } from '../../frames.ts'
import type { RecordSet } from '../../record-set.ts'
import type { StoredRecord } from '../../records.ts'
import type { Recovery } from '../../recovery.ts'
import { encodeWrite } from '../record-codec.ts'
import { StorageLost, type Storage, type Writes } from '../storage.ts'
import { Blobs } from './blobs.ts'
import { COMMIT_OVERHEAD_BYTES, keyOf, KINDS, spanOf } from './layout.ts'
import { Refused } from './member.ts'
import type { Term } from './term.ts'
import { WarmCopy } from './warm-copy.ts'

export interface EtcdStorageOptions {
  /** Whether to compact etcd's history, which is shared with everything else in that etcd. */
  compact: boolean
  /** Told when a snapshot could not be taken. Commits go on, and it is tried again. */
  onError: (error: unknown) => void
}

const MIN_LOG_BYTES = 1024 * 1024

/**
 * Records in etcd, as a snapshot and a log of the commits since. A commit is one key however many
 * records it has, so etcd's limits on a transaction never cut one in two.
 */
export class EtcdStorage implements Storage {
  private readonly blobs: Blobs
  private readonly prefix: string
  /** As of the last commit, for snapshots. */
  private records!: RecordSet
  private lastCommit = 0
  private logBytes = 0
  /** Once is enough, because nobody else can write during the term. */
  private reading: Promise<void> | undefined
  /** What was read, until it is given away or a commit outdates it. */
  private recovery: Recovery | undefined
  private snapshotting: Promise<void> | undefined

  constructor(
    private readonly term: Term,
    private readonly options: EtcdStorageOptions,
    private readonly copy = new WarmCopy(term.members),
  ) {
    this.blobs = new Blobs(term)
    this.prefix = term.members.prefix
  }

  async load(onRecord: (key: string, record: StoredRecord) => void): Promise<void> {
    await (this.reading ??= this.read())
    for (const [key, record] of this.records) onRecord(key, record)
  }

  async recover(): Promise<Recovery | undefined> {
    await (this.reading ??= this.read())
    const { recovery } = this
    this.recovery = undefined
    return recovery
  }

  async commit(writes: Writes): Promise<void> {
    // Unread, the log would be written over from its start.
    await this.recover()
    const frames = Array.from(writes, ([key, record]) => frame(encodeWrite(key, record)))
    await this.append(this.lastCommit + 1, frames)
    this.lastCommit++
    for (const [key, record] of writes) this.records.place(key, record)
    this.logBytes += frames.reduce((sum, { length }) => sum + length, COMMIT_OVERHEAD_BYTES)
    // In proportion to the state, so that snapshots at most double what is written.
    if (this.logBytes > Math.max(this.records.bytes, MIN_LOG_BYTES)) this.startSnapshot()
  }

  confirm(): Promise<void> {
    return this.term.confirm()
  }

  async close(): Promise<void> {
    await this.term.resign()
    await this.snapshotting
  }

  /** It needs no fence. If a later term has added commits, this one can neither write nor answer. */
  private async read(): Promise<void> {
    const { recovery, lastCommit, logBytes } = await this.term.insist(() => this.copy.take())
    this.records = recovery.copyRecords()
    this.lastCommit = lastCommit
    this.logBytes = logBytes
    this.recovery = recovery
  }

  private async append(number: number, frames: Buffer[]): Promise<void> {
    const key = keyOf(this.prefix, 'log', number)
    for (;;) {
      try {
        const value = await this.blobs.stage(frames, keyOf(this.prefix, 'log-part', number))
        await this.term
          .run({ put: { key: Buffer.from(key), value } })
          .catch((error: unknown) => this.settle(key, error))
        return
      } catch (error) {
        if (!this.blobs.shrinkAfter(error)) throw error
      }
    }
  }

  /** A full etcd can apply a transaction and still answer with an error. Throws unless it did. */
  private async settle(key: string, error: unknown): Promise<void> {
    if (!(error instanceof Refused)) throw error
    const isStored = await this.term.has(key).catch(() => undefined)
    if (isStored) return
    if (isStored === false && !error.mayYetApply) throw error
    // Only the next term can settle it: from then on the commit is there, or never will be.
    throw this.term.end('the outcome of a commit is unknown')
  }

  private startSnapshot(): void {
    this.snapshotting ??= this.snapshot(this.lastCommit, this.records.clone())
      .catch((error: unknown) => {
        if (!(error instanceof StorageLost) && !this.blobs.shrinkAfter(error))
          this.options.onError(error)
      })
      .finally(() => (this.snapshotting = undefined))
  }

  /** Beside the commits that follow it. A late copy of any step is harmless. */
  private async snapshot(number: number, records: RecordSet): Promise<void> {
    const { term, prefix } = this
    this.logBytes = 0
    function* frames(): Generator<Buffer> {
      for (const [key, record] of records) yield frame(encodeWrite(key, record))
    }
    const value = await this.blobs.stage(frames(), keyOf(prefix, 'snapshot-part', number))
    await term.run({ put: { key: Buffer.from(keyOf(prefix, 'snapshot', number)), value } })
    // The snapshot's own commit stays, so that a follower that has read no further can go on from it.
    for (const kind of KINDS) await term.run({ remove: spanOf(prefix, kind, 0, number) })
    if (this.options.compact) await this.compact(term.members.revision)
  }

  private async compact(revision: number): Promise<void> {
    try {
      await this.term.insist(() => this.term.members.write('KV/Compact', { revision }))
    } catch (error) {
      if (!String(error).includes('has been compacted')) throw error
    }
  }
}
