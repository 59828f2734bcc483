// Bugs that break what every lock, key and watch promises.
import { Claim } from '../../../client/src/locks/claim.ts'
import { Subscription } from '../../../client/src/state/subscription.ts'
import { Mailboxes } from '../../../store/src/loop/mailboxes.ts'
import { ClaimQueue } from '../../../store/src/machine/claim-queue.ts'
import { ClaimTable } from '../../../store/src/machine/claim-table.ts'
import { HybridClock } from '../../../store/src/machine/hybrid-clock.ts'
import { KeyReads } from '../../../store/src/machine/key-reads.ts'
import { Machine } from '../../../store/src/machine/machine.ts'
import { Sessions } from '../../../store/src/machine/sessions.ts'
import { Store } from '../../../store/src/store.ts'
import { patch } from '../support/patch.ts'

/** The claims that the store has ended, by id. */
function rememberEndedClaims() {
  const ended = new Map()
  patch(ClaimTable, 'remove', (_, remove, claim) => (ended.set(claim.id, claim), remove(claim)))
  return ended
}

export const CORE_BUGS = [
  {
    bug: 'a deadline counted from the reply',
    likelySeed: 56,
    checker: 'oneHolder',
    fault: 'delay',
    plant: () =>
      patch(Claim, 'confirm', (claim, confirm, confirmation) =>
        confirm({ ...confirmation, sentAtMs: claim.context.alarms.now() }),
      ),
  },
  {
    bug: 'a renewal that acquires',
    checker: 'lostStaysLost',
    plant() {
      const ended = rememberEndedClaims()
      patch(ClaimQueue, 'renew', (queue, renew, peer, id) => {
        if (queue.claims.get(id) || !ended.has(id)) return renew(peer, id)
        const { names: name, ttlMs } = ended.get(id).record
        return queue.acquire(peer, { op: 'acquire', name, ttlMs, claim: id, wait: true })
      })
    },
  },
  {
    bug: 'a clock that forgets its high-water mark',
    checker: 'tokensOnlyRise',
    plant: () => patch(HybridClock, 'resumeFrom', () => {}),
  },
  {
    bug: 'a skipped liveness check on writes',
    checker: 'noStaleWrite',
    plant() {
      const ended = rememberEndedClaims()
      patch(ClaimQueue, 'liveToken', (_, liveToken, id) => {
        return ended.get(id)?.record.token ?? liveToken(id)
      })
    },
  },
  {
    bug: 'a queue that serves the newest first',
    checker: 'fair',
    plant: () =>
      patch(ClaimQueue, 'draft', (queue, draft, ...args) => {
        const claim = draft(...args)
        queue.drafts = (queue.drafts ?? 0) + 1
        return { ...claim, record: { ...claim.record, arrival: 1e6 - queue.drafts } }
      }),
  },
  {
    bug: 'no deduplication',
    checker: 'atMostOnce',
    plant: () => patch(Sessions, 'recall', () => undefined),
  },
  {
    bug: 'a reply sent before its commit',
    checker: 'acknowledgedMeansOnDisk',
    plant: () =>
      patch(Store, 'open', (_, open, { storage, ...options }) => {
        let flushed = Promise.resolve()
        const commit = async (writes) => {
          await flushed
          flushed = storage.commit(writes).catch(() => {})
        }
        return open({ ...options, storage: { ...storage, commit } })
      }),
  },
  {
    bug: 'a watch that waits for ever after a lost event',
    likelySeed: 85,
    checker: 'watchesConverge',
    plant: () => patch(Subscription, 'noteSent', (subscription) => subscription.wakeReader?.()),
  },
  {
    bug: 'expiry measured on the wall clock',
    likelySeed: 7,
    checker: 'clocksDoNotMatter',
    plant: () =>
      patch(Machine, 'begin', (machine, begin, { uptimeMs, wallMs }) => {
        machine.wallAtZero ??= wallMs - uptimeMs
        begin({ uptimeMs: Math.max(wallMs - machine.wallAtZero, uptimeMs), wallMs })
      }),
  },
  {
    bug: "a grant that is also sent to the batch's other clients",
    checker: 'goodGuest',
    plant: () =>
      patch(Mailboxes, 'postReply', (mailboxes, postReply, job, barrier) => {
        postReply(job, barrier)
        for (const { letters } of mailboxes.byClient.values()) {
          const { kind, news } = letters.first ?? {}
          if (kind === 'claim') mailboxes.postNews({ ...news, claim: job }, barrier)
        }
      }),
  },
  {
    bug: 'a read that is one step behind',
    checker: 'linearizable',
    plant: () =>
      patch(KeyReads, 'get', (reads, get, key) => {
        const [before, now] = [reads[`before ${key}`], get(key)]
        reads[`before ${key}`] = now
        return before ?? now
      }),
  },
  {
    bug: 'claims that never expire',
    likelySeed: 12,
    checker: 'progress',
    plant: () =>
      patch(ClaimTable, 'extend', (_, extend, claim, deadlineMs) =>
        extend(claim, deadlineMs + 1e9),
      ),
  },
]
