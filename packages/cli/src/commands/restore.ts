import { MAX_LEASE_TTL_MS, messageOf } from '@leasehold/protocol'
import type { EtcdOptions } from '@leasehold/server'
import { Command } from 'commander'
import { formatDuration, parseDuration } from '../duration.ts'
import { addEtcdFlags, clusterOf, hasEtcdFlags, type EtcdFlags } from '../etcd-flags.ts'
import { Exit, EXIT } from '../exit.ts'
import { examples } from '../help.ts'
import type { Host } from '../host.ts'
import { warn, write } from '../output.ts'
import { printable } from '../printable.ts'
import { countOfKeys, keyProgress } from '../progress.ts'

/** Few leases are longer, so a default above this may come from a key that was no lock. */
const LONG_HOLD_OFF_MS = 5 * 60_000

interface Flags extends EtcdFlags {
  dataDir?: string
  holdOff?: number
  afterToken?: string
}

/** `leasehold restore` */
export function restoreCommand(host: Host): Command {
  const command = new Command('restore')
    .description('make a new store from a backup, in a data folder or in etcd')
    .argument('<file>')
    .option('--data-dir <dir>', 'folder for the data; it must not hold a store')
    .option(
      '--hold-off <duration>',
      'grant nothing for this long (default: the longest TTL in the backup, at least 60s)',
      parseDuration,
    )
    .option('--after-token <token>', "the old store's highest token, if this clock is behind")
  return addEtcdFlags(command)
    .addHelpText(
      'after',
      examples(
        'leasehold restore monday.backup --data-dir /var/lib/leasehold',
        'leasehold restore monday.backup --etcd http://127.0.0.1:2379',
      ),
    )
    .action((file: string, flags: Flags) => restore(host, file, flags))
}

/** A folder wins over the variables, which may be set for the nodes of this machine. */
async function destinationOf(host: Host, flags: Flags): Promise<string | EtcdOptions> {
  if (flags.dataDir !== undefined && hasEtcdFlags(flags)) {
    throw new Exit(EXIT.usage, 'Restore to --data-dir or to --etcd, not both.')
  }
  const destination = flags.dataDir ?? (await clusterOf(host, flags)).etcd
  if (destination !== undefined) return destination
  throw new Exit(EXIT.usage, 'Say where to restore to, with --data-dir or --etcd.')
}

async function restore(host: Host, file: string, flags: Flags): Promise<void> {
  const to = await destinationOf(host, flags)
  // Imported here so that client commands load no broker and no database.
  const { restoreFolder, restoreToEtcd } = await import('@leasehold/server')
  const options = { holdOffMs: flags.holdOff, afterToken: flags.afterToken }
  const report = keyProgress(host, 'restored')
  const onError = (error: unknown): void => warn(host, messageOf(error))
  const isFolder = typeof to === 'string'
  const plan = isFolder
    ? await restoreFolder(file, to, options, report)
    : await restoreToEtcd(file, to, { ...options, onError }, report)
  const place = isFolder ? to : `etcd at ${to.endpoints.join(',')}`

  const holdOff = formatDuration(plan.holdOffMs)
  if (plan.holdOffMs < plan.defaultHoldOffMs) {
    const advised = formatDuration(plan.defaultHoldOffMs)
    warn(
      host,
      `The hold-off of ${holdOff} is below the advised ${advised}. Serve this ${isFolder ? 'folder' : 'store'} only once every lease of the old store has ended.`,
    )
  }
  if (flags.holdOff === undefined && plan.holdOffMs > LONG_HOLD_OFF_MS) {
    warn(host, explainLongHoldOff(plan.holdOffMs))
  }
  await write(
    host,
    `restored ${countOfKeys(plan.info.keys)} to ${printable(place)}\n` +
      `hold-off: no lease is granted until the store has run for ${holdOff}\n`,
  )
}

function explainLongHoldOff(holdOffMs: number): string {
  const keyLock = 'a write with ifAbsent or ifAbsentOrEqual (NX or NEX), which can be a lock,'
  const cause = holdOffMs > MAX_LEASE_TTL_MS ? keyLock : `a lease, or ${keyLock}`
  return (
    `The hold-off is ${formatDuration(holdOffMs)}, because ${cause} once had a TTL that long. ` +
    'If your longest real lease is shorter, restore to an empty place with that as --hold-off, ' +
    'or give it to "leasehold shorten-hold-off" once this store runs.'
  )
}
