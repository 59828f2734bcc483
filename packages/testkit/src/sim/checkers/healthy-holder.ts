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

/** The tokens of the leases that were revoked, seized, or tied to a connection that closed. */
function takenAwayIn(history: History): Set<string> {
  const tokens = earlyEnds(history).abrupt
  for (const [event, claims] of replay(history, 'closed at node')) {
    if (event.kind === 'flush') {
      for (const { after } of event.claims) if (after?.revoked) tokens.add(after.token!)
      continue
    }
    for (const { clientId, releaseOnDisconnect, token } of claims.values()) {
      if (releaseOnDisconnect && token && clientId === event.device) tokens.add(token)
    }
  }
  return tokens
}
