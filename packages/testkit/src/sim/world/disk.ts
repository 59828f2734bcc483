import { isDeepStrictEqual } from 'node:util'
import { LogStorage, type Storage, type StoredRecord, type Writes } from '@leasehold/store'
import { digest } from '../flush.ts'
import type { History } from '../history.ts'
import type { Host } from './host.ts'
import { Medium, type Cut } from './medium.ts'
import type { Random } from './random.ts'
import type { Scheduler } from './scheduler.ts'
import { SimulatedFolder, type Failure, type Step, type WriteStep } from './simulated-folder.ts'

export const DISK_FAILURE = 'the simulated disk failed'

/** So small that a run has many logs and checkpoints. */
const MIN_LOG_BYTES = 16 * 1024
/** Of `maxCommitMs`. A commit that begins a log takes one append and up to 15 other steps. */
const SHARES = { append: 0.7, other: 0.02 }

/**
 * A device under the real log. It also keeps its own account of the records, from the appends that
 * it has flushed. That account goes into the history as the checkers' ground truth.
 */
export class Disk {
  maxCommitMs = 2
  /** At 1 the disk is full. Below that, any step may fail in any way, also an erasure. */
  failureChance = 0
  private medium = new Medium()
  private readonly records = new Map<string, StoredRecord>()
  private stalledUntilMs = 0
  /** The latest commit. Undefined while a store starts, when nothing fails. */
  private writes: Writes | undefined
  /** A commit that is neither flushed nor erased. */
  private inDoubt: { writes: Writes; step: WriteStep } | undefined

  constructor(
    private readonly scheduler: Scheduler,
    private readonly random: Random,
    private readonly history: History,
  ) {}

  storageFor(host: Host): Storage {
    const folder = new SimulatedFolder(this.medium, {
      failureOf: (step) => this.failureOf(step),
      perform: (step, finish, failure) => this.perform(host, step, finish, failure),
      pause: () => host.sleep(0),
    })
    const onError = ({ message }: Error): void => {
      if (message.includes(DISK_FAILURE)) this.history.note(message)
      else this.history.add({ kind: 'problem', text: `the log reported ${message}` })
    }
    const options = { runtime: host.runtime, minLogBytes: MIN_LOG_BYTES, onError }
    let log: LogStorage | undefined
    return {
      load: async (onRecord) => {
        log = await LogStorage.open(folder, options)
        await this.load(log, onRecord)
      },
      commit: (writes) => log!.commit((this.writes = writes)),
      stopping: () => log?.stopping(),
      close: async () => log?.close(),
    }
  }

  read(onRecord: (key: string, record: StoredRecord) => void): void {
    for (const [key, record] of this.records) onRecord(key, record)
  }

  /** No step that is under way, or begins meanwhile, ends in the next `durationMs`. */
  stall(durationMs: number): void {
    this.stalledUntilMs = Math.max(this.stalledUntilMs, this.scheduler.nowMs + durationMs)
  }

  get stallLeftMs(): number {
    return Math.max(0, this.stalledUntilMs - this.scheduler.nowMs)
  }

  /** A power cut. A commit in doubt has happened if every byte of it is left. */
  crash(): void {
    this.medium = this.medium.after(randomCut(this.random))
    if (this.inDoubt) {
      const { name, position, bytes } = this.inDoubt.step
      const left = this.medium.files.get(name)?.seen.subarray(position, position + bytes.length)
      if (left?.equals(bytes)) this.flush(this.inDoubt.writes)
    }
    this.inDoubt = this.writes = undefined
  }

  /** Enters a commit in the account. A cluster's storage has only that, and no files. */
  flush(writes: Writes): void {
    const flush = digest(writes, this.records)
    for (const [key, record] of writes) {
      if (record === undefined) this.records.delete(key)
      else this.records.set(key, record)
    }
    this.history.add({ kind: 'flush', ...flush })
  }

  private async load(log: Storage, onRecord: Parameters<Storage['load']>[0]): Promise<void> {
    const loaded = new Map<string, StoredRecord>()
    await log.load((key, record) => {
      loaded.set(key, record)
      onRecord(key, record)
    })
    for (const key of new Set([...loaded.keys(), ...this.records.keys()])) {
      if (isDeepStrictEqual(plain(loaded.get(key)), plain(this.records.get(key)))) continue
      this.history.add({ kind: 'problem', text: `the log did not give back ${key} as flushed` })
    }
  }

  private failureOf(step: Step): Failure | undefined {
    const { random, failureChance } = this
    if (failureChance === 0 || !this.writes || !random.chance(failureChance)) return undefined
    const length = step.kind === 'write' ? step.bytes.length : 1
    if (failureChance < 1 && random.chance(0.5)) {
      const doneBytes = random.pick([0, random.integer(0, length), length])
      return { error: diskError('EIO'), doneBytes }
    }
    if (step.kind !== 'write' || isErasure(step)) return undefined
    return {
      error: diskError('ENOSPC'),
      doneBytes: random.pick([0, random.integer(0, length - 1)]),
    }
  }

  private perform(host: Host, step: Step, finish: () => void, failure?: Failure): Promise<void> {
    // The block at the start of a log is no commit.
    const isLogWrite = step.kind === 'write' && step.name.endsWith('.log') && step.position > 0
    const commit = isLogWrite && !isErasure(step) ? { writes: this.writes!, step } : undefined
    this.inDoubt = commit ?? this.inDoubt
    const isLong = isLogWrite || (step.kind === 'write' && step.name.endsWith('.checkpoint'))
    const maxMs = this.maxCommitMs * (isLong ? SHARES.append : SHARES.other)
    return new Promise((resolve) => {
      const end = (): void => {
        if (host.isDead) return
        const stallMs = this.stallLeftMs
        if (stallMs > 0) return void this.scheduler.after(Math.max(stallMs, 0.001), end)
        finish()
        if (isLogWrite && !failure) this.inDoubt = undefined
        if (commit && !failure) this.flush(commit.writes)
        host.run(resolve)
      }
      this.scheduler.after(this.random.between(0.05, 1) * maxMs, end)
    })
  }
}

function isErasure({ bytes }: WriteStep): boolean {
  return bytes.every((byte) => byte === 0)
}

function diskError(code: string): Error {
  return Object.assign(new Error(`${code}: ${DISK_FAILURE}`), { code })
}

function randomCut(random: Random): Cut {
  return {
    keeps: () => random.chance(0.5),
    partsOf(length) {
      if (random.chance(0.4)) return [[0, length]]
      const edges = [0, random.integer(0, length), random.integer(0, length), length]
      edges.sort((a, b) => a - b)
      const parts = [0, 1, 2].map((index) => [edges[index]!, edges[index + 1]!] as const)
      return parts.filter(() => random.chance(0.5))
    },
  }
}

/** Without what storage does not keep: undefined fields, and the class of bytes. */
function plain(value: unknown): unknown {
  if (value instanceof Uint8Array) return new Uint8Array(value)
  if (Array.isArray(value)) return value.map(plain)
  if (typeof value !== 'object' || value === null) return value
  const fields = Object.entries(value).filter(([, field]) => field !== undefined)
  return Object.fromEntries(fields.map(([name, field]) => [name, plain(field)]))
}
