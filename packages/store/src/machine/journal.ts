import type { EndReason, GrantChange } from '../observer.ts'
import type { ClaimRecord, StoredRecord } from '../records.ts'
import type { News } from './news.ts'

/** Something that changes many times in a batch, and is stored as it is at the end. */
export interface Draft {
  toRecord(): StoredRecord
}

interface Change {
  readonly key: string
  readonly record: StoredRecord | Draft | undefined
}

/** What is left to do for a batch once its commit has succeeded or failed. */
class Aftermath {
  readonly undos: (() => void)[] = []
  readonly onStored: (() => void)[] = []
}

/** A step that has done this much work leaves whatever can wait to a later one. */
const STEP_WORK = 1024

/**
 * What the machine has done and not yet stored: the writes, the news, and how to undo them.
 *
 * A step is one request or one round of upkeep. Steps collect in the open batch, while the batch
 * before it, the sealed one, may be on its way to the disk.
 */
export class Journal {
  /** The store's uptime, fixed for the step. */
  nowMs = 0
  /** What the step has cost: one for each record, KiB written, and connection to tell. */
  work = 0
  /** Told of each grant that begins or ends, once that is stored. */
  onGrantChange: ((change: GrantChange) => void) | undefined
  private news: News[] = []
  private changes: Change[] = []
  private open = new Aftermath()
  private sealed: { writes: ReadonlyMap<string, unknown>; aftermath: Aftermath } | undefined
  /** The keys of `changes` up to `indexedCount`. Filled on demand, as only reads ask. */
  private readonly changedKeys = new Set<string>()
  private indexedCount = 0
  private readonly stepStart = { changes: 0, undos: 0, onStored: 0 }

  get isStepFull(): boolean {
    return this.work >= STEP_WORK
  }

  get hasStepWritten(): boolean {
    return this.changes.length > this.stepStart.changes
  }

  get hasUnstoredWrites(): boolean {
    return this.changes.length > 0 || this.sealed !== undefined
  }

  beginStep(nowMs: number): void {
    this.nowMs = nowMs
    this.work = 0
    this.stepStart.changes = this.changes.length
    this.stepStart.undos = this.open.undos.length
    this.stepStart.onStored = this.open.onStored.length
  }

  write(key: string, record: Change['record'], undo: () => void, bytes = 0): void {
    this.changes.push({ key, record })
    this.open.undos.push(undo)
    this.work += 1 + (bytes >> 10)
  }

  onRollBack(undo: () => void): void {
    this.open.undos.push(undo)
  }

  onStored(action: () => void): void {
    this.open.onStored.push(action)
  }

  announce(news: News): void {
    this.news.push(news)
    this.work += 'audience' in news ? news.audience.length : 1
  }

  takeNews(): readonly News[] {
    const { news } = this
    if (news.length > 0) this.news = []
    return news
  }

  /** Does nothing for a claim that only waits. */
  noteGrant(record: ClaimRecord, endedBecause?: EndReason): void {
    const { onGrantChange } = this
    const { names, holder, clientId, user, token, sinceMs } = record
    if (onGrantChange === undefined || token === undefined) return
    const heldMs = Math.round(this.nowMs - sinceMs)
    this.onStored(() =>
      onGrantChange({ endedBecause, names, holder, clientId, user, token, heldMs }),
    )
  }

  /** Whether the record under this storage key may differ from the one on disk. */
  isUnstored(key: string): boolean {
    while (this.indexedCount < this.changes.length) {
      this.changedKeys.add(this.changes[this.indexedCount++]!.key)
    }
    return this.changedKeys.has(key) || (this.sealed?.writes.has(key) ?? false)
  }

  /** Closes the open batch, and returns the last write to each key. One with none is final. */
  seal(): Map<string, StoredRecord | undefined> | undefined {
    const { changes, open: aftermath } = this
    this.openBatch()
    if (changes.length === 0) return undefined
    const writes = new Map<string, StoredRecord | undefined>()
    for (const { key, record } of changes.reverse()) {
      if (writes.has(key)) continue
      writes.set(key, record && 'toRecord' in record ? record.toRecord() : record)
    }
    this.sealed = { writes, aftermath }
    return writes
  }

  /** Makes the sealed batch final. */
  finish(): void {
    const { onStored } = this.sealed!.aftermath
    this.sealed = undefined
    for (const action of onStored) action()
  }

  /** Undoes the open batch as well as the sealed one, on which it builds. */
  rollBack(): void {
    undo(this.open.undos, 0)
    undo(this.sealed?.aftermath.undos ?? [], 0)
    this.sealed = undefined
    this.openBatch()
  }

  rollBackStep(): void {
    undo(this.open.undos, this.stepStart.undos)
    this.open.onStored.length = this.stepStart.onStored
    this.changes.length = this.stepStart.changes
    this.indexedCount = Math.min(this.indexedCount, this.changes.length)
    this.news = []
  }

  private openBatch(): void {
    this.changes = []
    this.open = new Aftermath()
    if (this.changedKeys.size > 0) this.changedKeys.clear()
    this.indexedCount = 0
  }
}

function undo(undos: (() => void)[], keptCount: number): void {
  while (undos.length > keptCount) undos.pop()!()
}
