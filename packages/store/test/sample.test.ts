import { cp } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { toByteString, toText } from '@leasehold/protocol'
import { expect, test } from 'vitest'
import { openDataFolder } from '../src/index.ts'
import { startRestored } from './support/backups.ts'
import { startRig } from './support/rig.ts'
import { storages, temporaryFolder } from './support/storages.ts'
import { claimId, refused } from './support/test-peer.ts'

const samplePath = (name) => fileURLToPath(new URL(`samples/${name}`, import.meta.url))
const stamp = (counter) => `001700000000000:${String(counter).padStart(5, '0')}:1x000000`

const PLAIN_ENTRIES = [
  ['\x00\xff', '\x01\xfe', stamp(5), 5000],
  ['count', '2', stamp(8), undefined],
  ['long'.repeat(200), 'stored under a hash', stamp(6), undefined],
  ['speed', '1450', stamp(4), undefined],
]

async function openCopyOf(name) {
  const folder = await temporaryFolder()
  await cp(samplePath(name), folder, { recursive: true })
  const storage = await openDataFolder(folder)
  const keys = []
  await storage.load((key) => keys.push(key))
  await storage.close()
  const { rig, peer } = await startRig({ prepare: async () => () => openDataFolder(folder) })
  return { rig, peer: Object.assign(peer, { user: 'ops' }), keys }
}

async function expectPlainEntries(peer) {
  const entries = (await peer.call('list')).entries.filter(({ token }) => token === undefined)
  const rows = entries.map(({ key, value, version, remainingMs }) => {
    return [toByteString(key), toByteString(value), version, remainingMs]
  })
  expect(rows).toEqual(PLAIN_ENTRIES)
  await expect(peer.set('speed', '0', { token: stamp(0) })).rejects.toMatchObject(refused('FENCED'))
}

const FOLDERS = ['format-1/data', 'format-2/data', 'format-2/crashed']

test.each(FOLDERS)('%s opens with its entries and claims', async (name) => {
  const { peer, keys } = await openCopyOf(name)
  expect(new Set(keys.map((key) => key[0]))).toEqual(new Set('mecsr'))
  await expectPlainEntries(peer)

  const { claims } = await peer.call('inspect')
  expect(claims.map((claim) => ({ ...claim, name: toText(claim.name) }))).toMatchObject([
    { name: 'bay', holder: 'revoked', token: stamp(3), permits: 2, revoked: true },
    { name: 'fan', holder: 'reader', token: stamp(2), shared: true, remainingMs: 2000 },
    { name: 'pump', holder: 'holder', token: stamp(1), data: 'line 2', remainingMs: 90_000 },
    { name: 'pump', holder: 'waiter', token: undefined, priority: 3, remainingMs: 120_000 },
    { name: 'valve', holder: 'reader', token: stamp(2) },
  ])
  expect(await peer.text('pump')).toBe('holder')
  expect(await peer.release('holder')).toEqual({ released: true })
  expect(await peer.call('status', { claim: claimId('waiter') })).toMatchObject({ token: stamp(9) })
})

test.each(FOLDERS)('%s remembers the results of its requests', async (name) => {
  const { rig, peer, keys } = await openCopyOf(name)
  const session = keys.find((key) => key.startsWith('s')).slice(1)
  const once = { key: 'receipt', keepMs: 60_000 }

  rig.store.submit(peer, { id: 'again', once, command: { op: 'increment', key: 'count', by: 1 } })
  expect((await peer.call('increment', { key: 'count', session, seq: 1 })).value).toBe(1)

  expect(peer.messages[0]).toMatchObject({ id: 'again', result: { value: 2 } })
  expect(await peer.text('count')).toBe('2')
})

test.each([
  [
    'a backup in format 1',
    () => startRestored(storages[0], samplePath('format-1/store.backup'), {}),
    90_000,
  ],
  ['a restored folder in format 1', () => openCopyOf('format-1/restored'), 90_000],
  ['a restored folder in format 2', () => openCopyOf('format-2/restored'), 120_000],
])(
  '%s gives its entries, and a hold-off as long as its longest lease',
  async (_, start, holdOffMs) => {
    const { rig, peer } = await start()
    await expectPlainEntries(peer)

    await rig.advance(holdOffMs - 1)
    expect(await peer.acquire('a')).toEqual({ state: 'busy' })
    await rig.advance(1)
    expect(await peer.acquire('a')).toMatchObject({ state: 'granted' })
  },
)
