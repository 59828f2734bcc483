import { describe, expect, test } from 'vitest'
import { startRig } from './support/rig.ts'
import { storages } from './support/storages.ts'

const EARLY = { code: 'UNAVAILABLE', retry: 'later' }

async function startSession(storage) {
  const { rig, peer } = await startRig(storage)
  const { session } = await peer.call('hello')
  const set = (seq, follows, ack = 1) => peer.set('k', `v${seq}`, { session, seq, ack, follows })
  return { rig, peer, session, set }
}

describe.each(storages)('the order of writes in $name', (storage) => {
  test('a write is turned away until the one that it follows is decided, also by a new run', async () => {
    const { rig, peer, set } = await startSession(storage)
    await expect(set(2, 1)).rejects.toMatchObject(EARLY)
    await set(1, 0)
    await rig.crash()
    await expect(set(3, 2)).rejects.toMatchObject(EARLY)
    await Promise.all([set(2, 1), set(3, 2)])
    expect(await peer.text('k')).toBe('v3')
  })

  test('a write that its client gave up is not waited for, and cannot come late', async () => {
    const { rig, peer, set } = await startSession(storage)
    await set(3, 0)
    await rig.crash()
    const error = await set(2, 0).catch((refusal) => refusal)
    expect([error.code, error.retry]).toEqual(['UNAVAILABLE', undefined])
    await set(5, 4, 5)
    expect(await peer.text('k')).toBe('v5')
  })

  test('a write that failed does not hold up the next', async () => {
    const { rig, peer, set } = await startSession(storage)
    rig.isDiskFull = true
    await expect(set(1, 0)).rejects.toMatchObject({ code: 'STORAGE_FAILED' })
    rig.isDiskFull = false
    await set(2, 1)
    expect(await peer.text('k')).toBe('v2')
  })

  test('an acquire may come late, and so may the write of a client that asks for no order', async () => {
    const { peer, session, set } = await startSession(storage)
    await set(3, 0)
    const grant = await peer.acquire('a', { session, seq: 1, ack: 1, follows: 0 })
    expect(grant).toMatchObject({ state: 'granted' })
    expect(await set(2, undefined)).toMatchObject({ applied: true })
  })

  test('a write cannot follow itself', async () => {
    const { set } = await startSession(storage)
    await expect(set(2, 2)).rejects.toThrow('follows must be below seq')
  })
})
