import type { Service } from '@leasehold/broker'
import type { Log } from '../log.ts'

const MIN_PAUSE_MS = 100
/** An administrator can end the hold-off at any moment. */
const MAX_PAUSE_MS = 1000

/** Says that a restored store grants nothing yet, and later that it does. */
export class HoldOffLog {
  private timer: NodeJS.Timeout | undefined

  constructor(
    private readonly service: Service,
    private readonly log: Log,
  ) {}

  /** Call it at the start, and whenever the state comes to this process or leaves it. */
  look(): void {
    this.stop()
    const holdOffMs = this.service.totals?.holdOffMs
    if (holdOffMs === undefined) return
    const seconds = Math.ceil(holdOffMs / 1000)
    this.log.info({ holdOffMs }, `Restored from a backup, so no lease is granted for ${seconds} s`)
    this.awaitEnd()
  }

  stop(): void {
    clearTimeout(this.timer)
  }

  private awaitEnd(): void {
    const { totals } = this.service
    if (totals === undefined) return
    if (totals.holdOffMs === undefined) return this.log.info({}, 'The hold-off has ended')
    const pauseMs = Math.min(Math.max(totals.holdOffMs, MIN_PAUSE_MS), MAX_PAUSE_MS)
    this.timer = setTimeout(() => this.awaitEnd(), pauseMs).unref()
  }
}
