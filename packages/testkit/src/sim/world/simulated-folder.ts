import type { Folder, OpenFile } from '@leasehold/store'
import { StoredFile, type Medium } from './medium.ts'

export interface WriteStep {
  readonly kind: 'write'
  readonly name: string
  readonly position: number
  readonly bytes: Buffer
}

export type Step = WriteStep | { readonly kind: 'read' | 'change' | 'flush'; readonly name: string }

export interface Failure {
  readonly error: Error
  /** How much of a write happens all the same. Above 0, another step happens whole. */
  readonly doneBytes: number
}

/** Decides how long each step takes, and whether it fails. */
export interface Drive {
  failureOf(step: Step): Failure | undefined
  /** Runs `finish` when the step ends, which after a power cut is never. */
  perform(step: Step, finish: () => void, failure: Failure | undefined): Promise<void>
  pause(): Promise<void>
}

/** A file system for the real log. A step shows at once, and is flushed when it ends. */
export class SimulatedFolder implements Folder {
  readonly path = '/simulated'

  constructor(
    private readonly medium: Medium,
    private readonly drive: Drive,
  ) {}

  async list(): Promise<string[]> {
    await this.run({ kind: 'read', name: '.' })
    return [...this.medium.files.keys()]
  }

  async openToRead(name: string): Promise<OpenFile> {
    await this.run({ kind: 'read', name })
    return this.handleFor(name)
  }

  async create(name: string): Promise<OpenFile> {
    await this.run({ kind: 'change', name }, () => {
      const existing = this.medium.files.get(name)
      if (existing) existing.change({ size: 0 })
      else this.medium.changeNames([name, new StoredFile()])
    })
    return this.handleFor(name)
  }

  overwrite(name: string, bytes: Buffer): Promise<void> {
    return this.run({ kind: 'change', name }, () => {
      if (!this.medium.files.has(name)) this.medium.changeNames([name, new StoredFile()])
      this.fileAt(name).change({ position: 0, bytes })
    })
  }

  rename(from: string, to: string): Promise<void> {
    return this.run({ kind: 'change', name: to }, () =>
      this.medium.changeNames([from, undefined], [to, this.fileAt(from)]),
    )
  }

  remove(name: string): Promise<void> {
    return this.run({ kind: 'change', name }, () => this.medium.changeNames([name, undefined]))
  }

  flush(): Promise<void> {
    return this.run({ kind: 'flush', name: '.' }, undefined, () => this.medium.flushNames())
  }

  flushFile(name: string): Promise<void> {
    return this.run({ kind: 'flush', name }, undefined, () => this.fileAt(name).flush())
  }

  checkRoom(): Promise<number> {
    return Promise.resolve(Infinity)
  }

  readLmdb(name: string): Iterable<[Buffer, Buffer]> {
    throw new Error(`${name} is not the marker, and the simulation has no LMDB`)
  }

  pause(): Promise<void> {
    return this.drive.pause()
  }

  close(): Promise<void> {
    return Promise.resolve()
  }

  private handleFor(name: string): OpenFile {
    const file = this.fileAt(name)
    const flush = (): void => file.flush()
    return {
      size: () => Promise.resolve(file.seen.length),
      read: async (position, length) => {
        await this.run({ kind: 'read', name })
        return Buffer.from(file.seen.subarray(position, position + length))
      },
      write: (position, chunks) => {
        const bytes = Buffer.concat(chunks)
        const begin = (doneBytes: number): void =>
          file.change({ position, bytes: bytes.subarray(0, doneBytes) })
        return this.run({ kind: 'write', name, position, bytes }, begin, flush)
      },
      resize: (size) => this.run({ kind: 'flush', name }, () => file.change({ size }), flush),
      close: () => Promise.resolve(),
    }
  }

  private async run(
    step: Step,
    begin?: (doneBytes: number) => void,
    flush?: () => void,
  ): Promise<void> {
    const failure = this.drive.failureOf(step)
    const doneBytes = failure?.doneBytes ?? Infinity
    if (doneBytes > 0) begin?.(doneBytes)
    await this.drive.perform(step, () => void (failure || flush?.()), failure)
    if (failure) throw failure.error
  }

  private fileAt(name: string): StoredFile {
    const file = this.medium.files.get(name)
    if (file === undefined) throw new Error(`${name} does not exist`)
    return file
  }
}
