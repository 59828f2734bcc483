// Bugs in the log, which show only when a store reads its files back.
import { KeyIndex } from '../../../store/src/storage/log/key-index.ts'
import { isRemoval } from '../../../store/src/storage/log/writes.ts'
import { patch } from '../support/patch.ts'

/** Each names the fault that it needs. */
export const LOG_BUGS = [
  {
    bug: 'a log that forgets removals',
    checker: 'goodGuest',
    fault: 'store crash',
    plant: () =>
      patch(KeyIndex, 'set', (_, set, write, number) =>
        isRemoval(write) ? undefined : set(write, number),
      ),
  },
]
