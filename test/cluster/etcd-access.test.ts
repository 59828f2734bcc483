import { setTimeout as sleep } from 'node:timers/promises'
import { findIncumbent } from '@leasehold/store'
import { certificates, ETCD_VERSIONS } from '@leasehold/testkit'
import { describe, expect, test } from 'vitest'
import { etcdWithLogins } from './support/logins.ts'
import { etcdForTest, membersOf, openNode, operatorOf } from './support/nodes.ts'

const MIB = 1024 * 1024

const termOf = async (access) => (await findIncumbent(await membersOf(access))).revision

/** Enough for snapshots, which also delete and compact. */
async function writeMuch(peer) {
  for (let index = 0; index < 4; index++) await peer.set('large', Buffer.alloc(MIB))
}

describe.each(ETCD_VERSIONS)('etcd %s', (version) => {
  test('TLS: etcd and the node each check the certificate of the other', async () => {
    const { ca, caFile, server, alice, other } = certificates
    const flags = ['--cert-file', server.certFile, '--key-file', server.keyFile]
    flags.push('--client-cert-auth', '--trusted-ca-file', caFile)
    flags.push('--quota-backend-bytes', String(100 * MIB))
    const { etcd } = await etcdForTest({ version, size: 1, scheme: 'https', flags })
    const access = { ...etcd, ca, cert: alice.cert, key: alice.key }
    const { node, peer } = await openNode(access)
    await peer.set('k', 'v')
    expect(await (await openNode(access)).peer.text('k')).toBe('v')
    // The quota, too, is read over TLS.
    await expect.poll(() => node.store.limits.maxTotalBytes).toBeLessThan(100 * MIB)

    for (const wrong of [{ ca: other.ca }, other.alice, { cert: undefined, key: undefined }]) {
      const reading = findIncumbent(await membersOf({ ...access, ...wrong }))
      await expect(reading).rejects.toMatchObject({ code: 'UNAVAILABLE' })
    }
  })

  describe.each(['simple', 'jwt'])('with %s tokens', (tokens) => {
    test('a login needs rights only on its prefix', async () => {
      const logins = await etcdWithLogins({ version, tokens })
      const access = { ...logins.access, compact: version === '3.4' }
      const { peer, errors } = await openNode(access)
      await writeMuch(peer)
      await peer.set('k', 'v')
      expect(await (await openNode(access)).peer.text('k')).toBe('v')
      expect(errors).toEqual([])

      await expect(openNode({ ...access, password: 'x' })).rejects.toThrow('authentication failed')
      await expect(openNode({ ...access, prefix: 'office' })).rejects.toThrow('permission denied')
      await expect(openNode(logins.anonymous)).rejects.toThrow('user name is empty')
    })

    test('an idle primary outlives its tokens', async () => {
      const { root } = await etcdWithLogins({ version, tokens, seconds: 2 })
      const { peer, errors } = await openNode(root)
      const term = await termOf(root)
      // Past the token, and then past the etcd lease that it last renewed.
      await sleep(9000)
      await peer.set('k', 'v')
      expect([await termOf(root), errors]).toEqual([term, []])
    })

    test('a user that is added to etcd disturbs no node and no lease', async () => {
      const logins = await etcdWithLogins({ version, tokens })
      const access = { ...logins.access, compact: false }
      const primary = await openNode(access)
      const follower = await openNode(access)
      const { token } = await follower.peer.acquire('a', { ttlMs: 60_000 })
      const term = await termOf(access)
      for (const name of ['historian', 'dashboard', 'backup']) {
        await operatorOf(logins.root).user(name).create('unrelated')
        await follower.peer.set('k', name)
        expect(await follower.peer.renew('a')).toEqual({ state: 'granted', token })
      }
      expect([await termOf(access), primary.errors, follower.errors]).toEqual([term, [], []])

      await primary.node.close()
      expect(await follower.peer.text('k')).toBe('backup')
    })
  })
})

describe('a login that etcd 3.6 does not let compact', () => {
  test('is warned of at the start, with the cure, and still serves', async () => {
    const { access, root } = await etcdWithLogins({ version: '3.6' })
    const { node, peer, errors } = await openNode(access)
    await expect.poll(() => errors).toHaveLength(1)
    expect(errors[0].message).toMatch(/grant-role USER root.*--auto-compaction.*--no-etcd-compact/)
    await writeMuch(peer)
    await node.close()

    await operatorOf(root).user('node').addRole('root')
    const cured = await openNode(access)
    await writeMuch(cured.peer)
    expect(cured.errors).toEqual([])
  })
})
