import { setTimeout as sleep } from 'node:timers/promises'
import { findIncumbent } from '@leasehold/store'
import { expect, onTestFinished, test, vi } from 'vitest'
import { RemotePrimary } from '../../packages/broker/src/cluster/remote-primary.ts'
import { failureOf } from '../support/fixtures.ts'
import { etcdForFile, etcdForTest, membersOf, openNode } from './support/nodes.ts'

const newStore = etcdForFile({ size: 1 })

function keepAsking(...nodes) {
  const timer = setInterval(() => nodes.forEach(({ peer }) => void failureOf(peer.get('k'))), 200)
  onTestFinished(() => clearInterval(timer))
}

test('a follower that is cut off from the other two does not keep the store from them', async () => {
  const etcd = newStore()
  const [first, loner, third] = [await openNode(etcd), await openNode(etcd), await openNode(etcd)]
  await Promise.all([loner.peer.get('k'), third.peer.get('k')])
  const connect = RemotePrimary.connect.bind(RemotePrimary)
  const cut = vi.spyOn(RemotePrimary, 'connect').mockImplementation((announcement, limits) => {
    const isLoners = limits === loner.node.endpoint.limits || announcement.nodeId === loner.node.id
    return isLoners ? Promise.reject(new Error('no answer')) : connect(announcement, limits)
  })
  onTestFinished(() => cut.mockRestore())
  keepAsking(first, loner, third)
  loner.node.endpoint.primary.link.socket.destroy()

  const roles = () => [first, loner, third].map(({ node }) => node.role)
  await expect.poll(roles).toEqual(['follower', 'none', 'primary'])
  await sleep(3000)
  expect(roles()).toEqual(['follower', 'none', 'primary'])
})

test('a winner that hears late of its win is not deposed meanwhile', async () => {
  const etcd = newStore()
  const [first, ...others] = [await openNode(etcd), await openNode(etcd), await openNode(etcd)]
  let winCount = 0
  for (const { members } of others.map(({ node }) => node)) {
    const write = members.write.bind(members)
    members.write = async (method, request) => {
      const answer = await write(method, request)
      if (request.failure && answer.succeeded && ++winCount) await sleep(700)
      return answer
    }
  }
  keepAsking(...others)
  await first.node.close()
  await expect
    .poll(() => others.map(({ node }) => node.role).sort())
    .toEqual(['follower', 'primary'])
  expect(winCount).toBe(1)
})

test('closing ends the calls to a silent member', async () => {
  const { cluster, etcd } = await etcdForTest({ size: 1 })
  const members = await membersOf(etcd)
  await findIncumbent(members)
  cluster.member(0).child.kill('SIGSTOP')
  const reading = failureOf(
    members.read('KV/Range', { key: Buffer.from('k') }, { timeoutMs: 600_000 }),
  )
  await sleep(100)
  members.close()
  expect(await reading).toMatchObject({ code: 'UNAVAILABLE' })
})
