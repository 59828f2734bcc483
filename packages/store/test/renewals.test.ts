// A renewal waits for no commit, and no commit can take it back.
import { setImmediate } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { startRig } from './support/rig.ts'
import { storages } from './support/storages.ts'
import { claimId, refused } from './support/test-peer.ts'

const FIRST = { mayOvertake: true }
const LOST = refused('LEASE_LOST')

/** Holds commits back, with one under way. Resolves to the way to end that. */
async function stallDisk(rig, writer = rig.peer('writer')) {
  const letGo = rig.holdCommits()
  const write = writer.set('stalled', 'v')
  await setImmediate()
  return () => (letGo(), write)
}

/** The same, with the next batch so full that further requests must wait to be applied. */
async function stallAndFill(rig) {
  const writer = rig.peer('writer')
  const endStall = await stallDisk(rig, writer)
  for (let index = 0; index < 9; index++) void writer.set('large', new Uint8Array(1024 * 1024))
  await rig.advance(0)
  return endStall
}

describe.each(storages)('renewals in $name', (storage) => {
  test('a holder and a waiter outlast a stall, also behind writes of their own', async () => {
    const { rig, peer } = await startRig(storage)
    const { token } = await peer.acquire('a')
    await peer.acquire('b', { wait: true })
    const endStall = await stallDisk(rig, peer)
    for (let round = 0; round < 40; round++) {
      await rig.advance(900)
      expect(await peer.renew('a', FIRST)).toEqual({ state: 'granted', token })
      expect(await peer.renew('b', FIRST)).toEqual({ state: 'waiting' })
    }
    expect(await peer.call('hello', FIRST)).toHaveProperty('session')
    expect(rig.store.totals.commitWaitMs).toBe(36_000)
    await endStall()
    await peer.release('a')
    expect(await peer.text('pump')).toBe('b')
  })

  test('a waiter whose grant is being flushed is told that it waits', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    await peer.acquire('b', { wait: true })
    const letGo = rig.holdCommits()
    const release = peer.release('a')
    await rig.advance(900)
    expect(await peer.renew('b', FIRST)).toEqual({ state: 'waiting' })
    await rig.advance(900)
    letGo()
    await release
    expect(await peer.renew('b', FIRST)).toMatchObject({ state: 'granted' })
  })

  test('a claim does not expire while its own reply waits for the disk', async () => {
    const { rig, peer } = await startRig(storage)
    const letGo = rig.holdCommits()
    const acquire = peer.acquire('a')
    await rig.advance(5000)
    letGo()
    await acquire
    await rig.advance(999)
    expect(await peer.text('pump')).toBe('a')
    await rig.advance(1)
    expect(await peer.text('pump')).toBeUndefined()
  })

  test('a renewal that may not overtake counts from its arrival, and keeps its place', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    const endStall = await stallDisk(rig, peer)
    await rig.advance(900)
    const renewal = peer.renew('a')
    await rig.advance(5000)
    expect(peer.messages).toHaveLength(1)
    await endStall()
    expect(await renewal).toMatchObject({ state: 'granted' })
    expect(peer.messages.map(({ id }) => id)).toEqual([1, 2, 3])
    expect(await peer.text('pump')).toBe('a')
  })

  test('a dead holder still expires in a stall, and nobody hears of it before the flush', async () => {
    const { rig, peer } = await startRig(storage)
    const waiter = rig.peer('waiter')
    await peer.acquire('dead')
    await waiter.acquire('b', { wait: true, ttlMs: 60_000 })
    const endStall = await stallDisk(rig)
    await rig.advance(1000)
    const late = peer.renew('dead', FIRST).catch((error) => error)
    await rig.advance(1000)
    expect([peer.messages.length, waiter.events]).toEqual([1, []])
    await endStall()
    expect(await late).toMatchObject(LOST)
    expect(waiter.events).toMatchObject([{ event: 'granted' }])
  })

  test('a failed commit undoes the batch behind it, but no renewal', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    const letGo = rig.holdCommits()
    const writes = [peer.call('amend', { claim: claimId('a'), ttlMs: 950 })]
    await rig.advance(900)
    writes.push(peer.set('behind', 'v'))
    await peer.renew('a', FIRST)
    rig.isDiskFull = true
    letGo()
    const failed = { reason: refused('STORAGE_FAILED') }
    expect(await Promise.allSettled(writes)).toMatchObject([failed, failed])
    rig.isDiskFull = false
    await rig.advance(999)
    expect([await peer.text('pump'), await peer.text('behind')]).toEqual(['a', undefined])
  })

  test('a revocation that is being flushed is not passed by a renewal', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    const letGo = rig.holdCommits()
    void rig.peer('operator').call('revoke', { name: 'pump' })
    const renewal = peer.renew('a', FIRST)
    letGo()
    await expect(renewal).rejects.toMatchObject(LOST)
  })

  test('the first renewal after a restart needs no disk', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    await rig.crash()
    const endStall = await stallDisk(rig)
    expect(await peer.renew('a', FIRST)).toMatchObject({ state: 'granted' })
    await endStall()
  })

  test('a renewal holds through any number of crashes, also if nothing of it could be stored', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    for (let round = 0; round < 5; round++) {
      await rig.crash()
      await rig.advance(999)
      rig.isDiskFull = round % 2 === 0
      await peer.renew('a', FIRST)
      await rig.advance(0)
      rig.isDiskFull = false
    }
    await rig.crash()
    await rig.advance(999)
    expect(await peer.text('pump')).toBe('a')
  })

  test('a claim lasts until a request to end it, which came in time, is applied', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    await peer.acquire('b', { name: 'valve' })
    const endStall = await stallAndFill(rig)
    const write = peer.set('k', 'v', { claim: claimId('a'), release: true })
    const adoption = peer.call('adopt', { from: claimId('b'), claim: claimId('c'), ttlMs: 1000 })
    await rig.advance(1500)
    await endStall()
    expect([await write, await adoption]).toMatchObject([{ applied: true }, { state: 'granted' }])
  })

  test('a renewal on a new connection is not undone by what the old one left waiting', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a', { releaseOnDisconnect: true })
    const endStall = await stallAndFill(rig)
    const amendment = peer.call('amend', { claim: claimId('a'), data: 'x' })
    rig.store.disconnect(peer)
    const next = rig.peer()
    await next.renew('a', FIRST)
    await Promise.all([endStall(), amendment])
    await rig.advance(10)
    expect(await next.text('pump')).toBe('a')
  })

  test('a restarted store renews while its first commit is stalled', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.acquire('a')
    await rig.store.close()
    const letGo = rig.holdCommits()
    await rig.open()
    expect(await peer.renew('a', FIRST)).toMatchObject({ state: 'granted' })
    letGo()
  })

  test('a stored key is read during a stall, and one that is being written is not', async () => {
    const { rig, peer } = await startRig(storage)
    await peer.set('k', 'v')
    const endStall = await stallDisk(rig)
    expect(await peer.text('k')).toBe('v')
    const read = peer.text('stalled')
    await rig.advance(100)
    expect(peer.messages).toHaveLength(2)
    await endStall()
    expect(await read).toBe('v')
  })
})
