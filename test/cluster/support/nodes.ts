// Real etcd, and nodes on it that are closed when their test ends.
import { randomUUID } from 'node:crypto'
import { openStore } from '@leasehold/broker'
import { EtcdLease, EtcdStorage, Members, Store, Term } from '@leasehold/store'
import { EtcdCluster } from '@leasehold/testkit'
import { Etcd3 } from 'etcd3'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { TestPeer } from '../../../packages/store/test/support/test-peer.ts'
import { serve } from '../../support/fixtures.ts'

/** One etcd for a file. The result gives the `etcd` option for a new store in it. */
export function etcdForFile(options = {}) {
  let cluster
  beforeAll(async () => void (cluster = await EtcdCluster.start(options)))
  afterAll(() => cluster?.close())
  return () => ({ endpoints: cluster.urls, prefix: randomUUID() })
}

export async function etcdForTest(options = {}) {
  const cluster = await EtcdCluster.start(options)
  onTestFinished(() => cluster.close())
  return { cluster, etcd: { endpoints: cluster.urls, prefix: 'plant' } }
}

/** For looking at etcd, and changing it, as its operator would. */
export function operatorOf({ endpoints, username, password }) {
  // No circuit breaker: some tests provoke refusals.
  const direct = { execute: async (call) => call() } as never
  const auth = username && { username, password }
  const client = new Etcd3({
    hosts: endpoints,
    ...(auth && { auth }),
    faultHandling: { host: () => direct },
  })
  onTestFinished(() => client.close())
  return client
}

export const keyIn = ({ prefix }, name) => `${prefix}/~v1/${name}`

/** A server in the cluster. The first of a store is its primary. */
export const serveNode = (etcd, options = {}) => serve({ etcd, ...options })

export const peerOf = (endpoint, clientId = 'gateway') =>
  new TestPeer({ store: endpoint }, clientId)

/** A node without a broker, and a peer of it that never repeats a request. */
export async function openNode(etcd, options = {}) {
  const errors = []
  const node = await openStore({ etcd, ...options, onError: (error) => errors.push(error) })
  onTestFinished(() => node.close())
  return { node, errors, peer: peerOf(node.endpoint) }
}

export async function membersOf(etcd) {
  const members = await Members.open(etcd, `${etcd.prefix}/~v1`)
  onTestFinished(() => members.close())
  return members
}

export async function winTerm(members, leaseSeconds = 60) {
  return Term.win(members, await EtcdLease.grant(members, leaseSeconds), Buffer.alloc(0))
}

/** A primary with no node around it, so that nothing takes over when its term ends. */
export async function openPrimary(etcd, { compact = true, leaseSeconds = 60 } = {}) {
  const members = await membersOf(etcd)
  const term = await winTerm(members, leaseSeconds)
  const errors = []
  const onError = (error) => errors.push(error)
  const store = await Store.open({ storage: new EtcdStorage(term, { compact, onError }), onError })
  onTestFinished(() => store.close())
  return { store, term, errors, peer: peerOf(store) }
}
