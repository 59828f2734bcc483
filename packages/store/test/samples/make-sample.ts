// Writes the sample of today's format: `pnpm sample`. Once a format is released, its sample stays.
import { existsSync } from 'node:fs'
import { cp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { openDataFolder, planRestore, restore, Store, writeBackup } from '../../src/index.ts'
import { END_NOTE } from '../../src/storage/log/end-note.ts'
import { FOLDER_FORMAT } from '../../src/storage/log/manifest.ts'
import { ManualRuntime } from '../support/manual-runtime.ts'
import { pagesFrom } from '../support/pages.ts'
import { claimId, TestPeer } from '../support/test-peer.ts'

const folder = fileURLToPath(new URL(`format-${FOLDER_FORMAT}`, import.meta.url))
const file = join(folder, 'store.backup')
const runtime = new ManualRuntime()
const openStore = async (options) =>
  Store.open({ storage: await openDataFolder(join(folder, 'data'), options), runtime })

if (existsSync(folder)) throw new Error(`${folder} exists. Remove it only if it is unreleased.`)
// So small that the first run leaves a checkpoint.
const rig = { store: await openStore({ minLogBytes: 100 }) }
const peer = Object.assign(new TestPeer(rig, 'gateway'), { user: 'ops' })

await peer.acquire('holder', { ttlMs: 90_000, data: 'line 2' })
// A restart pins the deadline of the claims that it finds.
await rig.store.close()
rig.store = await openStore({ minLogBytes: 8192 })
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
// A copy of a running store is what a crash leaves: an open log, and the note of its end.
while (!existsSync(join(folder, 'data', END_NOTE))) await setTimeout(200)
await cp(join(folder, 'data'), join(folder, 'crashed'), { recursive: true })
await rig.store.close()

const restored = await openDataFolder(join(folder, 'restored'))
await restore(restored, await planRestore(file, { runtime }))
await restored.close()
// Backup files are in format 1, which has its own sample.
await rm(file)

for (const name of ['data', 'crashed', 'restored']) {
  for (const lockFile of ['owner.mdb', 'owner.mdb-lock', 'owner.pid']) {
    await rm(join(folder, name, lockFile), { force: true })
  }
}
