import type { Runtime } from '@leasehold/protocol'
import { writeCheckpoint } from './checkpoint.ts'
import { END_NOTE } from './end-note.ts'
import type { Folder } from './folder.ts'
import { liveWrites, type OnProgress } from './live-writes.ts'
import {
  dataFileName,
  filesOf,
  writeManifest,
  type Contents,
  type DataFile,
  type Manifest,
} from './manifest.ts'
import { OpenLog } from './open-log.ts'
import { recoverFiles, type RecoveredFiles } from './recover-files.ts'
import type { BeforeUpgrade } from './upgrade.ts'
import { joinWrites } from './writes.ts'

/**
 * The files of a store, and the steps from one manifest to the next. A file is flushed before a
 * manifest lists it, and removed only after a flushed manifest has left it out.
 */
export class FileSet {
  private checkpoint: DataFile | undefined
  private logs: readonly DataFile[]
  private log: OpenLog | undefined
  private lastNumber: number
  /** Whether a manifest of this run may have left the end of a log open. */
  private isUnsealed = false
  /** A manifest failed to be written, so the disk may hold either it or the one before. */
  private isInDoubt = false
  /** To be removed once the next manifest is flushed. */
  private readonly unwanted: string[]
  private publishing: Promise<unknown> = Promise.resolve()

  private constructor(
    private readonly folder: Folder,
    private readonly runtime: Runtime,
    recovered: RecoveredFiles,
  ) {
    this.checkpoint = recovered.contents.checkpoint
    this.logs = recovered.contents.logs
    this.lastNumber = recovered.lastNumber
    this.unwanted = [...recovered.unlisted]
  }

  static async open(
    folder: Folder,
    runtime: Runtime,
    beforeUpgrade?: BeforeUpgrade,
  ): Promise<FileSet> {
    return new FileSet(folder, runtime, await recoverFiles(folder, newSalt(runtime), beforeUpgrade))
  }

  get openLog(): OpenLog | undefined {
    return this.log
  }

  /** All that has been committed. */
  get contents(): Contents {
    const { checkpoint, logs, log } = this
    return { checkpoint, logs: log ? [...logs, log.written] : logs }
  }

  get bytes(): number {
    return filesOf(this.contents).reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** Not while a commit is under way. The next one needs `beginLog`. */
  private async endLog(): Promise<void> {
    const { log } = this
    this.logs = this.contents.logs
    this.log = undefined
    await log?.close()
  }

  async beginLog(bytes: number): Promise<OpenLog> {
    await this.endLog()
    const name = dataFileName(++this.lastNumber, 'log')
    const log = await this.make(name, (file) => OpenLog.create(this.folder, { ...file, bytes }))
    await this.inTurn(async () => {
      try {
        await this.publish({ openLog: log.declared })
      } catch (error) {
        this.unwanted.push(name)
        await log.close()
        throw error
      }
      this.log = log
    })
    return log
  }

  /**
   * Merges the checkpoint and all logs so far into a checkpoint, and returns its size. It must
   * begin between two commits, and later ones go on meanwhile.
   */
  async compact(onProgress: OnProgress): Promise<number> {
    const merged = this.contents
    const name = dataFileName(++this.lastNumber, 'checkpoint')
    await this.endLog()
    const checkpoint = await this.make(name, (file) =>
      writeCheckpoint(this.folder, file, this.slicesOf(merged, onProgress)),
    )
    await this.inTurn(async () => {
      try {
        await this.publish({ checkpoint, logs: this.logs.slice(merged.logs.length) })
      } catch (error) {
        this.unwanted.push(name)
        throw error
      }
      this.checkpoint = checkpoint
      this.logs = this.logs.slice(merged.logs.length)
    })
    // Out of turn, since removing a large file can be slow and a commit may need a log.
    for (const file of filesOf(merged)) await this.discard(file.name)
    return checkpoint.bytes
  }

  /** Records where the last log ends, so that the next start can tell damage from a torn commit. */
  async close(): Promise<void> {
    const { log } = this
    try {
      if (!this.isUnsealed) return
      await this.publish({ ...this.contents, openLog: undefined })
      await this.discard(END_NOTE)
      await log?.trim()
    } finally {
      await log?.close()
    }
  }

  /** Frees the room of files that no manifest on the disk lists. */
  async removeUnwanted(): Promise<void> {
    if (this.isInDoubt) return
    for (const name of this.unwanted.splice(0)) await this.discard(name)
  }

  private async *slicesOf(contents: Contents, onProgress: OnProgress): AsyncIterable<Buffer> {
    for await (const slice of liveWrites(this.folder, contents, onProgress)) yield joinWrites(slice)
  }

  private async make<T>(
    name: string,
    fill: (file: Omit<DataFile, 'bytes'>) => Promise<T>,
  ): Promise<T> {
    // First, or a failing disk would collect a file for each attempt.
    if (this.isInDoubt) await this.inTurn(() => this.publish({}))
    try {
      return await fill({ name, salt: newSalt(this.runtime) })
    } catch (error) {
      await this.discard(name)
      throw error
    }
  }

  /** A commit and a checkpoint may both need a manifest, and each must include the other's. */
  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.publishing.then(step)
    this.publishing = done.catch(() => undefined)
    return done
  }

  private async publish(change: Partial<Manifest>): Promise<void> {
    const { checkpoint, logs, log } = this
    const manifest = { checkpoint, logs, openLog: log?.declared, ...change }
    this.isUnsealed = true
    try {
      await writeManifest(this.folder, manifest)
    } catch (error) {
      this.isInDoubt = true
      throw error
    }
    this.isInDoubt = false
    this.isUnsealed = manifest.openLog !== undefined
    await this.removeUnwanted()
  }

  private async discard(name: string): Promise<void> {
    // If it stays, it only takes room until the next start.
    await this.folder.remove(name).catch(() => undefined)
  }
}

function newSalt(runtime: Runtime): number {
  return Number.parseInt(runtime.randomId().slice(-8), 16)
}
