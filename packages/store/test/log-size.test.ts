import { randomUUID } from 'node:crypto'
import { readdirSync, statSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { LogStorage, openDataFolder, Store } from '../src/index.ts'
import { DiskFolder } from '../src/storage/log/disk-folder.ts'
import { recordsIn } from './support/data-folders.ts'
import { temporaryFolder } from './support/storages.ts'
import { TestPeer } from './support/test-peer.ts'

const sizeOf = (folder) =>
  readdirSync(folder)
    .filter((name) => name.startsWith('store-'))
    .reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)

const entries = (count, record) =>
  new Map(Array.from({ length: count }, (_, n) => [`e${n}`, record]))

/** Counts all that is written to a real folder. It flushes nothing, as thousands of flushes are slow. */
class CountingFolder extends DiskFolder {
  writtenBytes = 0
  checkpoints = 0

  async create(name) {
    const file = await super.create(name)
    await file.handle.close()
    file.handle = await open(join(this.path, name), 'r+')
    const write = file.write.bind(file)
    file.write = (position, chunks) => {
      for (const { length } of chunks) this.writtenBytes += length
      return write(position, chunks)
    }
    return file
  }

  overwrite(name, bytes) {
    this.writtenBytes += bytes.length
    return super.overwrite(name, bytes)
  }

  remove(name) {
    if (name.endsWith('.checkpoint')) this.checkpoints++
    return super.remove(name)
  }
}

test('a lock cycle on a store of 5,000 keys writes under 1 KB, checkpoints included', async () => {
  const folder = new CountingFolder(await temporaryFolder(), async () => undefined)
  // So small that only the size of the state spaces the checkpoints, which is the dearest case.
  const store = await Store.open({ storage: await LogStorage.open(folder, { minLogBytes: 1024 }) })
  onTestFinished(() => store.close())
  const peer = new TestPeer({ store }, `leasehold-${randomUUID()}`)
  await Promise.all(
    Array.from({ length: 5000 }, (_, n) => peer.set(`plant/key-${n}`, 'v'.repeat(20))),
  )
  const { session } = await peer.call('hello')

  let seq = 0
  const once = () => ({ session, seq: ++seq, ack: seq })
  async function cycleUntilCheckpoint() {
    let cycles = 0
    for (const { checkpoints } = folder; folder.checkpoints === checkpoints; cycles++) {
      const claim = randomUUID().replaceAll('-', '')
      await peer.call('acquire', {
        name: 'plant/pump-7',
        claim,
        holder: 'gateway-12:4711',
        ttlMs: 10_000,
        ...once(),
      })
      await peer.call('release', { claim, ...once() })
    }
    return cycles
  }
  await cycleUntilCheckpoint()
  folder.writtenBytes = 0
  const cycles = await cycleUntilCheckpoint()
  expect(folder.writtenBytes / cycles).toBeLessThan(1000)
})

test('the files stay in proportion to the state, however much is written', async () => {
  const folder = await temporaryFolder()
  const storage = await openDataFolder(folder, { minLogBytes: 10_000 })
  for (let round = 0; round < 60; round++) {
    await storage.commit(entries(100, { value: new Uint8Array(1000).fill(round) }))
  }
  await storage.close()
  expect(sizeOf(folder)).toBeLessThan(7 * 100_000)
  expect(await recordsIn(folder)).toEqual(entries(100, { value: new Uint8Array(1000).fill(59) }))
})

test('a state that shrinks gives its room back', async () => {
  const folder = await temporaryFolder()
  let stateBytes = 1_000_000
  const options = { minLogBytes: 10_000, estimateStateBytes: () => stateBytes }
  const first = await openDataFolder(folder, options)
  await first.commit(entries(1000, { value: new Uint8Array(1000) }))
  await first.close()

  const second = await openDataFolder(folder, options)
  await second.commit(new Map([['m', { uptimeMs: 1 }]]))
  stateBytes = 0
  await second.commit(entries(1000, undefined))
  await second.close()
  expect(sizeOf(folder)).toBeLessThan(100)
})

test('restarts do not pile up logs, and the meta record always comes first', async () => {
  const folder = new DiskFolder(await temporaryFolder(), async () => undefined)
  for (let run = 0; run < 40; run++) {
    const storage = await LogStorage.open(folder)
    const writes = new Map([[`e${run}`, {}]])
    await storage.commit(run % 20 === 0 ? writes.set('m', { uptimeMs: run }) : writes)
    const keys = []
    await storage.load((key) => keys.push(key))
    await storage.close()
    expect([keys[0], keys.length]).toEqual(['m', run + 2])
  }
  expect((await folder.list()).length).toBeLessThan(20)
})
