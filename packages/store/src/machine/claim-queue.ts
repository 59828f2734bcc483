import {
  fromByteString,
  invalidArgument,
  LeaseholdError,
  namesOf,
  own,
  quote,
  toByteString,
  type AcquireCommand,
  type AdoptCommand,
  type AmendCommand,
  type ClaimStatus,
  type Granted,
  type ResultOf,
  type Stamp,
} from '@leasehold/protocol'
import type { Limits } from '../limits.ts'
import type { ClaimRecord } from '../records.ts'
import { sizeOfClaim, type ClaimTable } from './claim-table.ts'
import type { Grants } from './grants.ts'
import type { Journal } from './journal.ts'
import type { Claim } from './line.ts'
import type { Peer } from './peer.ts'
import type { RecoveredClaims } from './recovered-claims.ts'
import type { Revocations } from './revocations.ts'

/** What a claim's owner can do with it: queue, renew, change, pass it to another and release. */
export class ClaimQueue {
  constructor(
    private readonly journal: Journal,
    private readonly claims: ClaimTable,
    private readonly grants: Grants,
    private readonly revocations: Revocations,
    private readonly recovered: RecoveredClaims,
    private readonly limits: Limits,
  ) {}

  acquire(peer: Peer, command: AcquireCommand): ResultOf<AcquireCommand> {
    const existing = this.live(command.claim)
    const claim = this.draft(peer, command)
    const { record } = claim
    if (existing !== undefined) {
      if (hasSameTerms(existing.record, record)) return this.renew(peer, existing.id)
      throw invalidArgument('This claim id is in use with another name or TTL. Pick a new one.')
    }

    for (const name of record.names) this.grants.settle(name)
    this.checkPermits(record)
    this.grants.holdOff.noteTtl(record.ttlMs)
    if (command.force) this.grants.holdOff.checkForce()
    const isTurn = command.force === true || this.grants.isTurnOf(record)
    if (!isTurn && !command.wait) return { state: 'busy' }
    this.checkRoomFor(record)
    if (!isTurn) {
      this.revocations.askToStepDown(record)
      this.claims.add(claim)
      return { state: 'waiting' }
    }
    const token = command.force ? this.revocations.seize(claim) : this.grants.grant(claim)
    return { state: 'granted', token, read: this.grants.readFor(claim) }
  }

  /** Extends a held lease or a place in the queue. Never brings back a claim that has ended. */
  renew(peer: Peer, id: string): ClaimStatus {
    const claim = this.usable(id)
    this.claims.renew(claim)
    this.recovered.noteRenewal(claim)
    return this.status(peer, id)
  }

  status(peer: Peer, id: string): ClaimStatus {
    const claim = this.usable(id)
    this.claims.setPeer(claim, peer)
    return claim.record.token === undefined ? { state: 'waiting' } : this.statusOfHolder(claim)
  }

  amend(peer: Peer, { claim: id, ttlMs, data, revision }: AmendCommand): ClaimStatus {
    const claim = this.usable(id)
    const before = claim.record
    if (revision !== undefined && revision <= (before.revision ?? 0)) return this.renew(peer, id)

    const record = {
      ...before,
      ttlMs: ttlMs ?? before.ttlMs,
      data: data === undefined ? before.data : own(data),
      revision: revision ?? before.revision,
    }
    this.checkBytes(sizeOfClaim(record) - sizeOfClaim(before))
    this.grants.holdOff.noteTtl(record.ttlMs)
    this.claims.update(claim, record)
    this.claims.moveDeadline(claim, this.journal.nowMs + record.ttlMs)
    if (data !== undefined) this.grants.show(claim)
    return this.renew(peer, id)
  }

  /** The id changes, so that of two processes that were handed one lease only one gets it. */
  adopt(peer: Peer, { from, claim: id, ttlMs, holder }: AdoptCommand): Granted {
    if (this.live(id) !== undefined)
      throw invalidArgument('This claim id is in use. Pick a new one.')
    this.liveToken(from)
    const before = this.usable(from)
    const record: ClaimRecord = {
      ...before.record,
      clientId: peer.clientId,
      holder: holder ?? peer.clientId,
      ttlMs,
      revision: undefined,
      quiet: undefined,
      pinnedDeadlineMs: undefined,
    }
    const claim = { id, record, deadlineMs: this.journal.nowMs + ttlMs, waitingReplies: 0, peer }
    this.grants.holdOff.noteTtl(ttlMs)
    this.claims.remove(before)
    this.claims.add(claim)
    this.journal.noteGrant(before.record, 'handed-over')
    this.journal.noteGrant(record)
    if (record.holder !== before.record.holder) this.grants.show(claim)
    const heldMs = Math.max(0, Math.ceil(this.journal.nowMs - record.sinceMs))
    return { ...this.statusOfHolder(claim), heldMs }
  }

  release(id: string): boolean {
    const claim = this.live(id)
    if (claim !== undefined) this.grants.end(claim)
    return claim !== undefined
  }

  /** Writes nothing, so that it also works while the disk is full. Expiry does the rest. */
  disconnect(peer: Peer): void {
    if (peer.isOutOfReach) return
    const { claims, journal } = this
    for (const claim of claims.tiedTo(peer)) {
      claims.moveDeadline(claim, journal.nowMs)
      claim.isDisconnected = true
      journal.onRollBack(() => (claim.isDisconnected = undefined))
    }
  }

  /** The token of a claim that is granted at this moment. */
  liveToken(id: string): Stamp {
    const { token } = this.usable(id).record
    if (token === undefined) throw leaseLost()
    return token
  }

  private live(id: string): Claim | undefined {
    const claim = this.claims.get(id)
    if (claim === undefined || !this.claims.isOverdue(claim)) return claim
    this.grants.end(claim)
    return undefined
  }

  private usable(id: string): Claim {
    const claim = this.live(id)
    if (claim === undefined) throw leaseLost()
    if (claim.record.revoked) throw new LeaseholdError('LEASE_LOST', 'The lease was revoked.')
    return claim
  }

  private statusOfHolder({ record }: Claim): Granted {
    const status: Granted = { state: 'granted', token: record.token! }
    return this.revocations.shouldStepDown(record) ? { ...status, stepDown: true } : status
  }

  private draft(peer: Peer, command: AcquireCommand): Claim {
    const { nowMs } = this.journal
    const record: ClaimRecord = {
      names: namesOf(command).map(toByteString),
      clientId: peer.clientId,
      holder: command.holder ?? peer.clientId,
      ttlMs: command.ttlMs,
      arrival: this.claims.nextArrival,
      sinceMs: nowMs,
      // Present from the start: a copy that adds a field is ten times slower to make, and to use.
      token: undefined,
      ...(peer.user !== undefined && { user: peer.user }),
      ...(command.data !== undefined && { data: own(command.data) }),
      ...(command.shared && { shared: true }),
      ...(command.permits && { permits: command.permits }),
      ...(command.priority && { priority: command.priority }),
      ...(command.releaseOnDisconnect && { releaseOnDisconnect: true }),
    }
    const read = command.read === undefined ? undefined : toByteString(command.read)
    const deadlineMs = nowMs + record.ttlMs
    return {
      id: command.claim,
      record,
      stored: undefined,
      deadlineMs,
      waitingReplies: 0,
      peer,
      read,
    }
  }

  private checkPermits({ names, permits = 1 }: ClaimRecord): void {
    for (const name of names) {
      const inUse = this.claims.lineOf(name)?.permits ?? permits
      if (inUse === permits) continue
      throw invalidArgument(
        `${quote(fromByteString(name))} is in use as ${kindWith(inUse)}, so it cannot be taken as ${kindWith(permits)}. All its users must agree on the count.`,
      )
    }
  }

  private checkRoomFor(record: ClaimRecord): void {
    const { maxClaims, maxClaimsPerClient } = this.limits
    if (this.claims.countOf(record.clientId) >= maxClaimsPerClient) {
      const message = `This client holds or waits for ${maxClaimsPerClient} leases, which is the limit.`
      throw new LeaseholdError('LIMIT_EXCEEDED', message)
    }
    if (this.claims.count >= maxClaims) throw noRoom()
    this.checkBytes(sizeOfClaim(record))
  }

  private checkBytes(growth: number): void {
    if (growth > 0 && this.claims.bytes + growth > this.limits.maxTotalBytes) throw noRoom()
  }
}

/** Renewing a claim in place of another would leave its owner with the wrong deadline or rights. */
function hasSameTerms(a: ClaimRecord, b: ClaimRecord): boolean {
  const terms = (record: ClaimRecord): string =>
    JSON.stringify([record.names, record.ttlMs, record.shared, record.permits])
  return terms(a) === terms(b)
}

function kindWith(permits: number): string {
  return permits === 1 ? 'a lock' : `a semaphore with ${permits} permits`
}

function leaseLost(): LeaseholdError {
  const message = 'The lease is not held: it expired, was released, or was never granted.'
  return new LeaseholdError('LEASE_LOST', message)
}

function noRoom(): LeaseholdError {
  const message = 'The store has no room for another claim. Raise maxClaims or maxTotalBytes.'
  return new LeaseholdError('LIMIT_EXCEEDED', message)
}
