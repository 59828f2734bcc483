// One checker for each thing that a holder can do.
import { toText } from '@leasehold/protocol'
import { MAX_DRIFT, NEWS_MS, SLACK_MS } from '../faults.ts'
import type { History } from '../history.ts'
import type { Plan } from '../plan.ts'
import type { Violations } from './checker.ts'
import { grantWith, replay } from './replay.ts'

/** A lease ends at its `maxHoldMs`, and over a sound link is given back one margin later. */
export function* heldNoLonger(history: History, plan: Plan): Violations {
  const limitsMs = new Map<string, number>()
  for (const [event, claims] of replay(history, 'limited', 'lease')) {
    if (event.kind === 'flush') continue
    const { atMs, token } = event
    if (event.kind === 'limited') {
      limitsMs.set(token, atMs + event.maxHoldMs / (1 - MAX_DRIFT))
      continue
    }
    const overMs = atMs - (limitsMs.get(token) ?? Infinity)
    const claim = grantWith(claims, token)
    // A revoked lease was lost before its limit, and keeps its name until it is released.
    const marginMs = claim && !claim.revoked ? claim.ttlMs / 10 : Infinity
    const isKept = overMs > marginMs + SLACK_MS && !plan.costs.has('events')
    if (isKept || (overMs > 0 && event.isHeld)) {
      yield { atMs, text: `${token} is held ${overMs} ms past its maxHoldMs` }
    }
  }
}

/** The TTL last asked for is the one stored, and no late copy undoes it. */
export function lastTtlWins(history: History): Violations {
  return lastChangeWins(history, 'ttlMs')
}

/** The same for `setData`, which keeps the token. */
export function lastDataWins(history: History): Violations {
  return lastChangeWins(history, 'data')
}

function* lastChangeWins(history: History, field: 'ttlMs' | 'data'): Violations {
  const wanted = new Map<string, number | string>()
  for (const [event, claims] of replay(history, 'amending', 'amended')) {
    if (event.kind === 'amending') wanted.delete(event.token)
    if (event.kind === 'amended' && event.field === field) wanted.set(event.token, event.value)
    for (const { token, ttlMs, data } of claims.values()) {
      const stored = field === 'ttlMs' ? ttlMs : toText(data ?? '')
      const value = wanted.get(token ?? '') ?? stored
      if (value === stored) continue
      yield { atMs: event.atMs, text: `${token} has ${field} ${stored}, not ${value}` }
    }
  }
}

/** With `releaseOnDisconnect`, a claim ends as soon as its connection does. */
export function* endsWithConnection(history: History, plan: Plan): Violations {
  if (plan.costs.has('punctuality')) return
  const cutOffMs = new Map<string, number>()
  for (const [event, claims] of replay(history, 'disconnect')) {
    const { atMs } = event
    if (event.kind === 'disconnect') {
      for (const [id, { clientId, releaseOnDisconnect }] of claims) {
        if (!releaseOnDisconnect || clientId !== event.device) continue
        cutOffMs.set(id, cutOffMs.get(id) ?? atMs)
      }
      continue
    }
    for (const { id } of event.claims) {
      const lateMs = atMs - (cutOffMs.get(id) ?? Infinity)
      if (lateMs > SLACK_MS) yield { atMs, text: `${id} outlived its connection by ${lateMs} ms` }
    }
  }
}

/** A ticket ends the lease for its giver, and brings the same token to one adopter at most. */
export function* oneAdopter(history: History): Violations {
  const unused = new Map<string, string>()
  for (const event of history.of('handed over', 'adopted')) {
    const { atMs, device, token, ticket } = event
    if (event.kind === 'handed over') {
      unused.set(ticket, token)
      if (event.isHeld) yield { atMs, text: `${device} holds ${token} after handing it over` }
      continue
    }
    if (unused.get(ticket) !== token)
      yield { atMs, text: `${device} got ${token} by a used ticket` }
    unused.delete(ticket)
  }
}

/** Each `acquired` is followed by exactly one `released` or `lost`, unless the process dies. */
export function* eventsPair(history: History): Violations {
  const open = new Map<string, string>()
  for (const { atMs, device, event, token } of history.of('client event')) {
    const lease = `${device}'s lease ${token}`
    if (open.has(lease) === (event === 'acquired')) {
      yield { atMs, text: `${lease} had a surplus ${event} event` }
    }
    if (event === 'acquired') open.set(lease, device)
    else open.delete(lease)
  }
  for (const { atMs, watch: survivor } of history.of('settled')) {
    for (const [lease, device] of open) {
      if (device === survivor) yield { atMs, text: `${lease} was neither released nor lost` }
    }
  }
}

export function* releaseAllLeavesNone(history: History): Violations {
  for (const { atMs, device, stillHeld } of history.of('released all')) {
    for (const token of stillHeld) yield { atMs, text: `${device} holds ${token} after releaseAll` }
  }
}

/** An outranked leader is asked to stop, and releases only after its callback has ended. */
export function* stepsDownInOrder(history: History, plan: Plan): Violations {
  const running = new Set<string>()
  const queuedMs = new Map<string, number>()
  for (const [event, claims] of replay(history, 'term', 'client event', 'lease')) {
    const { atMs } = event
    if (event.kind === 'flush') {
      for (const { id, before } of event.claims) if (!before) queuedMs.set(id, atMs)
    } else if (event.kind === 'term') {
      if (event.isRunning) running.add(event.token)
      else running.delete(event.token)
    } else if (event.kind === 'client event') {
      if (event.event !== 'released' || !running.has(event.token)) continue
      yield { atMs, text: `${event.token} was released while its callback ran` }
    } else if (event.isAborted === false && !plan.costs.has('leases')) {
      const grant = grantWith(claims, event.token)
      // Ended by force, and its holder has yet to hear of it.
      if (grant === undefined) continue
      const own = grant.priority ?? 0
      for (const [id, { token, names, priority = 0 }] of claims) {
        const isOutranked = !token && names.includes(event.name) && priority > own
        if (!isOutranked || atMs - queuedMs.get(id)! < NEWS_MS) continue
        yield { atMs, text: `${event.token} was never asked to make way for ${id}` }
      }
    }
  }
}

/** Once `pause` has resolved, a candidate does not lead, and over a sound link has no claim. */
export function* pausedStaysOut(history: History, plan: Plan): Violations {
  const isDelayed = plan.costs.has('leases') || plan.costs.has('writes')
  const pausedMs = new Map<string, number>()
  for (const [event, claims] of replay(history, 'candidacy', 'term')) {
    if (event.kind === 'flush') continue
    const { atMs, candidate } = event
    if (event.kind === 'term') {
      if (pausedMs.has(candidate)) yield { atMs, text: `${candidate} led while paused` }
    } else if (event.isPaused) {
      pausedMs.set(candidate, atMs)
    } else {
      const isOverdue = atMs - pausedMs.get(candidate)! > NEWS_MS && !isDelayed
      if (isOverdue && [...claims.values()].some(({ holder }) => holder === candidate)) {
        yield { atMs, text: `${candidate} kept its claim while paused` }
      }
      pausedMs.delete(candidate)
    }
  }
}
