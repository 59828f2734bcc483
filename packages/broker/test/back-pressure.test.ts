import { cborCodec, MAX_VALUE_BYTES } from '@leasehold/protocol'
import { expect, test } from 'vitest'
import { Outbox } from '../src/outbox.ts'
import { acquire, deviceOf } from './support/device.ts'
import { hostWithStore } from './support/host.ts'

const LARGE = Buffer.alloc(MAX_VALUE_BYTES)

/** Sends the requests in one write, so that all arrive before any is answered. */
function sendTogether(device, requests) {
  device.socket.cork()
  const ids = requests.map((request) => device.send(request))
  device.socket.uncork()
  return Promise.all(ids.map((id) => device.replyTo(id)))
}

/** Has a watcher stop reading, then writes far more than its socket and its outbox hold. */
async function stallWatcher(host, watcher, writer) {
  await watcher.request({ op: 'watch', watch: 'w', key: 'image' })
  watcher.socket.pause()
  for (let write = 0; write < 48; write++) {
    await writer.request({ op: 'set', key: 'image', value: LARGE })
  }
  return host.broker.clients[watcher.id].conn
}

test('past the in-flight limit, only renew, release and delete are served', async () => {
  const host = await hostWithStore({ limits: { maxRequestsInFlightPerClient: 2 } })
  const device = await deviceOf(host, 'device')
  const { claim, ...rest } = acquire('pump')
  await device.request({ claim, ...rest })
  await device.request({ op: 'set', key: 'old', value: 'x' })

  const increment = { op: 'increment', key: 'count' }
  const replies = await sendTogether(device, [
    increment,
    increment,
    increment,
    { op: 'renew', claim },
    { op: 'delete', key: 'old' },
    { op: 'release', claim },
  ])

  expect(replies.map(({ ok }) => ok)).toEqual([true, true, false, true, true, true])
  expect(replies[2].error).toMatchObject({ code: 'LIMIT_EXCEEDED', retry: 'later' })
  expect((await device.request(increment)).result.value).toBe(3)
})

test('refused requests do not use up the in-flight limit', async () => {
  const host = await hostWithStore({ limits: { maxRequestsInFlightPerClient: 1 } })
  const device = await deviceOf(host, 'device')
  await sendTogether(device, Array(200).fill({ op: 'unknown' }))
  expect(await device.request({ op: 'hello' })).toMatchObject({ ok: true })
})

test('a stalled watcher costs bounded memory, holds up nobody and learns of its gap', async () => {
  const host = await hostWithStore()
  const watcher = await deviceOf(host, 'watcher')
  const writer = await deviceOf(host, 'writer')
  const claim = acquire('pump')
  await watcher.request(claim)
  const socket = await stallWatcher(host, watcher, writer)
  expect(socket.writableLength).toBeLessThan(2 * MAX_VALUE_BYTES)

  const renewal = watcher.send({ op: 'renew', claim: claim.claim })
  watcher.socket.resume()
  expect((await watcher.replyTo(renewal)).result.state).toBe('granted')
  const renewedAt = watcher.messages.findIndex(({ id }) => id === renewal)
  await watcher.until(() => watcher.messages.find(({ event }) => event === 'gap'))
  expect(watcher.messages.at(-1)).toEqual({ event: 'gap' })
  expect(watcher.messages.length).toBeLessThan(45)
  expect(renewedAt, 'the renewal passes the backlog').toBeLessThan(watcher.messages.length - 1)

  await writer.request({ op: 'set', key: 'image', value: 'small' })
  const next = await watcher.until(() => watcher.messages.find(({ seq }) => seq === 49))
  expect(next.entry.value).toHaveLength('small'.length)
})

test('a stalled watcher does not keep the store from closing', async () => {
  const host = await hostWithStore()
  await stallWatcher(host, await deviceOf(host, 'watcher'), await deviceOf(host, 'writer'))
  await expect(host.store.close()).resolves.toBeUndefined()
})

test('an outbox that drops small changes keeps every reply and grant, in order', () => {
  const sent = []
  const waiting = []
  const outbox = new Outbox(
    (payload, done) => {
      sent.push(cborCodec.decode(payload))
      waiting.push(done)
    },
    () => undefined,
  )
  const change = { event: 'delete', watch: 'w', key: Buffer.from('key'), version: 'v' }
  for (let seq = 1; seq <= 100_000; seq++) outbox.send({ ...change, seq }, cborCodec)
  const kept = [
    { event: 'granted', claim: 'c', token: 't' },
    { id: 1, ok: true, result: {} },
  ]
  for (const message of kept) outbox.send(message, cborCodec)
  while (waiting.length > 0) waiting.pop()()

  expect(sent.length).toBeLessThan(50_000)
  expect(sent.slice(-3)).toEqual([{ event: 'gap' }, ...kept])
  expect(sent.slice(0, -3).every(({ seq }, index) => seq === index + 1)).toBe(true)
})
