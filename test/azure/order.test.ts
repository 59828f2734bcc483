import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { failureOf } from '../support/fixtures.ts'
import { isReply, isRequest, stage } from './support/setup.ts'

const MANUAL = { ttlMs: 60_000, autoRenew: false }
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

function delayReplies(relay, delayMs) {
  relay.intercept = (passing) => {
    const isLate = isReply('SET')(passing)
    if (isLate) setTimeout(passing.deliver, delayMs)
    return isLate
  }
}

test('a write that the broker drops is not passed by a later one, on any key', async () => {
  const { client, other, relay } = await stage()
  void relay.holdNext(isRequest('SET'))
  const calls = [client.set('a', '1'), client.set('b', '1'), client.delete('a')]
  const [a, b] = await Promise.all(calls)
  expect(a.version < b.version).toBe(true)
  expect(await other.get('a')).toBeUndefined()
})

test('a write that is repeated after a reconnect keeps its place', async () => {
  const { client, other, relay } = await stage()
  const dropped = relay.holdNext(isRequest('SET'))
  const calls = [client.set('a', '1'), client.set('a', '2')]
  await dropped
  await other.get('a')
  relay.cut()
  relay.heal()
  await Promise.all(calls)
  expect((await other.get('a')).text()).toBe('2')
})

test('a write that is sent again with a newer token keeps its place', async () => {
  const { client, other, relay } = await stage()
  const lease = await client.lock('pump', MANUAL).acquire()
  const held = relay.holdNext(isRequest('SET'))
  const calls = [client.set('speed', '1', { lease })]
  const passing = await held
  await lease.renew()
  await other.set('speed', '0', { fencingToken: lease.token })
  calls.push(client.set('speed', '2', { lease }))
  passing.deliver()
  expect(await Promise.all(calls)).toMatchObject([{ applied: true }, { applied: true }])
  expect((await other.get('speed')).text()).toBe('2')
})

test('a release waits for the writes that were called before it', async () => {
  const { client, other, relay } = await stage()
  const lease = await client.lock('pump', MANUAL).acquire()
  const seen = other.lock('pump', MANUAL).run(async () => (await other.get('speed'))?.text())
  void relay.holdNext(isRequest('SET'))
  const calls = times(3, (index) => client.set('speed', `${index}`, { lease }))
  const released = lease.release()
  const late = failureOf(client.set('speed', 'late', { lease }))
  await Promise.all([...calls, released])
  expect(await seen).toBe('2')
  expect(await late).toMatchObject({ code: 'LEASE_LOST' })
})

test("a release does stop another client's write, which it does not wait for", async () => {
  const { client, other, relay } = await stage()
  const lease = await other.lock('pump', MANUAL).acquire()
  const held = relay.holdNext(isRequest('SET'))
  const first = client.set('a', '1')
  const second = failureOf(client.set('speed', '1', { lease }))
  await lease.release()
  ;(await held).deliver()
  await first
  expect(await second).toMatchObject({ code: 'LEASE_LOST' })
})

test('acquires leave together, and so do releases', async () => {
  const { client, relay } = await stage()
  async function together(verb, start) {
    const held = new Map()
    relay.intercept = (passing) =>
      isRequest(verb)(passing) && Boolean(held.set(passing.id, passing))
    const results = Promise.all(times(5, start))
    await expect.poll(() => held.size).toBe(5)
    relay.intercept = undefined
    for (const passing of held.values()) passing.deliver()
    return results
  }
  const leases = await together('SET', (index) => client.lock(`${index}`, MANUAL).acquire())
  expect(await together('VDEL', (index) => leases[index].release())).not.toContain(false)
})

test('a line that moves outlasts both the request timeout and the grace of close', async () => {
  const { client, other, relay } = await stage({ requestTimeoutMs: 1500 })
  delayReplies(relay, 100)
  const calls = times(20, (index) => client.set('a', `${index}`))
  await Promise.all([...calls, client.close()])
  expect((await other.get('a')).text()).toBe('19')
})

test('behind a write that is never answered, the others say that they changed nothing', async () => {
  const { client, relay } = await stage({ requestTimeoutMs: 1500 })
  relay.intercept = isRequest('SET')
  const failures = await Promise.all(times(3, () => failureOf(client.set('a', '1'))))
  expect(failures.map(({ code }) => code)).toEqual([
    'OUTCOME_UNKNOWN',
    'UNAVAILABLE',
    'UNAVAILABLE',
  ])
})

test('a renewal passes the line', async () => {
  const { client, relay } = await stage()
  const lease = await client.lock('pump', MANUAL).acquire()
  relay.intercept = (passing) => passing.words?.[1] === 'a'
  const calls = times(3, () => client.set('a', '1'))
  const { token } = lease
  await lease.renew()
  expect(lease.token > token).toBe(true)
  relay.intercept = undefined
  await Promise.all(calls)
})

test('a link that answers reads is kept while a write is slow', async () => {
  const { client, relay } = await stage({ requestTimeoutMs: 8000 })
  let dropCount = 0
  client.on('disconnected', () => dropCount++)
  relay.intercept = isReply('SET')
  const write = client.set('a', '1')
  await sleep(2500)
  relay.intercept = undefined
  await write
  expect(dropCount).toBe(0)
})
