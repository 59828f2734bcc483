// Writes the sample of today's format: `pnpm sample`. Once a format is released, its sample stays.
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import {
  FORMAT_VERSION,
  openDataFolder,
  planRestore,
  restore,
  Store,
  writeBackup,
} from '../../src/index.ts'
import { ManualRuntime } from '../support/manual-runtime.ts'
import { pagesFrom } from '../support/pages.ts'
import { claimId, TestPeer } from '../support/test-peer.ts'

const folder = fileURLToPath(new URL(`format-${FORMAT_VERSION}`, import.meta.url))
const file = join(folder, 'store.backup')
const runtime = new ManualRuntime()
const openStore = async () =>
  Store.open({ storage: await openDataFolder(join(folder, 'data')), runtime })

await rm(folder, { recursive: true, force: true })
const rig = { store: await openStore() }
const peer = Object.assign(new TestPeer(rig, 'gateway'), { user: 'ops' })

await peer.acquire('holder', { ttlMs: 90_000, data: 'line 2' })
// A restart pins the deadline of the claims that it finds.
await rig.store.close()
rig.store = await openStore()
await peer.acquire('waiter', { ttlMs: 120_000, wait: true, priority: 3 })
await peer.acquire('reader', { name: ['fan', 'valve'], shared: true, releaseOnDisconnect: true })
await peer.call('amend', { claim: claimId('reader'), ttlMs: 2000, revision: 1 })
await peer.acquire('revoked', { name: 'bay', permits: 2 })
await peer.call('revoke', { name: 'bay' })

await peer.set('speed', '1450', { claim: claimId('holder') })
await peer.set(Uint8Array.of(0, 255), Uint8Array.of(1, 254), { ttlMs: 5000 })
await peer.set('long'.repeat(200), 'stored under a hash')
const { session } = await peer.call('hello')
await peer.call('increment', { key: 'count', session, seq: 1 })
const once = { key: 'receipt', keepMs: 60_000 }
rig.store.submit(peer, { once, command: { op: 'increment', key: 'count', by: 1 } })

await writeBackup(file, pagesFrom(peer))
await rig.store.close()

const restored = await openDataFolder(join(folder, 'restored'))
await restore(restored, await planRestore(file, { runtime }))
await restored.close()

for (const name of ['data', 'restored']) {
  for (const lockFile of ['owner.mdb', 'owner.mdb-lock', 'store.mdb-lock']) {
    await rm(join(folder, name, lockFile), { force: true })
  }
}
