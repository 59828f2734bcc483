// Bugs in the kinds of lock, their options and the calls for operators.
import { Events } from '../../../client/src/events.ts'
import { Lifecycle } from '../../../client/src/lifecycle.ts'
import { Candidacy } from '../../../client/src/locks/candidacy.ts'
import { Claim } from '../../../client/src/locks/claim.ts'
import { Grant } from '../../../client/src/locks/grant.ts'
import { Owners } from '../../../client/src/locks/owners.ts'
import { ClaimQueue } from '../../../store/src/machine/claim-queue.ts'
import { ClaimTable } from '../../../store/src/machine/claim-table.ts'
import { Grants } from '../../../store/src/machine/grants.ts'
import { Line } from '../../../store/src/machine/line.ts'
import { Revocations } from '../../../store/src/machine/revocations.ts'
import { patch } from '../support/patch.ts'

/** Each names the workload that it needs, so that seeds without it can be passed over. */
export const KIT_BUGS = [
  {
    bug: 'readers that pass a waiting writer',
    likelySeed: 18,
    checker: 'readersOrOneWriter',
    workload: 'readOrWrite',
    plant: () =>
      patch(
        Grants,
        'isTurnOf',
        ({ claims }, isTurnOf, record) =>
          isTurnOf(record) ||
          (record.shared && record.names.every((name) => claims.holderOf(name)?.record.shared)),
      ),
  },
  {
    bug: 'one permit too many',
    likelySeed: 36,
    checker: 'withinPermits',
    workload: 'useSemaphore',
    plant: () =>
      patch(Line, 'hasRoomFor', (_, hasRoomFor, { shared, permits }) =>
        hasRoomFor({ shared, permits: permits && permits + 1 }),
      ),
  },
  {
    bug: 'a grant that looks at its first name only',
    likelySeed: 7,
    checker: 'allOrNone',
    workload: 'lockSeveral',
    plant: () =>
      patch(Grants, 'isTurnOf', (_, isTurnOf, record) =>
        isTurnOf({ ...record, names: record.names.slice(0, 1) }),
      ),
  },
  {
    bug: 'one lease object for all of an owner',
    checker: 'oneGrantPerOwner',
    workload: 'reenter',
    plant: () =>
      patch(Owners, 'enter', (_, enter, owner, ...args) => (owner.first ??= enter(owner, ...args))),
  },
  {
    bug: 'a grant that brings an old value',
    likelySeed: 9,
    checker: 'conditionHolds',
    workload: 'awaitGate',
    plant: () =>
      patch(Grants, 'readFor', (grants, readFor, claim) =>
        claim.read === 'data/gate' ? (grants.gate ??= readFor(claim)) : readFor(claim),
      ),
  },
  {
    bug: 'a limit that each renewal moves',
    likelySeed: 7,
    checker: 'heldNoLonger',
    workload: 'overstay',
    plant: () =>
      patch(Grant, 'renew', (grant, renew, ...args) => {
        grant.limitMs = grant.context.alarms.now() + grant.claim.terms.maxHoldMs
        return renew(...args)
      }),
  },
  {
    bug: 'a TTL that only grows',
    checker: 'lastTtlWins',
    workload: 'amend',
    plant: () =>
      patch(ClaimQueue, 'amend', (queue, amend, peer, command) => {
        const ttlMs = Math.max(command.ttlMs ?? 0, queue.usable(command.claim).record.ttlMs)
        return amend(peer, { ...command, ttlMs })
      }),
  },
  {
    bug: 'a shorter TTL that counts only once confirmed',
    likelySeed: 9,
    checker: 'oneHolder',
    workload: 'amend',
    plant: () => patch(Claim, 'shortenTo', () => {}),
  },
  {
    bug: 'a change of TTL that wipes the data',
    checker: 'lastDataWins',
    workload: 'amend',
    plant: () =>
      patch(ClaimQueue, 'amend', (_, amend, peer, command) =>
        amend(peer, { ...command, data: command.data ?? '' }),
      ),
  },
  {
    bug: 'a step-down that releases at once',
    checker: 'stepsDownInOrder',
    workload: 'standWithPriority',
    plant: () => patch(Grant, 'windDown', (grant) => void grant.releaseNow()),
  },
  {
    bug: 'a pause that does not wait for the callback',
    checker: 'pausedStaysOut',
    workload: 'standWithPriority',
    plant: () => patch(Candidacy, 'pause', async (_, pause, reason) => void pause(reason)),
  },
  {
    bug: 'a disconnect that goes unnoticed',
    likelySeed: 337,
    checker: 'endsWithConnection',
    workload: 'holdWhileConnected',
    plant: () => patch(ClaimQueue, 'disconnect', () => {}),
  },
  {
    bug: 'a ticket that works twice',
    likelySeed: 8,
    checker: 'oneAdopter',
    workload: 'handOver',
    plant: () =>
      patch(ClaimQueue, 'adopt', (queue, adopt, peer, command) => {
        const from = queue[command.from] ?? command.from
        queue[command.from] = command.claim
        return adopt(peer, { ...command, from })
      }),
  },
  {
    bug: 'a loss that is also reported as a release',
    checker: 'eventsPair',
    workload: 'overstay',
    plant: () =>
      patch(Events, 'emit', (_, emit, name, describe) => {
        emit(name, describe)
        if (name === 'lost') emit('released', describe)
      }),
  },
  {
    bug: 'a releaseAll that does not wait',
    likelySeed: 4,
    checker: 'releaseAllLeavesNone',
    workload: 'releaseAll',
    plant: () => patch(Lifecycle, 'releaseAll', async (_, releaseAll) => void releaseAll()),
  },
  {
    bug: 'a revocation that is not stored',
    checker: 'revokedStaysRevoked',
    workload: 'revoke',
    plant: () =>
      patch(ClaimTable, 'update', (_, update, claim, record) =>
        update(claim, { ...record, revoked: undefined }),
      ),
  },
  {
    bug: 'a revocation that is always forced',
    checker: 'oneHolder',
    workload: 'revoke',
    plant: () =>
      patch(Revocations, 'revoke', (_, revoke, command) => revoke({ ...command, force: true })),
  },
  {
    bug: 'a forced acquire that queues',
    checker: 'forceActsAtOnce',
    workload: 'seize',
    plant: () =>
      patch(ClaimQueue, 'acquire', (_, acquire, peer, command) =>
        acquire(peer, { ...command, force: false }),
      ),
  },
  {
    bug: 'an inspection that lists the line backwards',
    checker: 'inspectionIsTrue',
    workload: 'inspect',
    plant: () =>
      patch(Line, 'claimsAfter', (_, claimsAfter, rank) => [...claimsAfter(rank)].reverse()),
  },
]
