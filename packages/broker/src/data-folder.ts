// A folder is a stand-alone store's or a cluster node's. Mixing them up would give two stores.
import { existsSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { LeaseholdError, messageOf } from '@leasehold/protocol'
import { lockFolder } from '@leasehold/store'

const STORE_FILES = ['store.mdb', 'store.manifest']
const NODE_FILE = 'cluster-node'
const NODE_NOTE = 'This folder belongs to a node of a Leasehold cluster, whose store is in etcd.\n'

/** Where a node keeps what is its own, such as MQTT sessions. */
export interface NodeFolder {
  /** Once the node has joined: from then on no stand-alone store starts here. */
  mark(): Promise<void>
  unlock(): Promise<void>
}

export async function lockNodeFolder(dataDir: string): Promise<NodeFolder> {
  const folder = resolve(dataDir)
  function explain(cause: unknown): never {
    const advice = 'Each node needs a folder of its own: give it --data-dir, or --memory'
    throw unusable(folder, `${messageOf(cause)}. ${advice}`, cause)
  }
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch(explain)
  const unlock = await lockFolder(folder).catch(explain)
  return { unlock, mark: () => writeFile(join(folder, NODE_FILE), NODE_NOTE).catch(explain) }
}

export function refuseStandAloneFolder(dataDir: string): void {
  if (!STORE_FILES.some((name) => existsSync(join(dataDir, name)))) return
  throw unusable(
    dataDir,
    'it holds a stand-alone store, which a cluster would leave behind. Move the data with backup and restore --etcd, and give this node another folder',
  )
}

export function refuseNodeFolder(dataDir: string): void {
  if (!existsSync(join(dataDir, NODE_FILE))) return
  throw unusable(
    dataDir,
    `it belongs to a node of a cluster, and a store here would know nothing of that cluster's locks. Give --etcd, use another folder or, if the cluster is gone for good, delete the file ${NODE_FILE}`,
  )
}

function unusable(dataDir: string, why: string, cause?: unknown): LeaseholdError {
  const message = `Cannot use the data folder ${resolve(dataDir)}: ${why}.`
  return new LeaseholdError('STORAGE_FAILED', message, { cause })
}
