import { refuseNodeFolder, resolveCluster, type EtcdOptions } from '@leasehold/broker'
import { checkText, LeaseholdError } from '@leasehold/protocol'
import {
  EtcdLease,
  EtcdStorage,
  Members,
  openDataFolder,
  planRestore,
  restore,
  Term,
  type MetaRecord,
  type RestoreOptions,
  type RestorePlan,
  type Storage,
} from '@leasehold/store'

export { writeBackup } from '@leasehold/store'

type OnProgress = (keysDone: number, keys: number) => void

/** Tells nodes that the store is taken, and that there is no primary to follow. */
const NO_ANNOUNCEMENT = Buffer.alloc(0)

/** Makes a data folder from a backup. The folder is not touched unless the file is good. */
export async function restoreFolder(
  file: string,
  dataDir: string,
  options: RestoreOptions,
  onProgress?: OnProgress,
): Promise<RestorePlan> {
  checkText(dataDir, 'The data folder')
  refuseNodeFolder(dataDir)
  const plan = await planRestore(file, options)
  return fill(await openDataFolder(dataDir, { beforeUpgrade: refuseStore }), plan, onProgress)
}

/** `restore` would refuse it too, but only after an upgrade that cannot be undone. */
function refuseStore({ restoring }: MetaRecord): void {
  if (restoring) return
  throw new Error(
    'it already holds a store, and a restore never overwrites one. Move it away, or restore to a new place',
  )
}

/** As `restoreFolder`, under an unused prefix in etcd. No node serves it meanwhile. */
export async function restoreToEtcd(
  file: string,
  etcd: EtcdOptions,
  options: RestoreOptions & { onError: (error: unknown) => void },
  onProgress?: OnProgress,
): Promise<RestorePlan> {
  const { access, prefix, compact } = resolveCluster(etcd, undefined)
  const plan = await planRestore(file, options)
  const members = await Members.open(access, prefix)
  let lease: EtcdLease | undefined
  try {
    lease = await EtcdLease.grant(members)
    const term = await Term.win(members, lease, NO_ANNOUNCEMENT)
    if (term === undefined) {
      const message =
        'That etcd prefix is in use by a node or another restore, or was a few seconds ago. A restore needs a new one: give --etcd-prefix.'
      throw new LeaseholdError('STORAGE_FAILED', message)
    }
    const storage = new EtcdStorage(term, { compact, onError: options.onError })
    return await fill(storage, plan, onProgress)
  } finally {
    await lease?.revoke()
    members.close()
  }
}

async function fill(
  storage: Storage,
  plan: RestorePlan,
  onProgress?: OnProgress,
): Promise<RestorePlan> {
  try {
    await restore(storage, plan, (keysDone) => onProgress?.(keysDone, plan.info.keys))
    return plan
  } finally {
    await storage.close()
  }
}
