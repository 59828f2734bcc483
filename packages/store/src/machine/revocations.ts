import {
  fromByteString,
  invalidArgument,
  quote,
  toByteString,
  type NoticeEvent,
  type RevokeCommand,
  type Stamp,
} from '@leasehold/protocol'
import type { ClaimRecord, Key } from '../records.ts'
import type { ClaimTable } from './claim-table.ts'
import type { Grants } from './grants.ts'
import type { Journal } from './journal.ts'
import type { Claim } from './line.ts'

/** The ways to get a name from its holder: asking, revoking, and taking it by force. */
export class Revocations {
  constructor(
    private readonly journal: Journal,
    private readonly claims: ClaimTable,
    private readonly grants: Grants,
  ) {}

  /** Tells the holders that are outranked by this waiter, which is not yet in line, and by no other. */
  askToStepDown({ names, priority }: ClaimRecord): void {
    if (priority === undefined) return
    const unasked = names.filter((name) => this.priorityWaitingFor(name) < priority)
    for (const holder of new Set(unasked.flatMap((name) => this.holdersOf(name)))) {
      const isOutranked = (holder.record.priority ?? 0) < priority
      if (isOutranked && !this.shouldStepDown(holder.record)) this.tell(holder, 'step-down')
      else this.journal.work++
    }
  }

  /** Asked on each renewal, so that a holder that missed the event still learns of it. */
  shouldStepDown({ names, priority = 0 }: ClaimRecord, byDiskAlone = false): boolean {
    return names.some((name) => this.priorityWaitingFor(name, byDiskAlone) > priority)
  }

  /** Returns how many leases it revoked. */
  revoke({ name: given, token, force }: RevokeCommand): number {
    const name = toByteString(given)
    this.grants.settle(name)
    const holders = this.holdersOf(name).filter(
      ({ record }) => (token ?? record.token) === record.token && (force || !record.revoked),
    )
    for (const holder of holders) {
      if (force) this.evict(holder)
      else this.claims.update(holder, { ...holder.record, revoked: true })
      this.tell(holder, 'revoked')
    }
    if (force) this.grants.passOn(holders.flatMap((holder) => holder.record.names))
    return holders.length
  }

  /** Grants a new claim now, and ends as many grants as that takes, the oldest first. */
  seize(claim: Claim): Stamp {
    const { record } = claim
    const occupied = record.names.find((name) => this.grants.isOccupied(name))
    if (occupied !== undefined) {
      const name = quote(fromByteString(occupied))
      throw invalidArgument(
        `A value is stored under ${name}, and force would lose it. Delete it first.`,
      )
    }
    const changed = [...record.names]
    for (const name of record.names) {
      while (this.claims.lineOf(name)?.hasRoomFor(record) === false) {
        const holder = this.claims.holderOf(name)!
        this.evict(holder)
        this.tell(holder, 'revoked')
        changed.push(...holder.record.names)
      }
    }
    const token = this.grants.grant(claim)
    this.grants.passOn(changed)
    return token
  }

  private priorityWaitingFor(name: Key, byDiskAlone = false): number {
    const waiter = this.claims.lineOf(name)?.firstWaiter
    return (byDiskAlone ? waiter?.stored : waiter?.record)?.priority ?? 0
  }

  private evict(holder: Claim): void {
    this.claims.remove(holder)
    this.journal.noteGrant(holder.record, 'forced')
  }

  private holdersOf(name: Key): readonly Claim[] {
    return this.claims.lineOf(name)?.holders ?? []
  }

  private tell(claim: Claim, event: NoticeEvent['event']): void {
    this.journal.announce({ claim, event: { event, claim: claim.id } })
  }
}
