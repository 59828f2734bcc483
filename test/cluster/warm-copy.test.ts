import { EtcdStorage, resolveLimits, Store, WarmCopy } from '@leasehold/store'
import { expect, test, vi } from 'vitest'
import {
  etcdForFile,
  keyIn,
  membersOf,
  openPrimary,
  operatorOf,
  peerOf,
  winTerm,
} from './support/nodes.ts'

const newStore = etcdForFile({ size: 1 })

async function keysOf(copy) {
  const { recovery } = await copy.take()
  return [...(await recovery.toState(resolveLimits())).entries.keysWithPrefix('')]
}

async function storeWithCopy() {
  const etcd = newStore()
  const members = await membersOf(etcd)
  const operator = operatorOf(etcd)
  const keys = (kind) =>
    operator
      .getAll()
      .prefix(keyIn(etcd, `${kind}/`))
      .keys()
  return {
    etcd,
    members,
    operator,
    keys,
    copy: new WarmCopy(members),
    ...(await openPrimary(etcd)),
  }
}

/** Writes until a snapshot has replaced all that the log had. */
async function outgrowLog({ peer, keys }) {
  const newest = (await keys('log')).at(-1)
  for (let count = 0; count < 3; count++) await peer.set('large', Buffer.alloc(1024 * 1024, count))
  await expect.poll(() => keys('log')).not.toContain(newest)
}

test('a copy that has kept up reads only the last commits at a takeover', async () => {
  const store = await storeWithCopy()
  const { members, copy, peer } = store
  await peer.set('gone', 'v')
  await outgrowLog(store)
  await peer.set('kept', 'v')
  await copy.catchUp()
  await peer.call('delete', { key: 'gone' })
  const read = vi.spyOn(members, 'read')
  expect(await keysOf(copy)).toEqual(['kept', 'large'])
  expect(read).toHaveBeenCalledTimes(1)
})

test('a copy that fell behind a snapshot starts again, and has nothing that was deleted', async () => {
  const store = await storeWithCopy()
  const { copy, peer } = store
  await peer.set('gone', 'v')
  await copy.catchUp()
  await peer.call('delete', { key: 'gone' })
  await outgrowLog(store)
  expect(await keysOf(copy)).toEqual(['large'])
})

test('a copy is not taken for that of another store, whose commits have the same numbers', async () => {
  const { etcd, operator, copy, peer, store } = await storeWithCopy()
  await peer.set('old', 'v')
  await copy.catchUp()
  await store.close()
  await operator.delete().prefix(etcd.prefix)
  const next = await openPrimary(etcd)
  for (const key of ['a', 'b']) await next.peer.set(key, 'v')
  expect(await keysOf(copy)).toEqual(['a', 'b'])
})

test('a read that fails half way through a commit loses nothing', async () => {
  const { members, copy, peer } = await storeWithCopy()
  await copy.catchUp()
  await Promise.all(['a', 'b', 'c'].map((key) => peer.set(key, Buffer.alloc(200 * 1024))))
  const read = members.read.bind(members)
  vi.spyOn(members, 'read')
    .mockImplementationOnce(read)
    .mockImplementationOnce(read)
    .mockRejectedValueOnce(new Error('no answer'))
  await expect(copy.catchUp()).rejects.toThrow('no answer')
  expect(await keysOf(copy)).toEqual(['a', 'b', 'c'])
})

test.for(['log', 'log-part'])(
  'a missing %s key is an error, and is never passed over',
  async (kind) => {
    const { operator, keys, copy, peer } = await storeWithCopy()
    await peer.set('a', Buffer.alloc(300 * 1024))
    await peer.set('b', 'v')
    await operator.delete().key((await keys(kind))[1])
    await expect(copy.take()).rejects.toThrow('missing from etcd')
  },
)

test('late copies of old commits do not pass for the end of the log', async () => {
  const store = await storeWithCopy()
  const { etcd, operator, copy, peer } = store
  await copy.catchUp()
  await peer.set('a', 'v')
  const late = await operator.getAll().prefix(keyIn(etcd, 'log/')).buffers()
  await peer.set('large', Buffer.alloc(1024 * 1024))
  // A snapshot starts ahead of the next commit.
  await peer.set('a', 'v')
  await expect.poll(() => store.keys('log')).not.toContain(Object.keys(late)[0])
  // The first release keeps nothing of the log up to a snapshot.
  await operator.delete().prefix(keyIn(etcd, 'log/'))
  for (const [key, value] of Object.entries(late)) await operator.put(key).value(value)
  expect(await keysOf(copy)).toEqual(['a', 'large'])
})

test('a deposed primary goes on from what it wrote, and has what a new copy has', async () => {
  const etcd = newStore()
  const members = await membersOf(etcd)
  const copy = new WarmCopy(members)
  const term = await winTerm(members, 60)
  const storage = new EtcdStorage(term, { compact: true, onError: expect.unreachable }, copy)
  const store = await Store.open({ storage, onError: expect.unreachable })
  const peer = peerOf(store)
  const value = Buffer.from('v')
  for (const key of ['kept', 'gone']) await peer.set(key, 'v')
  await peer.set('large', Buffer.alloc(300 * 1024))
  await peer.call('set', { key: 'expiring', value, ttlMs: 600_000 })
  await peer.acquire('holder', { name: 'held', ttlMs: 600_000 })
  await store.close()
  storage.handBack()
  const successor = await openPrimary(etcd)
  await successor.peer.call('delete', { key: 'gone' })
  await successor.store.close()

  const read = vi.spyOn(members, 'read')
  const resumed = await copy.take()
  expect(read).toHaveBeenCalledTimes(1)
  const loaded = await new WarmCopy(members).take()
  async function contentOf({ recovery, lastCommit }) {
    const records = [...recovery.copyRecords()].map(([key]) => key).sort()
    const { entries } = await recovery.toState(resolveLimits())
    const { count, bytes, expiries } = entries
    const keys = [...entries.keysWithPrefix('')]
    return { lastCommit, records, keys, count, bytes, expiryCount: expiries.size }
  }
  const actual = await contentOf(resumed)
  expect(actual).toEqual(await contentOf(loaded))
  expect(actual).toMatchObject({
    keys: ['expiring', 'held', 'kept', 'large'],
    count: 3,
    expiryCount: 1,
  })
})
