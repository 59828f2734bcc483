/** The share of the allowance that commits have before the checkpoint has done anything. */
const HEAD_START = 0.25

/**
 * Bounds what commits add to the files beside one checkpoint. They earn their allowance as it
 * advances, so that writers who outrun it wait a little at a time, and not once for all of it.
 */
export class Pace {
  private share = HEAD_START
  private isOver = false
  private wake: (() => void) | undefined

  constructor(
    private readonly startBytes: number,
    private readonly allowanceBytes: number,
    /** Files any larger would take the room that the checkpoint needs. */
    private readonly maxBytes: number,
  ) {}

  /** `done` runs from 0 to 1. */
  advance(done: number): void {
    this.share = HEAD_START + (1 - HEAD_START) * done
    this.wake?.()
  }

  end(): void {
    this.isOver = true
    this.wake?.()
  }

  /** Resolves once a commit of `commitBytes` may be added to files of `fileBytes`. */
  async admit(fileBytes: number, commitBytes: number): Promise<void> {
    const fits = fileBytes + commitBytes <= this.maxBytes
    const isEarned = (): boolean => fileBytes - this.startBytes <= this.share * this.allowanceBytes
    while (!this.isOver && !(fits && isEarned())) {
      await new Promise<void>((resolve) => (this.wake = resolve))
    }
  }
}
