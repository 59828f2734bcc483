import { once } from 'node:events'
import { expect, test } from 'vitest'
import { AedesPlugin } from '../../src/aedes-plugin.ts'
import { openStore } from '../../src/open-store.ts'
import { bulk, callerOf, INVOKE, LASTING, OK, startBroker, storeWithCaller } from './support.ts'

function packetsOf({ client }) {
  const packets = []
  client.on('packetreceive', (packet) => packets.push(packet))
  return packets
}

const commandsOf = (packets) => packets.map(({ cmd }) => cmd)
const refuseIf = (isRefused) => (_client, packet, done) =>
  done(isRefused(packet) ? new Error('Refused.') : null)

test.each([[['SET', 'k', 'v']], [['GET', 'k']], [['NONSENSE']]])(
  '%j is answered once, and only then acknowledged',
  async (words) => {
    const { caller } = await storeWithCaller()
    const packets = packetsOf(caller)
    caller.send(words)
    await expect.poll(() => commandsOf(packets)).toContain('puback')
    await caller.call(['GET', 'barrier'], { qos: 0 })
    expect(commandsOf(packets)).toEqual(['publish', 'puback', 'publish'])
  },
)

test('acknowledgements keep their order, also of refused and ordinary publishes', async () => {
  const { host, caller } = await storeWithCaller()
  host.broker.authorizePublish = refuseIf(({ topic }) => topic === 'refused')
  const packets = packetsOf(caller)
  const sent = []
  caller.client.on('packetsend', ({ cmd, messageId }) => cmd === 'publish' && sent.push(messageId))
  for (const topic of ['ordinary', 'refused', INVOKE]) {
    caller.send(['SET', 'k', 'v'])
    caller.client.publish(topic, 'x', { qos: 1 }, () => undefined)
  }
  const acknowledged = () => packets.filter(({ cmd }) => cmd === 'puback')
  await expect.poll(acknowledged).toHaveLength(6)
  expect(acknowledged().map(({ messageId }) => messageId)).toEqual(sent)
  expect(acknowledged().map(({ reasonCode }) => reasonCode)).toEqual([0, 0, 0, 0x87, 0, 0])
})

test('a request that the store is slow to answer is acknowledged anyway, and served once', async () => {
  const host = await startBroker()
  const store = await openStore({ memory: true })
  const plugin = new AedesPlugin(host.broker, expect.unreachable)
  const delayed = []
  plugin.start(() => ({
    limits: store.endpoint.limits,
    submit: (...input) => delayed.push(input),
    disconnect: (peer) => store.endpoint.disconnect(peer),
  }))
  const caller = await callerOf(host, 'app', LASTING)
  const id = caller.send(['SET', 'k', 'v'])
  expect(await once(caller.client, 'packetreceive')).toMatchObject([{ cmd: 'puback' }])
  await caller.client.publishAsync('barrier', '', { qos: 1 })
  expect(delayed).toHaveLength(1)
  store.endpoint.submit(...delayed[0])
  expect((await caller.replyTo(id)).bytes).toBe(OK)
  await store.close()
})

test('a hook that is assigned later has the last word, even if it calls the earlier one first', async () => {
  const { host, caller } = await storeWithCaller()
  const earlier = host.broker.authorizePublish
  const check = refuseIf(({ payload }) => payload.includes('secret'))
  host.broker.authorizePublish = (client, packet, done) =>
    earlier(client, packet, () => check(client, packet, done))
  const packets = packetsOf(caller)
  await caller.call(['SET', 'k', 'v'])
  caller.send(['SET', 'k', 'secret'])
  expect(await caller.bytes(['GET', 'k'])).toBe(bulk('v'))
  expect(packets[0].cmd).toBe('publish')
})

test('if the host redefines the hook, requests are still served, and the hook stays its own', async () => {
  const { host, caller } = await storeWithCaller()
  const value = refuseIf(() => false)
  Object.defineProperty(host.broker, 'authorizePublish', { value })
  expect(await caller.bytes(['SET', 'k', 'v'])).toBe(OK)
  await host.store.close()
  expect(host.broker.authorizePublish).toBe(value)
})

test("closing the store leaves the host's latest hook as a plain property", async () => {
  const { broker, store } = (await storeWithCaller()).host
  const value = refuseIf(() => false)
  broker.authorizePublish = value
  await store.close()
  expect(Object.getOwnPropertyDescriptor(broker, 'authorizePublish')).toEqual({
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  })
})
