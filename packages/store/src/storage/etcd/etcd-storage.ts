import { frame } from '../../frames.ts'
import type { RecordSet } from '../../record-set.ts'
import { META_KEY, type StoredRecord } from '../../records.ts'
import { Recovery } from '../../recovery.ts'
import { encodeWrite } from '../record-codec.ts'
import type { Storage, Writes } from '../storage.ts'
import { Blobs } from './blobs.ts'
import { COMMIT_OVERHEAD_BYTES, keyOf } from './layout.ts'
import { Refused } from './member.ts'
import { Snapshots, type SnapshotOptions } from './snapshots.ts'
import type { Term } from './term.ts'
import { anchorAt, Position, WarmCopy, type Anchor } from './warm-copy.ts'

const MAX_KEPT_COMMIT_BYTES = 256 * 1024

/**
 * Records in etcd, as a snapshot and a log of the commits since. A commit is one key however many
 * records it has, so etcd's limits on a transaction never cut one in two.
 */
export class EtcdStorage implements Storage {
  private readonly blobs: Blobs
  private readonly snapshots: Snapshots
  /** As of the last commit, for snapshots. */
  private records!: RecordSet
  private lastCommit = 0
  private anchor: Anchor | undefined
  /** Unknown at first. That also sets this term's snapshots apart from the last term's by number. */
  private lastCommitBytes = Infinity
  /** Once is enough, because nobody else can write during the term. */
  private reading: Promise<void> | undefined
  /** What was read, until it is given away or a commit outdates it. */
  private recovery: Recovery | undefined

  constructor(
    private readonly term: Term,
    options: SnapshotOptions,
    private readonly copy = new WarmCopy(term.members),
  ) {
    this.blobs = new Blobs(term)
    this.snapshots = new Snapshots(term, this.blobs, options)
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
    const bytes = frames.reduce((sum, { length }) => sum + length, COMMIT_OVERHEAD_BYTES)
    await this.snapshots.admit(bytes)
    if (this.snapshots.isDueBefore(bytes)) {
      await this.startSnapshot()
      await this.snapshots.admit(bytes)
    }
    await this.term.members.explain(this.append(frames, writes))
    this.lastCommitBytes = bytes
    this.snapshots.noteCommit(bytes, this.records)
  }

  confirm(): Promise<void> {
    return this.term.confirm()
  }

  async close(): Promise<void> {
    await this.term.resign()
    await this.snapshots.running
  }

  /** After the term, gives the copy what is known to be in etcd. It reads any later commit itself. */
  handBack(): void {
    if (this.anchor === undefined) return
    const position = new Position(Recovery.from(this.records))
    position.anchor = this.anchor
    position.lastCommit = position.snapshotNumber = this.lastCommit
    position.logBytes = this.snapshots.logBytes
    this.copy.resume(position)
  }

  /** It needs no fence. If a later term has added commits, this one can neither write nor answer. */
  private async read(): Promise<void> {
    const { recovery, lastCommit, logBytes, anchor } = await this.term.insist(() =>
      this.copy.take(),
    )
    this.records = recovery.copyRecords()
    this.lastCommit = lastCommit
    this.anchor = anchor
    this.snapshots.noteLoaded(logBytes, this.records)
    this.recovery = recovery
  }

  /** A snapshot's own commit stays in etcd, so a large one is first followed by one that changes nothing. */
  private async startSnapshot(): Promise<void> {
    if (this.lastCommitBytes > MAX_KEPT_COMMIT_BYTES) {
      // Not empty, since a follower tells one history from another by its last commit.
      const same = frame(encodeWrite(META_KEY, this.records.meta))
      await this.term.members.explain(this.append([same], new Map()))
      this.lastCommitBytes = 0
    }
    this.snapshots.start(this.lastCommit, this.records)
  }

  private async append(frames: Buffer[], writes: Writes): Promise<void> {
    const number = this.lastCommit + 1
    const { prefix } = this.term.members
    const key = keyOf(prefix, 'log', number)
    try {
      const value = await this.blobs.put(key, keyOf(prefix, 'log-part', number), () => frames)
      this.anchor = anchorAt(key, value)
    } catch (error) {
      // Only the next term can settle it: from then on the commit is there, or never will be.
      if (error instanceof Refused && error.mayYetApply)
        throw this.term.end('the outcome of a commit is unknown')
      throw error
    }
    this.lastCommit = number
    for (const [recordKey, record] of writes) this.records.place(recordKey, record)
  }
}
