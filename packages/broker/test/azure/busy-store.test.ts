import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { AedesPlugin } from '../../src/aedes-plugin.ts'
import { gatedStore } from '../support/gated-store.ts'
import { bulk, callerOf, LASTING, OK, startBroker } from './support.ts'

const URGENT = { user: { 'leasehold-urgent': '1' } }
const RENEW = ['SET', 'lock', 'me', 'NEX', 'PX', '600000']
const MIB = 'v'.repeat(1024 * 1024)
const QUOTA = '-ERR the quota has been exceeded\r\n'
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

async function start(limits = {}) {
  const disk = await gatedStore(limits)
  const host = await startBroker()
  const submitted = []
  new AedesPlugin(host.broker, expect.unreachable).start(() => ({
    limits: disk.store.limits,
    submit(peer, request) {
      submitted.push(request)
      disk.store.submit(peer, request)
    },
    disconnect: (peer) => disk.store.disconnect(peer),
  }))
  return { ...disk, host, submitted }
}

const repliesTo = (caller, ids) =>
  Promise.all(ids.map(async (id) => (await caller.replyTo(id)).bytes))

test("a renewal's read passes stalled writes, another renewal and the request limit", async () => {
  const { host, stall, heal } = await start({ maxRequestsInFlightPerClient: 2 })
  const caller = await callerOf(host, 'app')
  await caller.call(RENEW)
  stall()
  const stalled = [
    ...times(2, () => caller.send(['SET', 'k', 'v'])),
    caller.send(['SET', 'other', 'me', 'NEX'], URGENT),
  ]
  expect(await caller.bytes(['GET', 'lock'], URGENT)).toBe(bulk('me'))
  expect(caller.received).toHaveLength(2)
  heal()
  expect(await repliesTo(caller, stalled)).toEqual([OK, OK, OK])
})

test('only a GET or a SET NEX can be urgent', async () => {
  const { host } = await start()
  const caller = await callerOf(host, 'app')
  await caller.call(['KEYNOTIFY', 'k'], URGENT)
  await caller.call(['SET', 'k', 'v'], URGENT)
  expect(await caller.notified()).toHaveLength(1)
})

test('behind a stalled disk a connection holds 32 MiB, and a renewal still has room', async () => {
  const { host, stall, heal, submitted } = await start()
  const caller = await callerOf(host, 'app')
  stall()
  // At QoS 0, since no held PUBACK slows those down.
  const writes = times(34, () => caller.send(['SET', 'k', MIB], { qos: 0 }))
  const renewal = caller.send(RENEW, { qos: 0 })
  await expect.poll(() => submitted.at(-1)?.command.ifAbsentOrEqual, { timeout: 30_000 }).toBe(true)
  heal()
  expect(await repliesTo(caller, writes)).toEqual([...Array(31).fill(OK), QUOTA, QUOTA, QUOTA])
  expect((await caller.replyTo(renewal)).bytes).toBe(OK)
  expect(await caller.bytes(['SET', 'k', MIB])).toBe(OK)
})

test.each([
  ['at once without a session', {}, {}, ['puback', 'puback', 'get']],
  ['later with a session', LASTING, {}, ['get']],
  ['later in a flood', {}, { maxRequestsInFlightPerClient: 2 }, ['puback', 'get']],
])('stalled writes are acknowledged %s', async (_, options, limits, expected) => {
  const { host, stall } = await start(limits)
  const caller = await callerOf(host, 'app', options)
  const seen = []
  caller.client.on('packetreceive', ({ cmd }) => seen.push(cmd === 'puback' ? cmd : 'get'))
  stall()
  times(2, () => caller.send(['SET', 'k', 'v']))
  await caller.call(['GET', 'lock'], { ...URGENT, qos: 0 })
  expect(seen).toEqual(expected)
})

test("a renewal's reply passes its client's notifications", async () => {
  const { host } = await start()
  const [caller, writer] = [await callerOf(host, 'app'), await callerOf(host, 'writer')]
  await caller.call(['KEYNOTIFY', 'k'])
  times(1000, (index) => writer.send(['SET', 'k', `${index}`], { qos: 0 }))
  await caller.until(() => caller.notifications.length > 0)
  expect(await caller.bytes(RENEW, URGENT)).toBe(OK)
  expect(caller.notifications.length).toBeLessThan(500)
})

test('notifications to many watchers leave a few in each turn of the event loop', async () => {
  const { host } = await start()
  const watchers = await Promise.all(times(200, (index) => callerOf(host, `watcher-${index}`)))
  await Promise.all(watchers.map((watcher) => watcher.call(['KEYNOTIFY', 'k'])))
  let count = 0
  for (const { id } of watchers) {
    const client = host.broker.clients[id]
    const publish = client.publish.bind(client)
    client.publish = (...input) => (count++, publish(...input))
  }
  ;(await callerOf(host, 'writer')).send(['SET', 'k', 'v'])
  let mostInOneTurn = 0
  while (count < watchers.length) {
    const before = count
    await setImmediate()
    mostInOneTurn = Math.max(mostInOneTurn, count - before)
  }
  expect(mostInOneTurn).toBeLessThanOrEqual(128)
  await Promise.all(watchers.map((each) => each.until(() => each.notifications.length === 1)))
})
