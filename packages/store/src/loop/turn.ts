/** How the loop shares the process. Passed in so that a simulation can replace it. */
export interface Pacing {
  /** The work of each kind in one turn. */
  readonly turnWork: number
  /** The work in one batch. Requests that need a commit then wait for the one under way. */
  readonly batchWork: number
  /** Calls back once the sockets have been read. */
  defer(callback: () => void): void
}

/** A unit of work is a request, a record, an event, an entry in a page, or a KiB of any of them. */
export const SYSTEM_PACING: Pacing = {
  turnWork: 1024,
  batchWork: 8192,
  defer: (callback) => void setImmediate(callback),
}

/**
 * What the loop may still do before it lets the process read its sockets, where renewals wait.
 * Each kind of work has its own allowance, so that none can starve another.
 */
export class Turn {
  upkeep: number
  requests: number
  deliveries: number
  isEnding = false

  constructor(
    private readonly pacing: Pacing,
    private readonly onNext: () => void,
  ) {
    this.upkeep = this.requests = this.deliveries = pacing.turnWork
  }

  end(): void {
    if (this.isEnding) return
    this.isEnding = true
    this.pacing.defer(() => {
      this.isEnding = false
      this.upkeep = this.requests = this.deliveries = this.pacing.turnWork
      this.onNext()
    })
  }
}
