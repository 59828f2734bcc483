import { formatStamp } from '@leasehold/protocol'
import { describe, expect, test } from 'vitest'
import { planRestore, restore } from '../src/index.ts'
import { backUp, emptyBackup, startRestored } from './support/backups.ts'
import { startRig } from './support/rig.ts'
import { storages } from './support/storages.ts'
import { claimId, refused } from './support/test-peer.ts'

const [memory] = storages
const HOUR_MS = 3_600_000
const stampAt = (ms) => formatStamp({ ms, counter: 99_999, node: 'zz' })
const azureLock = { ifAbsentOrEqual: true, ttlMs: 5000 }

describe('the hold-off', () => {
  test.each([
    ['acquire', (peer) => peer.acquire('b', { name: 'fan', ttlMs: HOUR_MS })],
    ['amend', (peer) => peer.call('amend', { claim: claimId('a'), ttlMs: HOUR_MS })],
    [
      'adopt',
      (peer) => peer.call('adopt', { from: claimId('a'), claim: claimId('b'), ttlMs: HOUR_MS }),
    ],
    ['an Azure lock', (peer) => peer.set('fan', 'me', { ifAbsent: true, ttlMs: HOUR_MS })],
  ])('is as long as the longest TTL ever given by %s', async (_, lengthen) => {
    const { rig, peer } = await startRig(memory)
    await peer.acquire('a')
    await peer.set('cache', 'not a lock', { ttlMs: 9 * HOUR_MS })
    await lengthen(peer)
    await rig.crash()
    await rig.advance(2 * HOUR_MS)

    const plan = await planRestore(await backUp(peer), { runtime: rig.runtime })
    expect(plan.holdOffMs).toBe(HOUR_MS)
  })

  test.each([
    ['waits', (peer) => peer.acquire('b', { wait: true, ttlMs: HOUR_MS })],
    ['has tried', (peer) => peer.acquire('b', { ttlMs: HOUR_MS })],
    ['has tried as Azure does', (peer) => peer.set('fan', 'b', { ...azureLock, ttlMs: HOUR_MS })],
  ])('covers one who %s, and may be granted just after the backup', async (_, contend) => {
    const { rig, peer } = await startRig(memory)
    await peer.acquire('a')
    await peer.set('fan', 'a', azureLock)
    await contend(peer)

    const plan = await planRestore(await backUp(peer), { runtime: rig.runtime })
    expect(plan.holdOffMs).toBe(HOUR_MS)
  })

  test('passes to a backup that is taken while it runs', async () => {
    const { rig, peer } = await startRestored(memory, await emptyBackup(), { holdOffMs: HOUR_MS })
    const plan = await planRestore(await backUp(peer), { runtime: rig.runtime })
    expect(plan.holdOffMs).toBe(HOUR_MS)
  })

  test("refuses Azure's locks, also to the holder in the backup, and wakes who asked", async () => {
    const old = await startRig(memory)
    await old.peer.set('fan', 'me', azureLock)
    const { rig, peer } = await startRestored(memory, await backUp(old.peer), {})
    await peer.call('watch', { watch: 'w', key: 'pump' })

    for (const name of ['fan', 'pump']) {
      await expect(peer.set(name, 'me', azureLock)).rejects.toMatchObject(refused('LEASE_HELD'))
    }
    expect((await peer.set('speed', '1', { ttlMs: 5000 })).applied).toBe(true)
    await rig.advance(60_000)
    expect(peer.events).toMatchObject([{ event: 'delete', watch: 'w' }])
    expect((await peer.set('pump', 'me', azureLock)).applied).toBe(true)
  })

  test('is not shortened by a request that could not be stored', async () => {
    const { rig, peer } = await startRestored(memory, await emptyBackup(), { holdOffMs: HOUR_MS })
    rig.isDiskFull = true
    await expect(peer.call('shorten', { holdOffMs: 0 })).rejects.toMatchObject(
      refused('STORAGE_FAILED'),
    )
    rig.isDiskFull = false
    await rig.advance(60_000)
    expect(await peer.acquire('a')).toEqual({ state: 'busy' })
  })

  test("cut to nothing, still gives tokens above the old store's", async () => {
    const old = await startRig(memory)
    const file = await backUp(old.peer)
    await old.peer.set('k', 'v', { token: stampAt(old.rig.runtime.wallMs() + 59_999) })
    const { token } = await old.peer.acquire('a')
    const { peer } = await startRestored(memory, file, {})

    await peer.call('shorten', { holdOffMs: 0 })

    expect((await peer.acquire('b')).token > token).toBe(true)
  })

  test('ends only once that is on disk, and then serves every queue', async () => {
    const { rig, peer } = await startRestored(memory, await emptyBackup(), {})
    const wait = (_, n) => peer.acquire(`h${n}`, { name: `${n}`, wait: true, ttlMs: HOUR_MS })
    await Promise.all(Array.from({ length: 1100 }, wait))
    await rig.advance(59_999)
    rig.isDiskFull = true
    await rig.advance(1000)
    expect([peer.events, await peer.acquire('x')]).toEqual([[], { state: 'busy' }])

    rig.isDiskFull = false
    await rig.advance(1000)
    expect(peer.events).toHaveLength(1100)
  })
})

describe('tokens after a restore', () => {
  test.each([0, 20_000, 60_000])(
    'pass those of an old store that ran on, a minute ahead (hold-off %i ms)',
    async (holdOffMs) => {
      const old = await startRig(memory)
      const file = await backUp(old.peer)
      // The restore was made an hour before the old store stopped and the new one started.
      old.rig.runtime.wallOffsetMs += HOUR_MS
      await old.peer.set('k', 'v', { token: stampAt(old.rig.runtime.wallMs() + 59_999) })
      const { token } = await old.peer.acquire('a')
      const storage = await (await memory.prepare())()
      const runtime = { wallMs: () => 1_700_000_000_000, randomId: () => '00000000' }
      await restore(storage, await planRestore(file, { holdOffMs, runtime }))
      await old.rig.store.close()
      old.rig.openStorage = async () => storage
      await old.rig.open()

      await old.rig.advance(holdOffMs)
      await old.rig.crash()

      const next = (await old.peer.acquire('b')).token
      expect(next > token).toBe(true)
      const leadMs = Number(next.slice(0, 15)) - old.rig.runtime.wallMs()
      expect(leadMs).toBe(60_001 - holdOffMs)
    },
  )

  test('pass those of the old store although the clock steps back during the hold-off', async () => {
    const old = await startRig(memory)
    const file = await backUp(old.peer)
    const storage = await (await memory.prepare())()
    await restore(storage, await planRestore(file, { runtime: old.rig.runtime }))
    old.rig.runtime.wallOffsetMs += HOUR_MS
    const { token } = await old.peer.acquire('a')
    await old.rig.store.close()
    old.rig.openStorage = async () => storage
    await old.rig.open()

    // As on a machine without a battery for its clock, after a power cut.
    old.rig.runtime.wallOffsetMs -= 2 * HOUR_MS
    await old.rig.crash()
    await old.rig.advance(60_000)

    expect((await old.peer.acquire('b')).token > token).toBe(true)
  })

  test("need --after-token if the clock is behind the backup's", async () => {
    const old = await startRig(memory)
    old.rig.runtime.wallOffsetMs += HOUR_MS
    const file = await backUp(old.peer)
    const afterToken = stampAt(old.rig.runtime.wallMs() + HOUR_MS)

    await expect(startRestored(memory, file, {})).rejects.toThrow('3600 s behind')
    for (const bad of ['7', stampAt(999_999_999_999_999)]) {
      await expect(startRestored(memory, file, { afterToken: bad })).rejects.toThrow(
        '--after-token',
      )
    }
    const { peer } = await startRestored(memory, file, { afterToken, holdOffMs: 0 })
    expect((await peer.acquire('a')).token > afterToken).toBe(true)
  })

  test("need --after-token if the old store's stamps had run far ahead of its clock", async () => {
    const { rig, peer } = await startRig(memory)
    rig.runtime.wallOffsetMs += HOUR_MS
    await peer.acquire('a')
    rig.runtime.wallOffsetMs -= HOUR_MS
    await expect(startRestored(memory, await backUp(peer), {})).rejects.toThrow('--after-token')
  })
})
