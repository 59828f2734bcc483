import { isMutation, LeaseholdError, type Command } from '@leasehold/protocol'
import type { Key } from '../records.ts'
import type { ClaimTable } from './claim-table.ts'
import type { Claim } from './line.ts'
import type { Peer } from './peer.ts'

/** A peer whose rights can change while it has claims, of which only the store knows the names. */
export interface RestrictedPeer extends Peer {
  /** Must not throw. */
  readonly mayLock?: (name: Key) => boolean
}

type StandIn = Command & { refusedWith?: string }

/**
 * Takes the place of a command that is not allowed, and gets `NOT_AUTHORIZED` when its turn comes.
 *
 * So replies keep their order, a repeat of what was applied while it was allowed gets its first
 * result, and a refusal binds later copies. It names no claim, and so could change nothing.
 */
export function standInFor(command: Command, refusedWith: string): StandIn {
  return { op: isMutation(command) ? 'amend' : 'status', claim: '', refusedWith }
}

export const MAY_ONLY_RELEASE = 'This client may no longer hold this lease. It can only release it.'

export function claimUsedBy(command: Command): string | undefined {
  return command.op === 'adopt' ? command.from : 'claim' in command ? command.claim : undefined
}

/** A claim's id is a secret, but one that has leaked still gives another user nothing. */
export function checkOwnership(claims: ClaimTable, peer: RestrictedPeer, command: StandIn): void {
  if (command.refusedWith !== undefined) throw notAuthorized(command.refusedWith)
  const id = claimUsedBy(command)
  const claim = id === undefined ? undefined : claims.get(id)
  if (claim === undefined) return
  if (claim.record.user !== peer.user) throw notAuthorized('This lease belongs to another user.')
  if (command.op !== 'release' && !mayUse(peer, claim)) throw notAuthorized(MAY_ONLY_RELEASE)
}

export function mayUse({ user, mayLock }: RestrictedPeer, { record }: Claim): boolean {
  return record.user === user && (mayLock === undefined || record.names.every(mayLock))
}

function notAuthorized(message: string): LeaseholdError {
  return new LeaseholdError('NOT_AUTHORIZED', message)
}
