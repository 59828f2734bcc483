import type { ClaimStatus, RenewCommand, StatusCommand } from '@leasehold/protocol'
import type { ClaimTable } from './claim-table.ts'
import type { Journal } from './journal.ts'
import type { Claim } from './line.ts'
import { mayUse } from './ownership.ts'
import type { Peer } from './peer.ts'
import type { RecoveredClaims } from './recovered-claims.ts'
import type { Revocations } from './revocations.ts'

/** Keeps a claim alive while the disk, or anything else, holds up the store's other work. */
export class Renewals {
  constructor(
    private readonly journal: Journal,
    private readonly claims: ClaimTable,
    private readonly revocations: Revocations,
    private readonly recovered: RecoveredClaims,
  ) {}

  /**
   * Answers from the claim as it is on disk, so a waiter whose grant is being flushed still waits.
   * Undefined, with nothing changed, if the answer depends on a commit.
   */
  answerFromDisk(peer: Peer, command: RenewCommand | StatusCommand): ClaimStatus | undefined {
    const claim = this.usableBy(peer, command.claim)
    if (claim?.stored === undefined) return undefined
    if (command.op === 'renew') {
      if (claim.isPinned) return undefined
      this.claims.renew(claim)
      this.recovered.noteRenewal(claim)
    }
    this.claims.setPeer(claim, peer)
    const { token } = claim.stored
    if (token === undefined) return { state: 'waiting' }
    const isOutranked = this.revocations.shouldStepDown(claim.stored, true)
    return isOutranked ? { state: 'granted', token, stepDown: true } : { state: 'granted', token }
  }

  /** Keeps a claim from expiring, until `letGo`. */
  keep(peer: Peer, id: string): Claim | undefined {
    const claim = this.usableBy(peer, id)
    if (claim !== undefined) claim.waitingReplies++
    return claim
  }

  /** A client cannot renew while it waits for a reply, so that time does not count. */
  letGo(claim: Claim, waitedMs: number): void {
    if (this.claims.get(claim.id) === claim && this.isUsable(claim)) {
      const longestMs = this.journal.nowMs + claim.record.ttlMs
      this.claims.extend(claim, Math.min(claim.deadlineMs + waitedMs, longestMs))
    }
    claim.waitingReplies--
  }

  private usableBy(peer: Peer, id: string): Claim | undefined {
    const claim = this.claims.get(id)
    return claim !== undefined && this.isUsable(claim) && mayUse(peer, claim) ? claim : undefined
  }

  private isUsable(claim: Claim): boolean {
    return !claim.record.revoked && !this.claims.isOverdue(claim)
  }
}
