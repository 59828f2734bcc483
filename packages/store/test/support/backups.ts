import { join } from 'node:path'
import { planRestore, restore, writeBackup } from '../../src/index.ts'
import { pagesFrom } from './pages.ts'
import { startRig } from './rig.ts'
import { storages, temporaryFolder } from './storages.ts'

/** Backs up the peer's store, and resolves to the file. */
export async function backUp(peer) {
  const file = join(await temporaryFolder(), 'store.backup')
  await writeBackup(file, pagesFrom(peer))
  return file
}

export async function emptyBackup() {
  return backUp((await startRig(storages[0])).peer)
}

/** A rig on a restore of the file. Its wall clock starts where every rig's does. */
export async function startRestored(storage, file, options) {
  const open = await storage.prepare()
  const runtime = { wallMs: () => options.wallMs ?? 1_700_000_000_000, randomId: () => 'restored' }
  const plan = await planRestore(file, { ...options, runtime })
  const target = await open()
  await restore(target, plan)
  await target.close()
  return { plan, ...(await startRig({ prepare: async () => open })) }
}
