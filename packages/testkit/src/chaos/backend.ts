import type { Fault } from './fault.ts'
import type { Stage } from './stage.ts'

/** The server side of a run. */
export interface Backend {
  /** Where it serves MQTT. They stay the same through every fault. */
  readonly urls: readonly string[]
  /** Injected one at a time. */
  readonly faults: readonly Fault[]
  /** If set, the workers also take long turns at a second lock with this TTL. */
  readonly longTtlMs?: number
  /** Its own violations, once the faults are over. */
  check?(): string[]
}

/**
 * Resolves once the backend answers. Its processes and files come from the stage, which ends them.
 * A fault can call `awaitWrite` to wait until a worker has begun a write and had it acknowledged.
 */
export type StartBackend = (stage: Stage, awaitWrite: () => Promise<void>) => Promise<Backend>
