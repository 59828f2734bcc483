import type { Stamp } from '@leasehold/protocol'
import type { Key } from './records.ts'

export type EndReason =
  'released' | 'expired' | 'disconnected' | 'revoked' | 'forced' | 'handed-over'

/** A grant began or ended. It holds no claim id. */
export interface GrantChange {
  /** Undefined for a beginning. */
  readonly endedBecause?: EndReason
  readonly names: readonly Key[]
  readonly holder: string
  readonly clientId: string
  readonly user?: string
  readonly token: Stamp
  readonly heldMs: number
}

/** For logs and metrics. It is told of a change only once that is flushed. */
export interface Observer {
  grantChanged(change: GrantChange): void
  committed(durationMs: number, hasSucceeded: boolean): void
}

/** What a store holds at present. */
export interface Totals {
  readonly keys: number
  readonly bytes: number
  readonly claims: number
  readonly sessions: number
  /** How long the commit that is under way has waited for the storage, or 0. */
  readonly commitWaitMs: number
  /** After a restore, how much longer nothing is granted. */
  readonly holdOffMs?: number
}
