import { checkBoolean, checkText, invalidArgument, optional, wrongValue } from '@leasehold/protocol'
import {
  NO_STORAGE,
  openDataFolder,
  resolveLimits,
  Store,
  type Endpoint,
  type Limits,
  type Observer,
  type Totals,
} from '@leasehold/store'
import { ClusterNode, type NodeOptions, type Role } from './cluster/node.ts'
import { resolveCluster, type EtcdOptions } from './cluster/options.ts'
import { refuseNodeFolder, refuseStandAloneFolder } from './data-folder.ts'

/** Where a store keeps its data, and how much it takes. */
export interface StoreOptions {
  /** The folder for the data. Default `./leasehold-data`. With `etcd`, only MQTT sessions go there. */
  dataDir?: string
  /** Keeps nothing on disk: keys and leases end with the process. */
  memory?: boolean
  /** Joins a cluster that keeps the store in etcd: its URLs, or its settings in full. */
  etcd?: string | readonly string[] | EtcdOptions
  /** With `etcd`, where other nodes reach this one, such as `tcp://10.0.0.1:1884`. */
  advertise?: string
  limits?: Partial<Limits>
  /** Told of failed commits and internal faults. By default they become process warnings. */
  onError?: (error: Error) => void
}

/** A store that is open, wherever it runs. */
export interface Service {
  readonly endpoint: Endpoint
  /** Whether requests are being answered. */
  readonly isReady: boolean
  /** Undefined if the state is held by another process. */
  readonly totals: Totals | undefined
  /** In a cluster, this node's part. */
  readonly role?: Role
  close(): Promise<void>
}

export type ServiceObserver = Observer & Pick<NodeOptions, 'roleChanged'>

export const DEFAULT_DATA_DIR = './leasehold-data'

export const STORE_OPTION_NAMES = ['dataDir', 'memory', 'etcd', 'advertise', 'limits', 'onError']

/** The caller's `onError`, checked, or the default. */
export function errorListener({ onError }: StoreOptions): (error: Error) => void {
  const listener = onError ?? ((error: Error) => process.emitWarning(error))
  if (typeof listener !== 'function') throw wrongValue('onError', 'a function', onError)
  return listener
}

export async function openStore(
  options: StoreOptions,
  observer?: ServiceObserver,
): Promise<Service> {
  const memory = optional(checkBoolean, options.memory, 'memory')
  const dataDir = optional(checkText, options.dataDir, 'dataDir')
  if (memory && dataDir !== undefined) throw invalidArgument('Give dataDir or memory, not both.')
  const limits = resolveLimits(options.limits)
  const folder = dataDir ?? DEFAULT_DATA_DIR
  if (options.etcd !== undefined) {
    const settings = resolveCluster(options.etcd, options.advertise)
    if (!memory) refuseStandAloneFolder(folder)
    const roleChanged = observer?.roleChanged?.bind(observer)
    return ClusterNode.start(settings, {
      limits,
      fitsQuota: options.limits?.maxTotalBytes === undefined,
      observer,
      roleChanged,
      onError: errorListener(options),
    })
  }
  if (options.advertise !== undefined)
    throw invalidArgument('advertise is for a cluster: give etcd too.')

  if (!memory) refuseNodeFolder(folder)
  const onError = errorListener(options)
  let estimateStateBytes = (): number | undefined => undefined
  const storage = memory
    ? NO_STORAGE
    : await openDataFolder(folder, { onError, estimateStateBytes: () => estimateStateBytes() })
  const store = await Store.open({ storage, limits, observer, onError })
  estimateStateBytes = () => storedBytesOf(store.totals)
  let isOpen = true
  return {
    endpoint: store,
    get isReady() {
      return isOpen && !store.isLost
    },
    get totals() {
      return store.totals
    },
    close() {
      isOpen = false
      return store.close()
    },
  }
}

/** About what the records take in a checkpoint. */
function storedBytesOf({ bytes, keys, claims, sessions }: Totals): number {
  return bytes + 25 * keys + 100 * (claims + sessions)
}
