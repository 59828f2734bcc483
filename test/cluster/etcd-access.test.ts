import { setTimeout as sleep } from 'node:timers/promises'
import { findIncumbent } from '@leasehold/store'
import { certificates } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { etcdForTest, membersOf, openNode, operatorOf } from './support/nodes.ts'

test('TLS: etcd and the node each check the certificate of the other', async () => {
  const { ca, caFile, server, alice, other } = certificates
  const flags = ['--cert-file', server.certFile, '--key-file', server.keyFile]
  flags.push('--client-cert-auth', '--trusted-ca-file', caFile)
  const { etcd } = await etcdForTest({ size: 1, scheme: 'https', flags })
  const access = { ...etcd, ca, cert: alice.cert, key: alice.key }
  await (await openNode(access)).peer.set('k', 'v')
  expect(await (await openNode(access)).peer.text('k')).toBe('v')

  for (const wrong of [{ ca: other.ca }, other.alice, { cert: undefined, key: undefined }]) {
    const reading = findIncumbent(await membersOf({ ...access, ...wrong }))
    await expect(reading).rejects.toMatchObject({ code: 'UNAVAILABLE' })
  }
})

test('a login needs rights only on its prefix, and outlives its token', async () => {
  const flags = ['--bcrypt-cost', '4', '--auth-token-ttl', '1']
  const { etcd } = await etcdForTest({ size: 1, flags })
  const operator = operatorOf(etcd)
  await (await operator.user('root').create('root password')).addRole('root')
  const role = await operator.role('plant').create()
  await role.grant({ permission: 'Readwrite', range: operator.range({ prefix: 'plant/' }) })
  await (await operator.user('node').create('node password')).addRole(role)
  await operator.auth.authEnable()

  const access = { ...etcd, username: 'node', password: 'node password' }
  const { peer, errors } = await openNode(access)
  // Enough for snapshots, which also delete and compact.
  for (let index = 0; index < 3; index++) await peer.set('large', Buffer.alloc(1024 * 1024))
  await sleep(2500)
  await peer.set('k', 'v')
  expect(await (await openNode(access)).peer.text('k')).toBe('v')
  expect(errors).toEqual([])

  await expect(openNode({ ...access, password: 'wrong' })).rejects.toThrow('authentication failed')
  await expect(openNode({ ...access, prefix: 'office' })).rejects.toThrow('permission denied')
  await expect(openNode(etcd)).rejects.toThrow(/refused/)
})
