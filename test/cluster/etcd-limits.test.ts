import { randomBytes } from 'node:crypto'
import { EtcdStorage } from '@leasehold/store'
import { ETCD_VERSIONS } from '@leasehold/testkit'
import { describe, expect, onTestFinished, test } from 'vitest'
import { failureOf } from '../support/fixtures.ts'
import {
  etcdForFile,
  etcdForTest,
  keyIn,
  membersOf,
  openPrimary,
  operatorOf,
  winTerm,
} from './support/nodes.ts'

const KIB = 1024

async function openStorage(etcd) {
  const term = await winTerm(await membersOf(etcd))
  const storage = new EtcdStorage(term, { compact: false, onError: expect.unreachable })
  onTestFinished(() => storage.close())
  const records = new Map()
  await storage.load((key, record) => records.set(key, record))
  return { term, storage, records }
}

const manyWrites = () =>
  new Map(Array.from({ length: 600 }, (_, index) => [`k${index}`, { value: randomBytes(KIB) }]))

describe.each(ETCD_VERSIONS)('etcd %s', (version) => {
  const newStore = etcdForFile({
    version,
    size: 1,
    flags: ['--max-request-bytes', String(20 * KIB), '--max-txn-ops', '4'],
  })

  test("a commit beyond etcd's limits on size and operations is stored whole", async () => {
    const etcd = newStore()
    const { storage } = await openStorage(etcd)
    const writes = manyWrites()
    await storage.commit(writes)
    await storage.close()
    const hex = (records) =>
      Array.from(records, ([key, { value }]) => key + Buffer.from(value).toString('hex'))
    expect(hex((await openStorage(etcd)).records)).toEqual(hex(writes))
  })

  test('nothing shows of a large commit that was cut short', async () => {
    const etcd = newStore()
    const { term, storage } = await openStorage(etcd)
    const run = term.run.bind(term)
    let stored = 0
    term.run = async (operation) => {
      const response = await run(operation)
      if (++stored === 5) await term.resign()
      return response
    }
    await expect(storage.commit(manyWrites())).rejects.toThrow('no longer the primary')
    expect(await operatorOf(etcd).getAll().prefix(keyIn(etcd, 'log-part/')).count()).toBe(5)
    expect((await openStorage(etcd)).records.size).toBe(0)
  })

  test.for([true, false])(
    'old commits are removed, and with compact %s their history',
    async (compact) => {
      const { etcd } = await etcdForTest({ version, size: 1 })
      const operator = operatorOf(etcd)
      const { store, peer, errors } = await openPrimary(etcd, { compact })
      let revision
      for (let index = 0; index < 100; index++) {
        await peer.set(`k${index % 4}`, Buffer.alloc(100 * KIB, index))
        if (index === 50) ({ revision } = (await operator.get('any').exec()).header)
      }

      const storedBytes = async () =>
        Object.values(await operator.getAll().buffers()).reduce(
          (sum, { length }) => sum + length,
          0,
        )
      await expect.poll(storedBytes).toBeLessThan(2048 * KIB)
      const readHistory = async () =>
        String(await failureOf(operator.get('any').revision(revision).exec()))
      await expect.poll(async () => (await readHistory()).includes('compacted')).toBe(compact)
      await store.close()
      const next = await openPrimary(etcd)
      for (const index of [96, 97, 98, 99])
        expect((await next.peer.get(`k${index % 4}`)).value[0]).toBe(index)
      expect(errors).toEqual([])
    },
  )
})
