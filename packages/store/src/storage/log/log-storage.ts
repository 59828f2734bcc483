import { LeaseholdError, messageOf, systemRuntime, type Runtime } from '@leasehold/protocol'
import type { StoredRecord } from '../../records.ts'
import type { Storage, Writes } from '../storage.ts'
import { Body, HEADER_BYTES } from './blocks.ts'
import { Damage } from './damage.ts'
import { EndNote } from './end-note.ts'
import { FileSet } from './file-set.ts'
import type { Folder } from './folder.ts'
import { liveWrites } from './live-writes.ts'
import { filesOf } from './manifest.ts'
import { OPENING_BYTES } from './open-log.ts'
import { encodeWrites, keyOf, recordOf } from './writes.ts'

export interface LogOptions {
  runtime?: Runtime
  /** Told of failures that no call rejects with, such as a checkpoint's. None loses anything. */
  onError?: (error: Error) => void
  /**
   * Roughly how large the state is, if known. Removals take little room in the log, so this is how
   * a state that has shrunk gets its checkpoint.
   */
  estimateStateBytes?: () => number | undefined
  /** The least size of a log, and the least that a checkpoint must be able to save. */
  minLogBytes?: number
}

const MIN_LOG_BYTES = 4 * 1024 * 1024
/** A checkpoint is due once the files hold this many times the state besides the state itself. */
const SURPLUS_RATIO = 2
/** Every start begins a log, however little the one before holds. */
const MAX_LOGS = 32
/** A stop waits for a checkpoint of files up to this size, and abandons a larger one. */
const QUICK_CHECKPOINT_BYTES = 2 * MIN_LOG_BYTES
const FIRST_RETRY_MS = 1000
const MAX_RETRY_MS = 300_000
const MAX_ERASE_RETRY_MS = 500
const SAVE_THE_STATE =
  'Take a backup (leasehold backup) before the store stops, and restore it into a new folder'

/** Records in a checkpoint and the logs after it. See docs/storage.md. */
export class LogStorage implements Storage {
  private readonly minLogBytes: number
  /** The size of the live records at the last load or checkpoint, and the estimate at that time. */
  private measured: { bytes: number; estimate?: number }
  private checkpointing: Promise<void> | undefined
  /** While a checkpoint is under way, commits wait for it once the files are this large. */
  private maxFileBytes = Infinity
  private readonly endNote: EndNote
  private readonly abandon = new AbortController()
  private retry = { atMs: -Infinity, delayMs: FIRST_RETRY_MS }
  private isStopping = false
  private endWait: (() => void) | undefined
  private closing: Promise<void> | undefined

  private constructor(
    private readonly folder: Folder,
    private readonly files: FileSet,
    private readonly runtime: Runtime,
    private readonly options: LogOptions,
  ) {
    this.minLogBytes = options.minLogBytes ?? MIN_LOG_BYTES
    this.endNote = new EndNote(folder, runtime)
    this.measured = { bytes: files.contents.checkpoint?.bytes ?? 0 }
  }

  /** Takes over the folder once it has resolved. A folder in format 1 is upgraded. */
  static async open(folder: Folder, options: LogOptions = {}): Promise<LogStorage> {
    const { runtime = systemRuntime } = options
    return new LogStorage(folder, await FileSet.open(folder, runtime), runtime, options)
  }

  async load(onRecord: (key: string, record: StoredRecord) => void): Promise<void> {
    await this.checkpointing
    let bytes = 0
    for await (const slice of liveWrites(this.folder, this.files.contents)) {
      for (const write of slice) {
        onRecord(keyOf(write), recordOf(write))
        bytes += write.end - write.start
      }
    }
    this.measured = { bytes }
    // Not before, so that a damaged folder is left as it was found.
    await this.files.removeUnwanted()
  }

  async commit(writes: Writes): Promise<void> {
    const body = new Body()
    for (const slice of encodeWrites(writes)) {
      if (body.length > 0) await this.folder.pause()
      body.add(slice)
    }
    if (body.length === 0) return

    if (this.checkpointing && this.fileBytes > this.maxFileBytes) await this.checkpointing
    let log = this.files.openLog
    if (!log?.hasRoomFor(body)) {
      const usualBytes = Math.max(this.minLogBytes, Math.ceil(this.measured.bytes / 4))
      log = await this.files.beginLog(
        Math.max(usualBytes, OPENING_BYTES + HEADER_BYTES + body.length),
      )
    }
    await log.append(body, (attempt, error) => this.waitToErase(attempt, error))
    this.endNote.update(log.written)
    if (this.isCheckpointDue()) {
      this.checkpointing = this.checkpoint().finally(() => (this.checkpointing = undefined))
    }
  }

  stopping(): void {
    this.isStopping = true
    this.endWait?.()
  }

  close(): Promise<void> {
    this.closing ??= this.shutDown()
    return this.closing
  }

  private async shutDown(): Promise<void> {
    this.stopping()
    if (this.fileBytes > QUICK_CHECKPOINT_BYTES) this.abandon.abort()
    await this.checkpointing
    await this.endNote.stop()
    try {
      await this.files.close()
    } catch (cause) {
      this.report(`mark its log as closed: ${messageOf(cause)}`, cause)
    }
    await this.folder.close()
  }

  private get fileBytes(): number {
    return filesOf(this.files.contents).reduce((sum, { bytes }) => sum + bytes, 0)
  }

  private isCheckpointDue(): boolean {
    if (this.checkpointing || this.runtime.monotonicMs() < this.retry.atMs) return false
    const estimate = this.options.estimateStateBytes?.()
    this.measured.estimate ??= estimate
    const shrunkBytes = Math.max((this.measured.estimate ?? 0) - (estimate ?? Infinity), 0)
    const stateBytes = Math.max(this.measured.bytes - shrunkBytes, 0)
    return (
      this.fileBytes - stateBytes >= this.surplusFor(stateBytes) ||
      this.files.contents.logs.length > MAX_LOGS
    )
  }

  private surplusFor(stateBytes: number): number {
    return Math.max(this.minLogBytes, SURPLUS_RATIO * stateBytes)
  }

  private async checkpoint(): Promise<void> {
    const { signal } = this.abandon
    this.maxFileBytes = this.fileBytes + this.surplusFor(this.measured.bytes)
    try {
      const estimate = this.options.estimateStateBytes?.()
      this.measured = { bytes: await this.files.compact(signal), estimate }
      this.retry.delayMs = FIRST_RETRY_MS
    } catch (cause) {
      if (signal.aborted) return
      const { delayMs } = this.retry
      const atMs = this.runtime.monotonicMs() + delayMs
      this.retry = { atMs, delayMs: Math.min(2 * delayMs, MAX_RETRY_MS) }
      const reason =
        cause instanceof Damage ? `${cause.finding}. ${SAVE_THE_STATE}` : messageOf(cause)
      this.report(`write a checkpoint, so its log keeps growing: ${reason}`, cause)
    }
  }

  private waitToErase(attempt: number, cause: unknown): Promise<boolean> {
    if (this.isStopping) return Promise.resolve(false)
    if (attempt === 1) {
      const advice = 'It keeps trying, and changes wait meanwhile. Check its disk'
      this.report(`erase a failed commit from its log: ${messageOf(cause)}. ${advice}`, cause)
    }
    const delayMs = Math.min(2 ** attempt, MAX_ERASE_RETRY_MS)
    return new Promise((resolve) => {
      const cancel = this.runtime.setTimer(delayMs, () => resolve(true))
      this.endWait = () => {
        cancel()
        // One more attempt follows.
        resolve(true)
      }
    })
  }

  private report(failure: string, cause: unknown): void {
    const message = `The store could not ${failure}.`
    try {
      this.options.onError?.(new LeaseholdError('STORAGE_FAILED', message, { cause }))
    } catch {
      // A failing listener must not stop the store, and there is nobody left to tell.
    }
  }
}
