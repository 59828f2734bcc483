import type { History } from '../history.ts'
import type { Violations } from './checker.ts'

/** Nothing that has ended comes back, at either end. */
export function* lostStaysLost(history: History): Violations {
  const endedLeases = new Set<string>()
  const endedClaims = new Set<string>()
  for (const event of history.of('flush', 'lease', 'lost')) {
    const { atMs } = event
    if (event.kind === 'flush') {
      for (const { id, after } of event.claims) {
        if (after === undefined) endedClaims.add(id)
        else if (endedClaims.has(id)) yield { atMs, text: `claim ${id} had ended, and is back` }
      }
      continue
    }
    const lease = `${event.device}'s lease ${event.token}/${event.share}`
    if (event.kind === 'lost' || !event.isHeld) endedLeases.add(lease)
    else if (endedLeases.has(lease)) yield { atMs, text: `${lease} had ended, and is held again` }
  }
}
