import type { ClaimRecord } from '@leasehold/store'
import { applyClaims, grantsOf } from '../flush.ts'
import type { History } from '../history.ts'
import type { Violation, Violations } from './checker.ts'
import { isDue, overlaps } from './claim-model.ts'

/** Waiters are granted by priority and then in order, at once, and with one message each. */
export function* fair(history: History): Violations {
  const told = new Set<string>()
  for (const { atMs, message } of history.of('message')) {
    if (!('event' in message) || message.event !== 'granted') continue
    if (told.has(message.claim)) yield { atMs, text: `${message.claim} was granted twice` }
    told.add(message.claim)
  }
  yield* slights(history)
}

/** Each time that a waiter was overtaken, or was left waiting for nothing. */
export function* slights(
  history: History,
): Generator<Violation & { waiter: ClaimRecord; by?: ClaimRecord }> {
  const claims = new Map<string, ClaimRecord>()
  // One is ahead of another if it was answered before that one arrived, whatever the store's numbering.
  const arrivals = new Map<string, number>()
  const places = new Map<string, number>()
  let step = 0
  const forcing = new Set<string>()
  for (const event of history.of('request', 'message', 'crash', 'flush')) {
    const { atMs } = event
    if (event.kind === 'crash') {
      // Their replies are lost, and the order of the repeats says nothing.
      for (const id of claims.keys()) if (!places.has(id)) places.set(id, NaN)
    } else if (event.kind !== 'flush') {
      const command = event.request?.command
      if (command?.op !== 'acquire') continue
      if (command.force) forcing.add(command.claim)
      if (!arrivals.has(command.claim)) arrivals.set(command.claim, step++)
      const isAccepted = event.kind === 'message' && 'ok' in event.message && event.message.ok
      if (isAccepted && !places.has(command.claim)) places.set(command.claim, step++)
    } else {
      applyClaims(claims, event)
      const grants = grantsOf(event).filter(({ id }) => !forcing.has(id))
      for (const [id, waiter] of claims) {
        if (waiter.token !== undefined) continue
        const names = waiter.names.join('+')
        if (isDue(claims, waiter)) yield { atMs, waiter, text: `${id} waits for free ${names}` }
        for (const by of grants) {
          if (!overlaps(waiter, by) || !places.has(id)) continue
          const lead = (waiter.priority ?? 0) - (by.priority ?? 0)
          if (lead > 0 || (lead === 0 && places.get(id)! < arrivals.get(by.id)!)) {
            yield {
              atMs,
              waiter,
              by,
              text: `${by.id} was granted, but ${id} was ahead for ${names}`,
            }
          }
        }
      }
    }
  }
}
