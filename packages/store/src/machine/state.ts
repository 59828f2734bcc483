import type { Limits } from '../limits.ts'
import type { MetaRecord } from '../records.ts'
import { ClaimQueue } from './claim-queue.ts'
import { ClaimTable } from './claim-table.ts'
import type { EntryTable } from './entry-table.ts'
import { Grants } from './grants.ts'
import { HoldOff } from './hold-off.ts'
import { HybridClock } from './hybrid-clock.ts'
import type { Journal } from './journal.ts'
import { KeyReads } from './key-reads.ts'
import { KeyWrites } from './key-writes.ts'
import { Keyspace } from './keyspace.ts'
import { Receipts } from './receipts.ts'
import { RecoveredClaims } from './recovered-claims.ts'
import { Renewals } from './renewals.ts'
import { Revocations } from './revocations.ts'
import { Sessions } from './sessions.ts'
import { Snapshots } from './snapshots.ts'
import { Watches } from './watches.ts'

/** The parts of the state machine, wired together. Each uses only those made before it. */
export class State {
  readonly claims: ClaimTable
  readonly receipts: Receipts
  readonly clock: HybridClock
  readonly sessions: Sessions
  readonly watches: Watches
  readonly holdOff: HoldOff
  readonly snapshots: Snapshots
  readonly grants: Grants
  readonly revocations: Revocations
  readonly recovered: RecoveredClaims
  readonly renewals: Renewals
  readonly queue: ClaimQueue
  readonly reads: KeyReads
  readonly writes: KeyWrites

  constructor(
    /** As last committed. */
    public meta: MetaRecord,
    readonly limits: Limits,
    readonly journal: Journal,
    readonly entries: EntryTable,
  ) {
    const claims = (this.claims = new ClaimTable(journal))
    this.receipts = new Receipts(journal)
    journal.nowMs = meta.uptimeMs
    const clock = (this.clock = new HybridClock(meta.storeId))
    clock.resumeFrom(meta.stamp)
    this.sessions = new Sessions(journal, meta.storeId, meta.lapsedGeneration)
    this.watches = new Watches(journal, limits)
    const keyspace = new Keyspace(journal, clock, entries, claims, this.watches)
    const holdOff = (this.holdOff = new HoldOff(journal, clock, keyspace, meta))
    this.snapshots = new Snapshots(journal, clock, entries, holdOff, meta.storeId)
    const grants = (this.grants = new Grants(journal, clock, claims, keyspace, holdOff))
    this.revocations = new Revocations(journal, claims, grants)
    this.recovered = new RecoveredClaims(journal, claims, grants)
    this.renewals = new Renewals(journal, claims, this.revocations, this.recovered)
    this.queue = new ClaimQueue(journal, claims, grants, this.revocations, this.recovered, limits)
    this.reads = new KeyReads(journal, clock, entries, claims, keyspace, grants)
    this.writes = new KeyWrites(journal, clock, entries, keyspace, grants, this.queue, limits)
  }
}
