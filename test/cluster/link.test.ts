import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { connect } from 'node:net'
import { setImmediate } from 'node:timers/promises'
import { parseRequest, systemRuntime } from '@leasehold/protocol'
import { MemoryStorage, Store } from '@leasehold/store'
import { expect, onTestFinished, test } from 'vitest'
import { FollowerListener } from '../../packages/broker/src/cluster/follower-listener.ts'
import { RemotePrimary } from '../../packages/broker/src/cluster/remote-primary.ts'
import { Router } from '../../packages/broker/src/cluster/router.ts'
import { failureOf } from '../support/fixtures.ts'
import { peerOf } from './support/nodes.ts'

async function startPrimary(storage = new MemoryStorage()) {
  const store = await Store.open({ storage })
  const listener = await FollowerListener.listen('127.0.0.1', 0)
  onTestFinished(() => listener.close().finally(() => store.close()))
  const ownSecret = randomBytes(32)
  listener.open(ownSecret, Promise.resolve(store))
  const dial = (secret = ownSecret) =>
    RemotePrimary.connect(
      { host: '127.0.0.1', port: listener.port, secret: secret.toString('hex') },
      store.limits,
    )
  return { store, listener, dial }
}

test("a link needs the secret of the primary's present term", async () => {
  const { listener, dial } = await startPrimary()
  await expect(dial(randomBytes(32))).rejects.toMatchObject({ code: 'UNAVAILABLE' })
  const plain = connect(listener.port, '127.0.0.1').on('error', () => undefined)
  plain.resume().write('not a handshake')
  await once(plain, 'close')
  expect(await peerOf(await dial()).call('hello')).toHaveProperty('session')

  await listener.shut()
  await expect(dial()).rejects.toMatchObject({ code: 'UNAVAILABLE' })
  listener.open(randomBytes(32), Promise.resolve(undefined))
  await expect(dial()).rejects.toMatchObject({ code: 'UNAVAILABLE' })
})

test("releaseOnDisconnect follows the client's connection, and not the link", async () => {
  const { store, listener, dial } = await startPrimary()
  const remote = await dial()
  const [leaving, staying, local] = [peerOf(remote), peerOf(remote), peerOf(store)]
  const terms = { ttlMs: 600_000, releaseOnDisconnect: true }
  await leaving.acquire('a', { ...terms, name: 'valve' })
  await staying.acquire('b', terms)
  remote.disconnect(leaving)
  await expect.poll(() => local.get('valve')).toBeUndefined()

  await listener.shut()
  await remote.link.closed
  await local.call('hello')
  expect(await local.acquire('c')).toEqual({ state: 'busy' })
})

test('what a stopping primary declines goes to the next, even without a session', async () => {
  const { store, dial } = await startPrimary()
  const router = new Router(store.limits, systemRuntime)
  const remote = await dial()
  router.attach(remote)
  await store.close()
  const added = peerOf(router).call('increment', { key: 'n', by: 1 })
  // Declined after the increment, so the router has seen that by then.
  await failureOf(peerOf(remote).call('hello'))

  router.attach((await startPrimary()).store)
  expect((await added).value).toBe(1)
})

test.for([
  ['without a session', undefined, 0, 'OUTCOME_UNKNOWN'],
  ['with a key of its own', { key: 'r', keepMs: 60_000 }, 0, 'ok'],
  ['whose result may be forgotten', { key: 'r', keepMs: 60_000 }, 60_000, 'OUTCOME_UNKNOWN'],
])('a write %s is not applied twice when its reply is lost', async ([, key, pauseMs, code]) => {
  const { store } = await startPrimary()
  let nowMs = 0
  const router = new Router(store.limits, { ...systemRuntime, monotonicMs: () => nowMs })
  const peer = peerOf(router)
  router.attach(store)
  router.submit(peer, { ...parseRequest({ id: 1, op: 'increment', key: 'n', by: 1 }), once: key })
  router.detach()
  expect(await peerOf(store).text('n')).toBe('1')

  nowMs += pauseMs
  router.attach(store)
  await expect.poll(() => peer.messages.some(({ id }) => id === 1)).toBe(true)
  expect(peer.messages.find(({ id }) => id === 1).error?.code ?? 'ok').toBe(code)
  expect(await peerOf(store).text('n')).toBe('1')
})

test("a burst of events for a follower's client does not hold up a renewal for another", async () => {
  const { store, dial } = await startPrimary()
  const remote = await dial()
  const [watcher, holder, writer] = [peerOf(remote, 'watcher'), peerOf(remote), peerOf(store, 'w')]
  await holder.acquire('a', { ttlMs: 600_000 })
  for (let index = 0; index < 20; index++)
    await watcher.call('watch', { watch: `${index}`, key: 'k' })
  // So that the primary has passed on every event before the follower reads any.
  remote.link.socket.pause()
  await Promise.all(Array.from({ length: 1000 }, () => writer.set('k', 'v')))
  for (let turn = 0; turn < 100; turn++) await setImmediate()
  const send = holder.send.bind(holder)
  let eventsAhead
  holder.send = (message) => ((eventsAhead = watcher.events.length), send(message))
  const renewal = holder.renew('a', { mayOvertake: true })
  remote.link.socket.resume()
  await renewal
  expect(eventsAhead).toBeLessThan(5000)
  await expect.poll(() => watcher.events.length).toBe(20_000)
})
