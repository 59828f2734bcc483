import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { EtcdStorage } from '@leasehold/store'
import { ETCD_VERSIONS } from '@leasehold/testkit'
import { describe, expect, onTestFinished, test } from 'vitest'
import { refused } from '../../packages/store/test/support/test-peer.ts'
import { failureOf } from '../support/fixtures.ts'
import {
  etcdForTest,
  keyIn,
  membersOf,
  openNode,
  openPrimary,
  operatorOf,
  winTerm,
} from './support/nodes.ts'

const KIB = 1024
const MIB = 1024 * KIB
const REMEDY = /etcdctl compact.*etcdctl defrag.*etcdctl alarm disarm.*--quota-backend-bytes/

const textsOf = (errors) => errors.map(({ message }) => message).join('\n')
const countOf = (etcd, kind) => operatorOf(etcd).getAll().prefix(keyIn(etcd, kind)).count()

/** As another user of the same etcd might. The last value takes its file past the quota. */
async function fill(operator) {
  const put = () => operator.put('other/filler').value(randomBytes(MIB)).exec()
  const putMany = () => Promise.all(Array.from({ length: 8 }, () => failureOf(put())))
  await expect.poll(async () => String(await putMany())).toContain('space exceeded')
}

/** Leaves the alarm as it is. */
async function makeRoom(operator) {
  const { header } = await operator.delete().key('other/filler')
  await failureOf(operator.kv.compact({ revision: header.revision, physical: true }))
  await operator.maintenance.defragment()
}

describe.each(ETCD_VERSIONS)('etcd %s', (version) => {
  async function etcdWithQuota(bytes) {
    const flags = bytes ? ['--quota-backend-bytes', String(bytes)] : []
    const { cluster, etcd } = await etcdForTest({ version, size: 1, flags })
    return { cluster, flags, etcd, operator: operatorOf(etcd) }
  }

  test.for([
    { valueBytes: 512 * KIB, writers: 1 },
    { valueBytes: 4 * KIB, writers: 64 },
    { valueBytes: 64 * KIB, writers: 256 },
    { valueBytes: MIB, writers: 16 },
  ])(
    'a store of 16 MiB never fills 64 MiB, with $writers writers of $valueBytes bytes',
    async ({ valueBytes, writers }) => {
      const { etcd, operator } = await etcdWithQuota(64 * MIB)
      const { peer } = await openNode(etcd)
      const follower = await openNode(etcd)
      const keyCount = (16 * MIB) / valueBytes
      const write = async (_, writer) => {
        for (let round = 0; round < 6; round++) {
          for (let key = writer; key < keyCount; key += writers)
            await peer.set(`k${key}`, Buffer.alloc(valueBytes, round))
        }
      }
      await Promise.all(Array.from({ length: writers }, write))
      expect((await operator.maintenance.alarm({ action: 'Get' })).alarms).toEqual([])
      expect((await follower.peer.get('k0')).value[0]).toBe(5)
    },
  )

  test('a growing store is warned of, and then refused, while etcd still has room', async () => {
    const { etcd } = await etcdWithQuota(64 * MIB)
    const { peer, errors } = await openNode(etcd)
    const set = (key) => peer.set(`k${key}`, Buffer.alloc(MIB))
    for (let key = 0; key < 12; key++) await set(key)
    expect(errors).toEqual([])
    for (let key = 12; key < 17; key++) await set(key)
    await expect.poll(() => textsOf(errors)).toMatch(/quota of 64 MiB.*--quota-backend-bytes/)
    await expect(set(17)).rejects.toMatchObject(refused('LIMIT_EXCEEDED'))
    await peer.call('delete', { key: 'k0' })
    await set(17)
  })

  test("the default limit follows etcd's quota, and one that is given wins", async () => {
    async function limitOn(quotaBytes, limits?) {
      const { node } = await openNode((await etcdWithQuota(quotaBytes)).etcd, { limits })
      await expect.poll(() => node.room.quotaBytes).toBeDefined()
      return Math.floor(node.store.limits.maxTotalBytes / MIB)
    }
    expect(await limitOn(undefined)).toBe(573)
    expect(await limitOn(8192 * MIB)).toBe(1024)
    expect(await limitOn(-1)).toBe(1024)
    expect(await limitOn(64 * MIB, { maxTotalBytes: 1024 * MIB })).toBe(1024)
  })

  test('an etcd that others are filling is warned of before it is full', async () => {
    const { etcd, operator } = await etcdWithQuota(32 * MIB)
    const { peer, errors } = await openNode(etcd)
    for (let key = 0; (await operator.maintenance.status()).dbSize < 28 * MIB; key++) {
      await operator.put(`other/${key}`).value(randomBytes(128 * KIB))
      // etcd counts a write only once it has reached its file.
      if (key > 170) await sleep(50)
    }
    await expect.poll(() => textsOf(errors)).toMatch(REMEDY)
    expect(await peer.set('k', 'v')).toMatchObject({ applied: true })
  })

  test('a full etcd names the remedy, costs no lease, and needs only room to recover', async () => {
    const { etcd, operator } = await etcdWithQuota(4 * MIB)
    const { node, peer } = await openNode(etcd)
    const { token } = await peer.acquire('a', { ttlMs: 600_000 })
    await peer.set('k', 'before')
    await fill(operator)
    await expect
      .poll(async () => +(await operator.maintenance.status()).dbSize)
      .toBeGreaterThan(4 * MIB)

    const refusal = await failureOf(peer.set('k', 'refused'))
    expect(refusal).toMatchObject(refused('STORAGE_FAILED'))
    expect(refusal.message).toMatch(REMEDY)
    expect(refusal.message).not.toContain('disk')
    const follower = await openNode(etcd)
    expect(follower.node.standby.fault).toBeUndefined()
    for (const each of [peer, follower.peer]) {
      expect(await each.renew('a')).toEqual({ state: 'granted', token })
      expect(await each.text('k')).toBe('before')
    }

    await makeRoom(operator)
    await expect.poll(() => failureOf(peer.set('later', 'stored'))).toHaveProperty('resolvedWith')
    await node.close()
    await expect.poll(() => follower.node.role).toBe('primary')
    expect([await follower.peer.text('k'), await follower.peer.text('later')]).toEqual([
      'before',
      'stored',
    ])
  })

  test('a full etcd with no primary gets one once its quota is raised', async () => {
    const { cluster, flags, etcd, operator } = await etcdWithQuota(4 * MIB)
    const { node, peer } = await openNode(etcd)
    await peer.set('k', 'before')
    await fill(operator)
    await node.close()
    await expect(openNode(etcd)).rejects.toThrow(REMEDY)

    await cluster.killMember(0)
    flags[1] = String(64 * MIB)
    await cluster.startMember(0)
    expect(await (await openNode(etcd)).peer.text('k')).toBe('before')
  })

  test('a store that outgrows etcd keeps exactly what it acknowledged', async () => {
    const { cluster, flags, etcd } = await etcdWithQuota(16 * MIB)
    const { node, peer } = await openNode(etcd, { limits: { maxTotalBytes: 1024 * MIB } })
    const isStored = []
    while (isStored.filter((each) => !each).length < 3) {
      const outcome = await failureOf(peer.set(`k${isStored.length}`, Buffer.alloc(600 * KIB)))
      isStored.push(outcome.code !== 'STORAGE_FAILED')
    }
    await node.close()
    await cluster.killMember(0)
    flags[1] = String(256 * MIB)
    await cluster.startMember(0)

    const next = await openNode(etcd)
    const entries = await Promise.all(isStored.map((_, key) => next.peer.get(`k${key}`)))
    expect(entries.map(Boolean)).toEqual(isStored)
    expect(await next.peer.set('k', 'v')).toMatchObject({ applied: true })
  })

  test('a commit that fills etcd leaves no parts behind', async () => {
    const { etcd } = await etcdWithQuota(64 * MIB)
    const { term, peer } = await openPrimary(etcd)
    const run = term.run.bind(term)
    let parts = 0
    term.run = async (operation) => {
      if (++parts === 3)
        await operatorOf(etcd).maintenance.alarm({ action: 'Activate', alarm: 'Nospace' })
      return run(operation)
    }
    await expect(peer.set('k', Buffer.alloc(MIB))).rejects.toMatchObject(refused('STORAGE_FAILED'))
    expect([parts >= 3, await countOf(etcd, 'log-part/')]).toEqual([true, 0])
  })

  test("the parts of a dead primary's snapshot go before the next one is written", async () => {
    const { etcd } = await etcdWithQuota(64 * MIB)
    /** Calls back before each part of a snapshot. */
    async function primaryThat(onPart) {
      const term = await winTerm(await membersOf(etcd))
      const storage = new EtcdStorage(term, { compact: true, onError: expect.unreachable })
      onTestFinished(() => storage.close())
      const run = term.run.bind(term)
      term.run = async (operation) => {
        if (operation.put?.key.includes('snapshot-part')) await onPart(term)
        return run(operation)
      }
      for (const size of [MIB, 1])
        await failureOf(storage.commit(new Map([[`k${size}`, { value: Buffer.alloc(size) }]])))
      return term
    }
    let parts = 0
    const first = await primaryThat((term) => ++parts === 3 && term.resign())
    await expect.poll(() => first.signal.aborted && countOf(etcd, 'primary')).toBe(0)
    expect(await countOf(etcd, 'snapshot-part/')).toBe(2)

    const counts = []
    await primaryThat(async () => counts.push(await countOf(etcd, 'snapshot-part/')))
    await expect.poll(() => counts[0]).toBe(0)
  })
})
