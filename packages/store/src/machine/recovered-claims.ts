import type { ClaimTable } from './claim-table.ts'
import type { Grants } from './grants.ts'
import type { Journal } from './journal.ts'
import type { Claim } from './line.ts'

/**
 * Keeps repeated restarts from keeping a dead holder's claim alive.
 *
 * Renewals are not stored, so a restart gives each claim a whole TTL. It also marks the claim as
 * quiet until its next renewal. A restart that finds the mark pins the new deadline on disk.
 * A renewal must wait until a pin is removed from the disk, but not for a mark, which ends nothing.
 */
export class RecoveredClaims {
  private readonly toMark: Claim[] = []
  private readonly toUnmark = new Set<Claim>()

  constructor(
    private readonly journal: Journal,
    private readonly claims: ClaimTable,
    private readonly grants: Grants,
  ) {}

  get hasWork(): boolean {
    return this.toMark.length > 0 || this.toUnmark.size > 0
  }

  add(claim: Claim): void {
    this.toMark.push(claim)
  }

  noteRenewal(claim: Claim): void {
    const { record } = claim
    if (record.pinnedDeadlineMs !== undefined) {
      this.claims.update(claim, { ...record, pinnedDeadlineMs: undefined, quiet: undefined })
      this.journal.onStored(() => (claim.isPinned = false))
    } else if (record.quiet) {
      this.toUnmark.add(claim)
    }
  }

  run(): void {
    const { journal, claims } = this
    while (this.toMark.length > 0 && !journal.isStepFull) {
      const claim = this.toMark.pop()!
      journal.work++
      journal.onRollBack(() => this.toMark.push(claim))
      if (claims.get(claim.id) === claim) this.mark(claim)
    }
    for (const claim of this.toUnmark) {
      if (journal.isStepFull) return
      this.toUnmark.delete(claim)
      journal.onRollBack(() => this.toUnmark.add(claim))
      if (claims.get(claim.id) === claim && claim.record.quiet) {
        claims.update(claim, { ...claim.record, quiet: undefined })
      }
    }
  }

  private mark(claim: Claim): void {
    const { record } = claim
    const isUntouched = claim.peer === undefined && record.pinnedDeadlineMs === undefined
    if (isUntouched && record.quiet) {
      this.claims.update(claim, { ...record, pinnedDeadlineMs: claim.deadlineMs })
      claim.isPinned = true
      this.journal.onRollBack(() => (claim.isPinned = false))
    } else if (isUntouched) {
      this.claims.update(claim, { ...record, quiet: true })
    }
    // The store may have stopped half way through serving a long queue.
    if (record.token === undefined) this.grants.passOn(record.names)
  }
}
