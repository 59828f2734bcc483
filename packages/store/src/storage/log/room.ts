import type { Runtime } from '@leasehold/protocol'
import type { Folder } from './folder.ts'

const LOOK_EVERY_MS = 1000
/** With room for this many times the state, every checkpoint fits and none comes too often. */
const NEEDED_RATIO = 2.5
/** A warning is repeated only after there has been this much. */
const AMPLE_RATIO = 3

/** How much the store's files may take: what they hold, and what is free on their disk. */
export class Room {
  bytes = Infinity
  private nextLookMs = -Infinity
  private timesFull: number | undefined
  private hasWarned = false

  constructor(
    private readonly folder: Folder,
    private readonly runtime: Runtime,
    private readonly warn: (message: string) => void,
  ) {}

  /** Only other files change the room, so an occasional look will do until the disk is full. */
  get isStale(): boolean {
    return this.runtime.monotonicMs() >= this.nextLookMs || this.folder.timesFull !== this.timesFull
  }

  /** Not during a checkpoint, whose unfinished file would count as another's. */
  async look(fileBytes: number): Promise<void> {
    this.timesFull = this.folder.timesFull
    this.bytes = fileBytes + (await this.folder.checkRoom())
    this.nextLookMs = this.runtime.monotonicMs() + LOOK_EVERY_MS
  }

  warnIfShortFor(stateBytes: number): void {
    if (this.bytes >= AMPLE_RATIO * stateBytes) this.hasWarned = false
    if (this.hasWarned || this.bytes >= NEEDED_RATIO * stateBytes) return
    this.hasWarned = true
    this.warn(
      `The store is short of room in ${this.folder.path}: it has ${inMegabytes(this.bytes)}, and needs ${NEEDED_RATIO} times its state of ${inMegabytes(stateBytes)}. Free some room or delete keys. Once no checkpoint fits, its log fills the disk and every change fails.`,
    )
  }
}

function inMegabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`
}
