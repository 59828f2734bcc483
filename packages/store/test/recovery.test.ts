import { describe, expect, test } from 'vitest'
import { startRig } from './support/rig.ts'
import { storages } from './support/storages.ts'
import { refused } from './support/test-peer.ts'

async function overwrite(rig, key, record) {
  await rig.store.close()
  const storage = await rig.openStorage()
  await storage.commit(new Map([[key, record]]))
  await storage.close()
}

describe.each(storages)('recovery from $name', (storage) => {
  test('tokens rise after a crash with nothing stored and the wall clock set back', async () => {
    const { rig, peer } = await startRig(storage)
    const { token } = await peer.acquire('a')
    await peer.release('a')
    rig.runtime.wallOffsetMs = 0
    await rig.crash()
    expect((await peer.acquire('b')).token > token).toBe(true)
  })

  test('the holder keeps its token and the waiters their order', async () => {
    const { rig, peer } = await startRig(storage)
    const { token } = await peer.acquire('z')
    for (const label of ['y', 'x']) await peer.acquire(label, { wait: true })
    await rig.crash()
    expect(await peer.renew('z')).toEqual({ state: 'granted', token })
    await peer.acquire('a', { wait: true })
    for (const label of ['z', 'y', 'x', 'a']) {
      expect(await peer.text('pump')).toBe(label)
      await peer.release(label)
    }
  })

  describe.each(['crash', 'restart'])('over one %s after another', (stop) => {
    test('a lease never ends before the deadline of its last renewal', async () => {
      const { rig, peer } = await startRig(storage)
      const { token } = await peer.acquire('a')
      for (let round = 0; round < 4; round++) {
        await rig[stop]()
        await rig.advance(499)
        await rig[stop]()
        await rig.advance(500)
        expect(await peer.renew('a')).toEqual({ state: 'granted', token })
      }
    })

    test('the lease of a dead holder ends, and so does a key, but neither early', async () => {
      const { rig, peer } = await startRig(storage)
      await peer.acquire('dead')
      await peer.set('k', 'v', { ttlMs: 1000 })
      const counts = []
      for (let round = 0; round < 11; round++) {
        await rig[stop]()
        await rig.advance(199)
        counts.push((await peer.call('list')).entries.length)
      }
      expect(counts.slice(0, 5)).toEqual([2, 2, 2, 2, 2])
      expect(counts.at(-1)).toBe(0)
    })
  })

  test('a wall clock that jumps ahead during the outage ends no lease', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    rig.runtime.wallOffsetMs += 3_600_000
    await rig.crash()
    expect(await peer.acquire('b')).toEqual({ state: 'busy' })
  })

  test('renewals write nothing again once the first after a restart is done', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    await rig.crash()
    await peer.renew('a')
    await rig.advance(0)
    const commitsBefore = rig.commitCount
    for (let round = 0; round < 10; round++) {
      await rig.advance(900)
      await peer.renew('a')
    }
    expect(rig.commitCount).toBe(commitsBefore)
  })

  test('an expired lease does not come back', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    await rig.advance(1000)
    await rig.crash()
    await expect(peer.renew('a')).rejects.toMatchObject(refused('LEASE_LOST'))
  })

  test('a newer format is refused by name, and left as it is', async () => {
    const { rig } = await startRig(storage)
    await overwrite(rig, 'm', { format: 2 })
    for (let attempt = 0; attempt < 2; attempt++) {
      await expect(rig.open()).rejects.toMatchObject({
        code: 'UNSUPPORTED',
        message: expect.stringMatching(/format 2.*format 1/),
      })
    }
  })

  test.each([
    ['a record of unknown kind', '?x', {}],
    ['not a Leasehold store', 'm', undefined],
  ])('data is refused if it has or is %s', async (problem, key, record) => {
    const { rig, peer } = await startRig(storage)
    await peer.set('k', 'v')
    await overwrite(rig, key, record)
    await expect(rig.open()).rejects.toMatchObject({
      code: 'STORAGE_FAILED',
      message: expect.stringContaining(problem),
    })
  })
})
