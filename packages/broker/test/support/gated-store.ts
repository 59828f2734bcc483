import { MemoryStorage, Store } from '@leasehold/store'
import { onTestFinished } from 'vitest'

/** A real store whose commits wait from `stall` until `heal`. */
export async function gatedStore(limits = {}) {
  const storage = new MemoryStorage()
  const commit = storage.commit.bind(storage)
  let gate
  let heal = () => {}
  storage.commit = async (writes) => {
    await gate
    await commit(writes)
  }
  const store = await Store.open({ storage, limits })
  onTestFinished(() => {
    heal()
    return store.close()
  })
  return {
    store,
    stall: () => void (gate = new Promise((resolve) => (heal = resolve))),
    heal: () => heal(),
  }
}
