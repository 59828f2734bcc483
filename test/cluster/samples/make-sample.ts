// Writes the sample of today's layout in etcd: `node --import tsx THIS_FILE`. Once a layout is
// released, its sample stays.
import { writeFile } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { EtcdLease, EtcdStorage, FORMAT_VERSION, Members, Store, Term } from '@leasehold/store'
import { EtcdCluster } from '@leasehold/testkit'
import { Etcd3 } from 'etcd3'
import { ManualRuntime } from '../../../packages/store/test/support/manual-runtime.ts'
import { claimId, TestPeer } from '../../../packages/store/test/support/test-peer.ts'

const PREFIX = 'sample/~v1'
const HOUR_MS = 3_600_000

// An etcd that takes only small requests, so that a few kilobytes are stored in parts.
const etcd = await EtcdCluster.start({ size: 1, flags: ['--max-request-bytes', '1800'] })
const members = await Members.open({ endpoints: etcd.urls }, PREFIX)
const client = new Etcd3({ hosts: etcd.urls })
const keysOf = (kind) => client.getAll().prefix(`${PREFIX}/${kind}/`).keys()

try {
  const term = await Term.win(members, await EtcdLease.grant(members, 60), Buffer.alloc(0))
  const storage = new EtcdStorage(term, { compact: false, onError: console.error })
  const store = await Store.open({ storage, runtime: new ManualRuntime() })
  const peer = new TestPeer({ store }, 'gateway')

  await peer.acquire('holder', { ttlMs: HOUR_MS, data: 'line 2' })
  await peer.set('speed', '1450', { claim: claimId('holder') })
  await peer.set(Uint8Array.of(0, 255), Uint8Array.of(1, 254), { ttlMs: HOUR_MS })
  await peer.set('in the snapshot', 'snapshot '.repeat(250))
  await peer.set('mode', 'replaced in the log')
  // Only a long log brings a snapshot, which then replaces it.
  while ((await keysOf('snapshot')).length === 0) await peer.set('filler', '.'.repeat(500))
  while ((await keysOf('log')).length > 10) await sleep(10)

  await peer.call('delete', { key: 'filler' })
  await peer.set('mode', 'auto')
  await peer.set('in the log', 'log '.repeat(500))
  await peer.acquire('waiter', { ttlMs: HOUR_MS, wait: true })
  await store.close()

  const stored = await client.getAll().buffers()
  const sample = Object.entries(stored).map(([key, value]) => [key, value.toString('base64')])
  const file = new URL(`etcd-format-${FORMAT_VERSION}.json`, import.meta.url)
  await writeFile(file, `${JSON.stringify(Object.fromEntries(sample), undefined, 2)}\n`)
} finally {
  client.close()
  members.close()
  await etcd.close()
}
