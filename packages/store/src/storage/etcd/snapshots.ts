import { frame } from '../../frames.ts'
import type { RecordSet } from '../../record-set.ts'
import { encodeWrite } from '../record-codec.ts'
import { StorageLost } from '../storage.ts'
import { foundBy } from './api.ts'
import type { Blobs } from './blobs.ts'
import { compactHistory } from './history.ts'
import { keyOf, KINDS, numberOf, spanOf } from './layout.ts'
import { Refused } from './member.ts'
import type { Room } from './room.ts'
import type { Term } from './term.ts'

export interface SnapshotOptions {
  /** Whether to compact etcd's history, which is shared with everything else in that etcd. */
  compact: boolean
  /** Told when a snapshot could not be taken. Commits go on, and it is tried again. */
  onError: (error: unknown) => void
  /** Told of the store's size. */
  room?: Room
}

const MIN_LOG_BYTES = 1024 * 1024
/** As shares of the store's size: the log that calls for a snapshot, and what may join it meanwhile. */
const LOG_SHARE = 1 / 2
const MEANWHILE_SHARE = 1 / 4
const RETRY_MS = 1000

/**
 * Replaces the log with a snapshot, beside the commits that follow it. At the worst moment etcd holds
 * two snapshots and both shares of log: 2.75 times the store. A late copy of any step is harmless.
 */
export class Snapshots {
  running: Promise<void> | undefined
  logBytes = 0
  private storeBytes = 0
  /** The store's size at the last snapshot. */
  private baseBytes = 0
  /** By how much that snapshot was larger than `RecordSet` reckoned. */
  private unreckonedBytes = 0
  /** How much more may be committed before the running snapshot has come further. */
  private creditBytes = 0
  private waiting: { bytes: number; resume: () => void } | undefined
  /** An earlier term or a failed attempt may have left keys behind. */
  private isTidy = false
  /** The last snapshot that may yet appear, so that its parts must stay. */
  private doubtfulNumber = 0
  private retryAtMs = 0

  constructor(
    private readonly term: Term,
    private readonly blobs: Blobs,
    private readonly options: SnapshotOptions,
  ) {}

  noteLoaded(logBytes: number, records: RecordSet): void {
    this.logBytes = logBytes
    this.measure(records)
    this.baseBytes = this.storeBytes
  }

  /** Holds a commit back while writers are outrunning a snapshot. */
  async admit(bytes: number): Promise<void> {
    if (this.running !== undefined && bytes > this.creditBytes)
      await new Promise<void>((resume) => (this.waiting = { bytes, resume }))
    this.creditBytes -= bytes
  }

  noteCommit(bytes: number, records: RecordSet): void {
    this.logBytes += bytes
    this.measure(records)
  }

  /** Whether a snapshot should start before a commit of this size. */
  isDueBefore(bytes: number): boolean {
    if (this.running !== undefined || performance.now() < this.retryAtMs) return false
    const gainBytes = this.logBytes + Math.max(this.baseBytes - this.storeBytes, 0)
    const dueBytes = Math.max(this.storeBytes * LOG_SHARE, MIN_LOG_BYTES)
    return gainBytes > MIN_LOG_BYTES / 2 && gainBytes + bytes > dueBytes
  }

  /** `records` are as of the commit with this number. */
  start(number: number, records: RecordSet): void {
    this.creditBytes = this.options.room?.spareBytes ?? MIN_LOG_BYTES
    this.running = this.take(number, records.clone(), this.logBytes)
      .catch((error: unknown) => {
        this.isTidy = false
        this.retryAtMs = performance.now() + RETRY_MS
        this.report(error)
      })
      .finally(() => {
        this.running = undefined
        this.addCredit(Infinity)
      })
  }

  private measure(records: RecordSet): void {
    this.storeBytes = records.bytes + this.unreckonedBytes
    this.options.room?.noteStore(this.storeBytes, records.keyAndValueBytes)
  }

  private async take(number: number, records: RecordSet, replacedBytes: number): Promise<void> {
    const { members } = this.term
    if (!this.isTidy) await members.explain(this.tidy(number))
    const bytes = await members.explain(this.write(number, records))
    this.logBytes -= replacedBytes
    this.unreckonedBytes = Math.max(bytes - records.bytes, 0)
    this.baseBytes = records.bytes + this.unreckonedBytes
    await members.explain(this.removeBefore(number))
  }

  /** Returns the size. The event loop is free after each part. */
  private async write(number: number, records: RecordSet): Promise<number> {
    const { prefix } = this.term.members
    let bytes = 0
    const onFrame = (length: number): void => {
      bytes += length
      this.addCredit(length * MEANWHILE_SHARE)
    }
    function* frames(): Generator<Buffer> {
      bytes = 0
      for (const [key, record] of records) {
        const framed = frame(encodeWrite(key, record))
        onFrame(framed.length)
        yield framed
      }
    }
    try {
      await this.blobs.put(
        keyOf(prefix, 'snapshot', number),
        keyOf(prefix, 'snapshot-part', number),
        frames,
      )
      return bytes
    } catch (error) {
      if (error instanceof Refused && error.mayYetApply) this.doubtfulNumber = number
      throw error
    }
  }

  /** Removes what unfinished snapshots before this one have left. */
  private async tidy(number: number): Promise<void> {
    const { term } = this
    const { prefix } = term.members
    const last = { sort_order: 'DESCEND', limit: 1, keys_only: true } as const
    const [found] = foundBy(
      await term.run({ range: { ...spanOf(prefix, 'snapshot', 0), ...last } }),
    )[0]!
    const newest = found ? numberOf(found) : 0
    const firstOrphan = Math.max(newest, this.doubtfulNumber) + 1
    if (firstOrphan < number)
      await term.run({ remove: spanOf(prefix, 'snapshot-part', firstOrphan, number) })
    await this.removeBefore(Math.max(newest, 1))
    this.isTidy = true
  }

  /** The commit of this number stays, so that a follower that has read no further can go on from it. */
  private async removeBefore(number: number): Promise<void> {
    const { term } = this
    let revision = 0
    for (const kind of KINDS) {
      const { header } = await term.run({ remove: spanOf(term.members.prefix, kind, 0, number) })
      revision = Number(header!.revision)
    }
    if (!this.options.compact) return
    await term
      .insist(() => compactHistory(term.members, revision))
      .catch((error: unknown) => this.report(error))
  }

  private addCredit(bytes: number): void {
    this.creditBytes += bytes
    if (this.waiting === undefined || this.waiting.bytes > this.creditBytes) return
    this.waiting.resume()
    this.waiting = undefined
  }

  private report(error: unknown): void {
    if (!(error instanceof StorageLost)) this.options.onError(error)
  }
}
