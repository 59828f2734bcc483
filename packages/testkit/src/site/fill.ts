import { join } from 'node:path'
import { Readable } from 'node:stream'
import { formatStamp, type SnapshotPage } from '@leasehold/protocol'
import { writeBackup } from '@leasehold/store'
import type { Stage } from '../chaos/stage.ts'
import { leaseholdCommand } from '../program.ts'

const KEYS_PER_PAGE = 1000
const VALUE = new Uint8Array(16)

/** Puts a store with this many small keys into an empty etcd, by restoring a made-up backup. */
export async function fill(stage: Stage, etcdUrls: string[], keyCount: number): Promise<void> {
  const file = join(stage.folder, 'fill.backup')
  await writeBackup(file, Readable.from(pages(keyCount)))
  const flags = ['--etcd', etcdUrls.join(','), '--hold-off', '0s']
  const restore = stage.launch('the restore', leaseholdCommand('restore', file, ...flags))
  await stage.finish('the restore', restore)
}

function* pages(keys: number): Generator<SnapshotPage> {
  const takenAtMs = Date.now()
  const version = formatStamp({ ms: takenAtMs, counter: 0, node: 'fill' })
  const info = { store: 'fill', version, takenAtMs, keys, longestTtlMs: 0 }
  for (let first = 0; first < keys; first += KEYS_PER_PAGE) {
    const entries = Array.from({ length: Math.min(KEYS_PER_PAGE, keys - first) }, (_, index) => {
      const key = Buffer.from(`fill/${String(first + index).padStart(7, '0')}`)
      return { key, value: VALUE, version }
    })
    yield { info, entries }
  }
}
