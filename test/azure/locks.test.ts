import { DELETE, KEEP } from 'leasehold/azure'
import { expect, test } from 'vitest'
import { abortOf, clientOf, failureOf } from '../support/fixtures.ts'
import { isReply, isRequest, stage } from './support/setup.ts'

const LONG = { ttlMs: 60_000 }
const MANUAL = { ...LONG, autoRenew: false }

test('two acquires on one client exclude each other, and the holder shows by name', async () => {
  const { client, other } = await stage()
  const lease = await client.lock('pump', LONG).acquire()
  expect(await client.lock('pump').tryAcquire()).toBeUndefined()
  expect(await other.lock('pump').holder()).toEqual({ holder: 'a', token: lease.token })
  await expect(other.lock('pump').acquire({ timeoutMs: 20 })).rejects.toMatchObject({
    code: 'TIMEOUT',
  })
  expect([await lease.release(), await lease.release()]).toEqual([true, false])
  expect(await other.lock('pump').holder()).toBeUndefined()
})

test('clients of both protocols keep one fenced counter exact', async () => {
  const { server, client, other } = await stage()
  const add = (entry) => String(Number(entry?.text() ?? 0) + 1)
  const workers = [client, client, other, await clientOf(server)].map(async (worker) => {
    for (let turn = 0; turn < 10; turn++)
      await worker.lock('pump', LONG).acquireAndUpdate('count', add)
  })
  await Promise.all(workers)
  expect((await client.get('count')).text()).toBe('40')
})

test('an update can keep a key, delete it, or delete one that is absent', async () => {
  const { client } = await stage()
  const update = (result) => client.lock('pump', LONG).acquireAndUpdate('speed', () => result)
  expect(await update(DELETE)).toEqual({ applied: false, version: undefined })
  const { version } = await update('40')
  expect(await update(KEEP)).toEqual({ applied: false, version })
  expect(await update(DELETE)).toEqual({ applied: true, version })
})

test('the token rises as the lease renews itself, and observers see no change of holder', async () => {
  const { client, other } = await stage()
  const holders = other.lock('pump').observe()
  expect((await holders.next()).value).toBeUndefined()
  const lease = await client.lock('pump', { ...LONG, renewEveryMs: 20 }).acquire()
  const first = lease.token
  await expect.poll(() => lease.token > first).toBe(true)
  await lease.release()
  expect((await holders.next()).value).toMatchObject({ holder: 'a' })
  expect(await holders.next()).toEqual({ done: false, value: undefined })
})

test('a renewal that the release overtakes does not leave the lock taken', async () => {
  const { client, other, relay } = await stage()
  const lease = await client.lock('pump', MANUAL).acquire()
  const held = relay.holdNext(isRequest('SET'))
  const renewal = failureOf(lease.renew())
  const passing = await held
  await lease.release()
  passing.deliver()
  await expect.poll(() => relay.log.filter(isReply('VDEL')).length).toBeGreaterThan(1)
  expect(await other.get('pump')).toBeUndefined()
  expect(await renewal).toMatchObject({ code: 'LEASE_LOST' })
})

test('a renewal that arrives after the loss neither revives the lease nor keeps the lock', async () => {
  const { client, other, relay } = await stage({ requestTimeoutMs: 60_000 })
  const lease = await client.lock('pump', { ...MANUAL, renewEveryMs: 100 }).acquire()
  await lease.renew({ ttlMs: 1500 })
  const late = []
  relay.intercept = (passing) => isRequest('SET')(passing) && late.push(passing) > 0
  const { token } = lease
  await expect(lease.renew({ ttlMs: 60_000 })).rejects.toMatchObject({ code: 'LEASE_LOST' })
  await expect.poll(() => other.get('pump')).toBeUndefined()
  late.at(-1).deliver()
  await expect.poll(() => relay.log.some((seen) => !seen.isUp && seen.id === late[0].id)).toBe(true)
  await expect.poll(() => other.get('pump')).toBeUndefined()
  expect([lease.isHeld, lease.token]).toEqual([false, token])
})

test('a renewal does not take back a lock whose key was deleted', async () => {
  const { client, other } = await stage()
  const lease = await client.lock('pump', MANUAL).acquire()
  await other.delete('pump')
  await expect(lease.renew()).rejects.toMatchObject({ code: 'LEASE_LOST' })
  expect(await other.get('pump')).toBeUndefined()
  await expect(client.set('speed', '1', { lease })).rejects.toMatchObject({ code: 'LEASE_LOST' })
})

test('a holder that is cut off stops before the next starts, and its queued write is never sent', async () => {
  const { client, other, relay } = await stage()
  const lease = await client.lock('pump', { ttlMs: 1000 }).acquire()
  relay.cut()
  await expect.poll(() => client.isConnected).toBe(false)
  const write = failureOf(client.set('speed', 'stale', { lease }))
  await other.lock('pump', LONG).acquire()
  expect(lease.isHeld).toBe(false)
  relay.heal()
  expect(await write).toMatchObject({ code: 'LEASE_LOST' })
  expect(await other.get('speed')).toBeUndefined()
})

test('a cancelled acquire leaves nothing behind, even if the store had granted it', async () => {
  const { client, other, relay } = await stage()
  const controller = new AbortController()
  const held = relay.holdNext(isReply('SET'))
  const acquire = failureOf(client.lock('pump', LONG).acquire({ signal: controller.signal }))
  await held
  controller.abort('enough')
  expect(await acquire).toBe('enough')
  await expect.poll(() => other.get('pump')).toBeUndefined()
})

test('a waiter that gets no notification is woken by its timer', async () => {
  const { client, other, relay } = await stage()
  const lease = await other.lock('pump', LONG).acquire()
  relay.intercept = (passing) => passing.isNotice
  const waiting = client.lock('pump', { ttlMs: 2000 }).acquire()
  await expect.poll(() => relay.log.filter(isReply('SET')).length).toBeGreaterThan(1)
  await lease.release()
  expect((await waiting).token > lease.token).toBe(true)
})

test('waiters share one KEYNOTIFY, renew it after a reconnect, and stop it at the end', async () => {
  const { client, other, relay } = await stage()
  const lease = await other.lock('pump', LONG).acquire()
  const runs = [1, 2, 3].map((number) => client.lock('pump', LONG).run(() => number))
  const distinct = () => [
    ...new Map(relay.requests('KEYNOTIFY').map(({ id, words }) => [id, words.join(' ')])).values(),
  ]
  await expect.poll(() => relay.log.some(isReply('KEYNOTIFY'))).toBe(true)
  await client.get('pump')
  relay.cut()
  relay.heal()
  await expect.poll(() => distinct().length).toBe(2)
  await lease.release()
  expect(await Promise.all(runs)).toEqual([1, 2, 3])
  expect(distinct()).toEqual(['KEYNOTIFY pump', 'KEYNOTIFY pump', 'KEYNOTIFY pump STOP'])
})

test('closing a leader ends its term in order, and the next candidate takes over', async () => {
  const { client, other } = await stage()
  const running = client.election('site', LONG).run(async (lease) => {
    await abortOf(lease.signal)
    await client.set('saved', 'yes', { lease })
  })
  const election = other.election('site', LONG)
  await expect.poll(() => election.leader()).toMatchObject({ holder: 'a' })
  const campaign = election.campaign()
  await client.get('site')
  await Promise.all([client.close(), running, campaign])
  expect(await election.leader()).toMatchObject({ holder: 'b' })
  expect((await other.get('saved')).text()).toBe('yes')
})
