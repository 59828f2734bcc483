// Bundles must not cost a client its connection or its last request.
import { once } from 'node:events'
import { createServer } from 'node:net'
import { attachStore } from '@leasehold/broker'
import { MAX_BUNDLE_BYTES } from '@leasehold/protocol'
import { Aedes } from 'aedes-mqtt5'
import { connect } from 'leasehold'
import mqtt from 'mqtt'
import { expect, onTestFinished, test } from 'vitest'
import { clientOf, failureOf, serve } from '../../../test/support/fixtures.ts'

const burst = (client) => Promise.all(Array.from({ length: 200 }, () => client.increment('n')))

async function brokerWithLimit(maximumPacketSize) {
  const broker = await Aedes.createBroker({ maximumPacketSize })
  const store = await attachStore(broker, { memory: true })
  const listener = createServer((socket) => broker.handle(socket)).listen(0, '127.0.0.1')
  await once(listener, 'listening')
  onTestFinished(async () => {
    await store.close()
    broker.close()
    listener.close()
  })
  return `mqtt://127.0.0.1:${listener.address().port}`
}

/** It never reconnects, so a call that is answered shows that the connection has lasted. */
async function borrow(url, options = {}) {
  const own = await mqtt.connectAsync(url, { reconnectPeriod: 0, ...options })
  const client = await connect(own, { requestTimeoutMs: 8000 })
  onTestFinished(async () => {
    await client.close()
    own.end(true)
  })
  return { own, client }
}

test('maxPacketBytes cannot be too small for a bundle', async () => {
  await expect(serve({ maxPacketBytes: MAX_BUNDLE_BYTES })).rejects.toThrow(/maxPacketBytes/)
  const { client } = await borrow((await serve({ maxPacketBytes: 16_384 })).url)
  expect((await burst(client)).at(-1)).toBe(200)
})

test('requests keep to the packet size that an MQTT 5 broker announces', async () => {
  const { client } = await borrow(await brokerWithLimit(1000), { protocolVersion: 5 })
  expect((await burst(client)).at(-1)).toBe(200)
})

test('a request that is too large for an MQTT 5 broker fails at once, and holds up no other', async () => {
  const { client } = await borrow(await brokerWithLimit(1000), { protocolVersion: 5 })
  const large = failureOf(client.set('large', new Uint8Array(1000)))
  expect(await client.increment('n')).toBe(1)
  expect(await large).toMatchObject({ code: 'LIMIT_EXCEEDED' })
})

test('replies keep to the packet size that the client announces', async () => {
  const { url } = await serve({ mqtt5: true })
  const properties = { maximumPacketSize: 1000 }
  const { client } = await borrow(url, { protocolVersion: 5, properties })
  expect((await burst(client)).at(-1)).toBe(200)
})

test('a release leaves before the DISCONNECT of a borrowed client', async () => {
  const server = await serve()
  const { own, client } = await borrow(server.url)
  const lease = await client.lock('l', { ttlMs: 600_000 }).acquire()

  lease.release().catch(() => undefined)
  own.end()

  const other = await clientOf(server)
  await expect.poll(() => other.get('l'), { timeout: 5000 }).toBeUndefined()
})
