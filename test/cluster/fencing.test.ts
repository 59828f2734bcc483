import { once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { StorageLost } from '@leasehold/store'
import { describe, expect, test } from 'vitest'
import { refused } from '../../packages/store/test/support/test-peer.ts'
import { clientOf, failureOf } from '../support/fixtures.ts'
import {
  etcdForFile,
  etcdForTest,
  keyIn,
  openNode,
  openPrimary,
  operatorOf,
  serveNode,
} from './support/nodes.ts'
import { relayToEtcd } from './support/relay.ts'

const newStore = etcdForFile({ size: 1 })
const LONG = { ttlMs: 600_000 }

test.for([
  ['read', (peer) => peer.get('level')],
  ['renewal', (peer) => peer.renew('a')],
  ['write', (peer) => peer.set('level', 'stale')],
])('a deposed primary that does not know it answers no %s', async ([, ask]) => {
  const etcd = newStore()
  const old = await openPrimary(etcd)
  await old.peer.set('level', 'old')
  await old.peer.acquire('a', LONG)
  // Its etcd lease lives on, so only the request can show it what has happened.
  await operatorOf(etcd).delete().key(keyIn(etcd, 'primary'))
  const next = await openPrimary(etcd)
  await next.peer.set('level', 'new')
  expect(old.term.signal.aborted).toBe(false)

  const answered = old.peer.messages.length
  void ask(old.peer)
  await once(old.term.signal, 'abort')
  await old.store.close()
  expect(old.peer.messages).toHaveLength(answered)
  await next.store.close()
  expect(await (await openPrimary(etcd)).peer.text('level')).toBe('new')
})

test('a term that ends does not wait for its calls', async () => {
  const etcd = newStore()
  const relay = await relayToEtcd(etcd.endpoints[0])
  const { term } = await openPrimary({ ...etcd, endpoints: [relay.url] })
  relay.loseAnswers()
  const confirming = failureOf(term.confirm())
  const loss = term.end('it was told to')
  expect(await Promise.race([confirming, setImmediate('still waiting')])).toBe(loss)
  relay.heal()
})

test('a term is not taken for one with the same revision in an emptied etcd', async () => {
  const { etcd } = await etcdForTest({ size: 1 })
  const { etcd: emptied } = await etcdForTest({ size: 1 })
  const [old, next] = [await openPrimary(etcd), await openPrimary(emptied)]
  expect(old.term.revision).toBe(next.term.revision)
  const { members } = old.term
  // Only the write goes there, so that the term cannot learn it from its lease.
  members.write = (...write) => next.term.members.write(...write)
  const put = { put: { key: Buffer.from('stale'), value: Buffer.alloc(0) } }
  await expect(old.term.run(put)).rejects.toBeInstanceOf(StorageLost)
})

describe('a commit whose answer is lost', () => {
  async function loseAnswerToIncrement() {
    const etcd = newStore()
    const relay = await relayToEtcd(etcd.endpoints[0])
    const { peer } = await openNode({ ...etcd, endpoints: [relay.url] })
    const add = { key: 'n', by: 1, session: (await peer.call('hello')).session, seq: 1, ack: 1 }
    const operator = operatorOf(etcd)
    const commits = () => operator.getAll().prefix(keyIn(etcd, 'log/')).count()
    const before = await commits()
    relay.loseAnswers()
    const added = failureOf(peer.call('increment', add))
    await expect.poll(commits).toBe(before + 1)
    return { etcd, relay, peer, add, added }
  }

  test('is settled before anything else is answered', async () => {
    const { relay, peer, added } = await loseAnswerToIncrement()
    const read = peer.text('n')
    expect(peer.messages).toHaveLength(1)
    relay.heal()
    expect(await read).toBe('1')
    expect((await added).resolvedWith.value).toBe(1)
    expect(peer.messages.flatMap(({ id }) => id ?? [])).toEqual([1, 2, 3])
  })

  test('is called unknown if etcd stays silent, and the next primary has its result', async () => {
    const { etcd, add, added } = await loseAnswerToIncrement()
    expect(await added).toMatchObject(refused('OUTCOME_UNKNOWN'))
    const { peer } = await openNode(etcd)
    expect((await peer.call('increment', add)).value).toBe(1)
    expect(await peer.text('n')).toBe('1')
  })
})

test('without a quorum nothing is confirmed, nodes say UNAVAILABLE, and then recover', async () => {
  const { cluster, etcd } = await etcdForTest()
  const lone = await openPrimary(
    { endpoints: [cluster.urls[0]], prefix: 'lone' },
    { leaseSeconds: 4 },
  )
  const { node, peer } = await openNode(etcd)
  const follower = await serveNode(etcd, { httpPort: 0, onError() {} })
  const readiness = async () => (await fetch(`${follower.httpUrl}/readyz`)).status
  const { token } = await peer.acquire('a', LONG)
  expect(await readiness()).toBe(200)

  await Promise.all([cluster.killMember(1), cluster.killMember(2)])
  // The member that is left still has it as primary, as one cut off from the others would.
  await expect(lone.term.confirm()).rejects.toBeInstanceOf(StorageLost)
  await expect.poll(() => node.isReady).toBe(false)
  await expect(peer.renew('a')).rejects.toMatchObject(refused('UNAVAILABLE'))
  await expect(peer.set('k', 'refused')).rejects.toMatchObject(refused('UNAVAILABLE'))
  await expect.poll(readiness).toBe(503)

  await cluster.startMember(1)
  await expect.poll(readiness, { timeout: 40_000 }).toBe(200)
  const client = await clientOf(follower, { requestTimeoutMs: 30_000 })
  expect((await client.lock('pump').holder()).token).toBe(token)
  expect(await client.get('k')).toBeUndefined()
}, 120_000)
