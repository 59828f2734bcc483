import { messageOf, type Runtime } from '@leasehold/protocol'
import { Damage } from './damage.ts'
import type { FileSet } from './file-set.ts'
import { Pace } from './pace.ts'
import type { Room } from './room.ts'

/** A checkpoint is due once the files hold this many times the state besides the state itself. */
const SURPLUS_RATIO = 2
/** However short the room, a checkpoint must save this share of the state and of the least log. */
const LEAST_SAVING = 1 / 16
/** What commits may take of the room that a checkpoint leaves. The state's size is an estimate. */
const SPARE_SHARE = 0.5
/** Every start begins a log, however little the one before holds. */
const MAX_LOGS = 32
/** A stop waits for a checkpoint of files up to this size, and abandons a larger one. */
const QUICK_CHECKPOINT_BYTES = 8 * 1024 * 1024
const FIRST_RETRY_MS = 1000
const MAX_RETRY_MS = 60_000
const SAVE_THE_STATE =
  'Take a backup (leasehold backup) before the store stops, and restore it into a new folder'

interface Context {
  readonly files: FileSet
  readonly room: Room
  readonly runtime: Runtime
  readonly minLogBytes: number
  estimateStateBytes(): number | undefined
  report(failure: string, cause: unknown): void
}

/** Decides when to write a checkpoint, and keeps commits from outrunning it. */
export class Checkpointer {
  /** The size of the live records at the last load or checkpoint, and the estimate at that time. */
  measured: { bytes: number; estimate?: number }
  private running: { pace: Pace; done: Promise<void> } | undefined
  private isCommitting = false
  private isStopping = false
  private readonly abandon = new AbortController()
  /** Set during the pause after a failure. */
  private cancelRetry: (() => void) | undefined
  private retryMs = FIRST_RETRY_MS

  constructor(private readonly context: Context) {
    this.measured = { bytes: context.files.contents.checkpoint?.bytes ?? 0 }
  }

  /** Runs a commit of about `bytes` once it may go ahead. A checkpoint never begins inside one. */
  async admit(bytes: number, commit: () => Promise<void>): Promise<void> {
    const { files, room } = this.context
    this.isCommitting = true
    try {
      if (!this.running && room.isStale) await room.look(files.bytes)
      room.warnIfShortFor(this.stateBytes)
      // Afterwards may be too late, if this commit takes the room for it.
      if (this.isRoomRunningOut(bytes)) this.start()
      if (this.running) await this.running.pace.admit(files.bytes, bytes)
      await commit()
    } finally {
      this.isCommitting = false
      this.startIfDue()
    }
  }

  stopping(): void {
    this.isStopping = true
    this.cancelRetry?.()
    if (this.context.files.bytes <= QUICK_CHECKPOINT_BYTES) return
    this.abandon.abort()
    this.running?.pace.end()
  }

  /** Resolves once no checkpoint is under way. */
  async idle(): Promise<void> {
    await this.running?.done
  }

  private get stateBytes(): number {
    const estimate = this.context.estimateStateBytes()
    this.measured.estimate ??= estimate
    const grownBytes = estimate === undefined ? 0 : estimate - this.measured.estimate!
    return Math.max(this.measured.bytes + grownBytes, 0)
  }

  /** What would still be free with a new checkpoint beside the files. */
  private get spareBytes(): number {
    const { files, room } = this.context
    return room.bytes - files.bytes - this.stateBytes
  }

  /** True half way from files that hold only the state to files that leave no room to copy it. */
  private isRoomRunningOut(commitBytes: number): boolean {
    const { files, minLogBytes } = this.context
    const { stateBytes } = this
    const savedBytes = files.bytes - stateBytes
    if (savedBytes < LEAST_SAVING * Math.max(stateBytes, minLogBytes)) return false
    return savedBytes + commitBytes >= this.spareBytes - commitBytes
  }

  private startIfDue(): void {
    const { files } = this.context
    // Growth counts only once a checkpoint has measured it.
    const stateBytes = Math.min(this.stateBytes, this.measured.bytes)
    const hasSurplus = files.bytes - stateBytes >= this.surplusFor(stateBytes)
    if (hasSurplus || files.contents.logs.length > MAX_LOGS || this.isRoomRunningOut(0)) {
      this.start()
    }
  }

  private surplusFor(stateBytes: number): number {
    return Math.max(this.context.minLogBytes, SURPLUS_RATIO * stateBytes)
  }

  private start(): void {
    if (this.running || this.cancelRetry || this.isStopping) return
    const { bytes } = this.context.files
    const spareBytes = Math.max(this.spareBytes, 0)
    const allowance = Math.min(this.surplusFor(this.measured.bytes), SPARE_SHARE * spareBytes)
    const pace = new Pace(bytes, allowance, bytes + spareBytes)
    const done = this.checkpoint(pace).finally(() => {
      this.running = undefined
      pace.end()
    })
    this.running = { pace, done }
  }

  private async checkpoint(pace: Pace): Promise<void> {
    const { context } = this
    const { signal } = this.abandon
    try {
      const estimate = context.estimateStateBytes()
      const bytes = await context.files.compact((done) => {
        signal.throwIfAborted()
        pace.advance(done)
      })
      this.measured = { bytes, estimate }
      this.retryMs = FIRST_RETRY_MS
    } catch (cause) {
      if (signal.aborted) return
      if (!this.isStopping) this.retryLater()
      const reason =
        cause instanceof Damage ? `${cause.finding}. ${SAVE_THE_STATE}` : messageOf(cause)
      context.report(`write a checkpoint, so its log keeps growing: ${reason}`, cause)
    }
  }

  /** By a timer, since on a full disk no commit may come to prompt it. */
  private retryLater(): void {
    this.cancelRetry = this.context.runtime.setTimer(this.retryMs, () => {
      this.cancelRetry = undefined
      if (!this.isCommitting) this.startIfDue()
    })
    this.retryMs = Math.min(2 * this.retryMs, MAX_RETRY_MS)
  }
}
