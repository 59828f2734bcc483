import { LeaseholdError, messageOf, systemRuntime, type Runtime } from '@leasehold/protocol'
import type { MetaRecord, StoredRecord } from '../../records.ts'
import { StorageLost, type Storage, type Writes } from '../storage.ts'
import { Body, HEADER_BYTES } from './blocks.ts'
import { Checkpointer } from './checkpointer.ts'
import { EndNote } from './end-note.ts'
import { FileSet } from './file-set.ts'
import type { Folder } from './folder.ts'
import { liveWrites } from './live-writes.ts'
import { OPENING_BYTES } from './open-log.ts'
import { Room } from './room.ts'
import { encodeWrites, keyOf, recordOf } from './writes.ts'

export interface LogOptions {
  runtime?: Runtime
  /** Told of failures that no call rejects with, and of a lack of room. None loses anything. */
  onError?: (error: Error) => void
  /**
   * Roughly how large the state is, if known. Removals take little room in the log, so this is how
   * a state that has shrunk gets its checkpoint.
   */
  estimateStateBytes?: () => number | undefined
  /** The least size of a log, and the least that a checkpoint must be able to save. */
  minLogBytes?: number
  /** Called before a store in format 1 is upgraded. If it throws, the store is left as it is. */
  beforeUpgrade?: (meta: MetaRecord) => void
}

const MIN_LOG_BYTES = 4 * 1024 * 1024
const MAX_ERASE_RETRY_MS = 500

/** Records in a checkpoint and the logs after it. See docs/storage.md. */
export class LogStorage implements Storage {
  private readonly minLogBytes: number
  private readonly checkpointer: Checkpointer
  private readonly endNote: EndNote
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
    this.checkpointer = new Checkpointer({
      files,
      room: new Room(folder, runtime, (message) => tell(options, message)),
      runtime,
      minLogBytes: this.minLogBytes,
      estimateStateBytes: () => options.estimateStateBytes?.(),
      report: (failure, cause) => this.report(failure, cause),
    })
  }

  /** Takes over the folder once it has resolved. A folder in format 1 is upgraded. */
  static async open(folder: Folder, options: LogOptions = {}): Promise<LogStorage> {
    const { runtime = systemRuntime } = options
    const files = await FileSet.open(folder, runtime, options.beforeUpgrade)
    return new LogStorage(folder, files, runtime, options)
  }

  async load(onRecord: (key: string, record: StoredRecord) => void): Promise<void> {
    await this.checkpointer.idle()
    let bytes = 0
    for await (const slice of liveWrites(this.folder, this.files.contents)) {
      for (const write of slice) {
        onRecord(keyOf(write), recordOf(write))
        bytes += write.end - write.start
      }
    }
    this.checkpointer.measured = { bytes }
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
    await this.checkpointer.admit(body.length, () => this.append(body))
  }

  stopping(): void {
    this.isStopping = true
    this.checkpointer.stopping()
    this.endWait?.()
  }

  close(): Promise<void> {
    this.closing ??= this.shutDown()
    return this.closing
  }

  private async shutDown(): Promise<void> {
    this.stopping()
    await this.checkpointer.idle()
    await this.endNote.stop()
    try {
      await this.files.close()
    } catch (cause) {
      this.report(`mark its log as closed: ${messageOf(cause)}`, cause)
    }
    await this.folder.close()
  }

  private async append(body: Body): Promise<void> {
    let log = this.files.openLog
    if (!log?.hasRoomFor(body)) {
      const usualBytes = Math.max(this.minLogBytes, Math.ceil(this.checkpointer.measured.bytes / 4))
      log = await this.files.beginLog(
        Math.max(usualBytes, OPENING_BYTES + HEADER_BYTES + body.length),
      )
    }
    await log.append(body, (attempt, error) => this.waitToErase(attempt, error))
    this.endNote.update(log.written)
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
    // The folder has told of that itself.
    if (cause instanceof StorageLost) return
    tell(this.options, `The store could not ${failure}.`, cause)
  }
}

export function tell({ onError }: LogOptions, message: string, cause?: unknown): void {
  try {
    onError?.(new LeaseholdError('STORAGE_FAILED', message, { cause }))
  } catch {
    // A failing listener must not stop the store, and there is nobody left to tell.
  }
}
