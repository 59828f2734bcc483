import { namesOf, toText, type AcquireCommand, type RevokeCommand } from '@leasehold/protocol'
import type { History } from '../history.ts'
import type { Plan } from '../plan.ts'
import type { Violations } from './checker.ts'
import { earlyEnds } from './early-ends.ts'
import { replay } from './replay.ts'

/** A holder that can reach a running store keeps its lease, whatever the disk does. */
export function* healthyHolderKeeps(history: History, plan: Plan): Violations {
  if (plan.costs.has('leases')) return
  const takenAway = takenAwayIn(history)
  for (const { atMs, device, token } of history.of('lost')) {
    if (takenAway.has(token)) continue
    yield { atMs, text: `${device} lost ${token}, though no fault was bad enough for that` }
  }
}

/**
 * The tokens of the leases that were tied to a connection that closed, or that someone asked to
 * revoke or seize. Renewals wait for such a request's commit, even if that then fails.
 */
function takenAwayIn(history: History): Set<string> {
  const tokens = earlyEnds(history).abrupt
  const unanswered = new Map<unknown, AcquireCommand | RevokeCommand>()
  for (const [event, claims] of replay(history, 'closed at node', 'request', 'message')) {
    if (event.kind === 'message') {
      unanswered.delete(event.request?.id)
      continue
    }
    if (event.kind === 'request') {
      const { id, command } = event.request
      const isTaking = command.op === 'revoke' || (command.op === 'acquire' && command.force)
      if (!isTaking) continue
      unanswered.set(id, command)
    }
    const wanted = [...unanswered.values()].flatMap(namesOf).map(toText)
    const closed = event.kind === 'closed at node' ? event.device : undefined
    for (const { clientId, releaseOnDisconnect, names, token, revoked } of claims.values()) {
      const isCutOff = releaseOnDisconnect && clientId === closed
      if (token && (isCutOff || revoked || names.some((name) => wanted.includes(name))))
        tokens.add(token)
    }
  }
  return tokens
}
