// Bugs that show only when one primary follows another.
import { WarmCopy } from '../../../store/src/storage/etcd/warm-copy.ts'
import { Store } from '../../../store/src/store.ts'
import { Term } from '../../src/sim/cluster/shared-storage.ts'
import { DISK_FAILURE } from '../../src/sim/world/disk.ts'
import { patch } from '../support/patch.ts'

function skipConfirm() {
  patch(Store, 'open', (_, open, { storage, ...options }) =>
    open({ ...options, storage: { ...storage, confirm: undefined } }),
  )
}

/** Each names the fault that it needs. */
export const CLUSTER_BUGS = [
  {
    bug: 'a read that skips confirm',
    likelySeed: 21,
    checker: 'linearizable',
    fault: 'deposed unawares',
    plant: skipConfirm,
  },
  {
    bug: 'a renewal that skips confirm',
    likelySeed: 35,
    checker: 'oneHolder',
    fault: 'deposed in a lull',
    plant: skipConfirm,
  },
  {
    bug: 'a commit that is not fenced',
    likelySeed: 86,
    checker: 'oneHolder',
    fault: 'deposed unawares',
    plant: () =>
      patch(Term, 'commit', ({ world, host }, _, writes) =>
        host.sleep(1).then(() => world.shared.log.append(writes)),
      ),
  },
  {
    bug: 'a takeover that does not catch up',
    likelySeed: 14,
    checker: 'oneHolder',
    fault: 'deposed in good health',
    plant: () =>
      patch(WarmCopy, 'take', async (copy) => {
        const { position } = copy
        copy.startAgain()
        return position
      }),
  },
  {
    bug: 'a commit in doubt that counts as failed',
    likelySeed: 129,
    checker: 'atMostOnce',
    fault: 'commit in doubt',
    plant: () =>
      patch(Term, 'end', (_, end, why) =>
        why.includes('unknown') ? new Error(DISK_FAILURE) : end(why),
      ),
  },
]
