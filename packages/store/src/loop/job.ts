import type { Command, Outcome, Request, WireError } from '@leasehold/protocol'
import type { Claim } from '../machine/line.ts'
import type { Peer } from '../machine/peer.ts'

/** A request, from its arrival until its reply leaves. */
export interface RequestJob {
  readonly peer: Peer
  readonly request: Request
  readonly arrivedAtMs: number
  /** Set when it is applied, and again if its commit fails. */
  outcome: Outcome | undefined
  /** The claim that must not expire meanwhile. */
  keptClaim: Claim | undefined
  /** The claim that it will end, which must last until then. */
  endingClaim?: Claim
  /** Why the commit of its first steps failed. It would only repeat them. */
  failure?: WireError
}

/** Without a request, the end of the peer's connection. */
export type Job = RequestJob | { readonly peer: Peer; readonly request?: undefined }

export function claimRenewedBy(command: Command): string | undefined {
  const { op } = command
  return op === 'renew' || op === 'amend' || op === 'acquire' || op === 'adopt'
    ? command.claim
    : undefined
}

export function claimEndedBy(command: Command): string | undefined {
  if (command.op === 'adopt') return command.from
  if (command.op === 'release') return command.claim
  return 'release' in command && command.release ? command.claim : undefined
}

/** What a request holds while it waits, in units of work. */
export function weightOfRequest({ command }: Request): number {
  if (command.op === 'set') return 1 + (command.value.length >> 10)
  if (command.op === 'delete') return 1 + ((command.ifValue?.length ?? 0) >> 10)
  return 'data' in command ? 1 + ((command.data?.length ?? 0) >> 10) : 1
}

/** What a reply costs to make and to encode, in units of work. */
export function weightOfReply(outcome: Outcome): number {
  if (!outcome.ok) return 1
  const { result } = outcome
  if ('claims' in result) return 1 + result.claims.length
  if ('entry' in result) return 1 + ((result.entry?.value.length ?? 0) >> 10)
  if (!('entries' in result)) return 1
  let bytes = 0
  for (const { value } of result.entries) bytes += value.length
  return 1 + result.entries.length + (bytes >> 10)
}
