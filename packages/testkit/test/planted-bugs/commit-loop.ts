// Bugs in what waits for a commit, and in what a failed one undoes.
import { WriteOrder } from '../../../client/src/connection/write-order.ts'
import { ClaimTable } from '../../../store/src/machine/claim-table.ts'
import { KeyReads } from '../../../store/src/machine/key-reads.ts'
import { Renewals } from '../../../store/src/machine/renewals.ts'
import { patch } from '../support/patch.ts'

export const LOOP_BUGS = [
  {
    bug: 'a renewal behind a flush',
    likelySeed: 28,
    checker: 'healthyHolderKeeps',
    fault: 'stalled disk',
    plant: () => patch(Renewals, 'answerFromDisk', () => undefined),
  },
  {
    bug: 'a read ahead of a commit that it reveals',
    likelySeed: 34,
    checker: 'acknowledgedMeansOnDisk',
    fault: 'slow disk',
    plant: () => patch(KeyReads, 'isStored', () => true),
  },
  {
    bug: 'a renewal ahead of a grant that it reveals',
    likelySeed: 17,
    checker: 'acknowledgedMeansOnDisk',
    fault: 'stalled disk',
    plant: () =>
      patch(Renewals, 'answerFromDisk', ({ claims }, answer, peer, command) => {
        const status = answer(peer, command)
        const token = claims.get(command.claim)?.record.token
        return status && token ? { state: 'granted', token } : status
      }),
  },
  {
    bug: 'a rollback that takes back a renewal',
    likelySeed: 8,
    checker: 'clocksDoNotMatter',
    fault: 'failing disk',
    plant: () =>
      patch(ClaimTable, 'renew', (table, renew, claim) => {
        const before = claim.deadlineMs
        renew(claim)
        table.journal.onRollBack(() => {
          if (table.get(claim.id) === claim) table.setDeadline(claim, before)
        })
      }),
  },
  {
    bug: 'a write that does not name the one before it',
    likelySeed: 16,
    checker: 'writesInOrder',
    workload: 'writeInBurst',
    plant: () =>
      patch(WriteOrder, 'sequenceFor', (_, sequenceFor, ...args) => {
        const sequence = sequenceFor(...args)
        return sequence && { ...sequence, follows: undefined }
      }),
  },
]
