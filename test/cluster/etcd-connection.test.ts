import { once } from 'node:events'
import { connect, createServer as createHttp2Server } from 'node:http2'
import { createServer } from 'node:net'
import { certificates, ETCD_VERSIONS, nodeCommand } from '@leasehold/testkit'
import { expect, onTestFinished, test, vi } from 'vitest'
import { launch } from '../support/fixtures.ts'
import { etcdWithLogins } from './support/logins.ts'
import { etcdForTest, openNode } from './support/nodes.ts'

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return `http://127.0.0.1:${server.address().port}`
}

/** Passes calls on to etcd, but refuses the next `refusals` transactions with this message. */
async function refusingRelayTo(url, reason) {
  const etcd = connect(url).on('error', () => undefined)
  onTestFinished(() => etcd.destroy())
  const relay = { refusals: 0, url: '' }
  const server = createHttp2Server().on('stream', (stream, headers) => {
    stream.on('error', () => undefined)
    const start = { ':status': 200, 'content-type': 'application/grpc' }
    if (headers[':path'].endsWith('/Txn') && relay.refusals > 0) {
      relay.refusals--
      const refusal = { 'grpc-status': 8, 'grpc-message': reason }
      return stream.respond({ ...start, ...refusal }, { endStream: true })
    }
    const call = etcd.request(headers).on('error', () => stream.destroy())
    let trailers
    call.on('response', (first) => (trailers = first)).on('trailers', (last) => (trailers = last))
    stream.respond(start, { waitForTrailers: true })
    stream.on('wantTrailers', () => {
      const { 'grpc-status': status, 'grpc-message': message } = trailers
      stream.sendTrailers({ 'grpc-status': status, 'grpc-message': message })
    })
    stream.pipe(call).pipe(stream)
  })
  relay.url = await listen(server)
  return relay
}

test('a proxy in the environment sees nothing, and so no password', async () => {
  const { access } = await etcdWithLogins({ version: '3.4' })
  let connections = 0
  const proxy = await listen(createServer((socket) => (connections++, socket.destroy())))
  onTestFinished(() => void vi.unstubAllEnvs())
  for (const name of ['http_proxy', 'https_proxy', 'grpc_proxy']) vi.stubEnv(name, proxy)
  for (const name of ['no_proxy', 'no_grpc_proxy']) vi.stubEnv(name, '')
  await (await openNode(access)).peer.set('k', 'v')
  expect(connections).toBe(0)
})

test.for(['http://127.0.0.1:80', 'https://127.0.0.1:443'])('etcd can be at %s', async (url) => {
  const { ca, server } = certificates
  const flags = ['--listen-client-urls', url]
  const isSecure = url.startsWith('https')
  if (isSecure) flags.push('--cert-file', server.certFile, '--key-file', server.keyFile)
  await etcdForTest({ size: 1, flags })
  const { peer } = await openNode({ endpoints: [url], ...(isSecure && { ca }) })
  expect(await peer.set('k', 'v')).toMatchObject({ applied: true })
})

test('a write that etcd turns away with "too many requests" is sent again', async () => {
  const { etcd } = await etcdForTest({ size: 1 })
  const relay = await refusingRelayTo(etcd.endpoints[0], 'etcdserver: too many requests')
  const { peer, errors } = await openNode({ ...etcd, endpoints: [relay.url] })
  relay.refusals = 10
  expect(await peer.set('k', 'v', { ifAbsent: true })).toMatchObject({ applied: true })
  expect([relay.refusals, errors]).toEqual([0, []])
})

test('reads go on, and a follower loads, on a full etcd that refuses every transaction', async () => {
  const { etcd } = await etcdForTest({ size: 1 })
  const relay = await refusingRelayTo(
    etcd.endpoints[0],
    'etcdserver: mvcc: database space exceeded',
  )
  const relayed = { ...etcd, endpoints: [relay.url] }
  const primary = await openNode(relayed)
  await primary.peer.set('k', 'v')
  relay.refusals = Infinity
  const follower = await openNode(relayed)
  expect(await follower.peer.text('k')).toBe('v')
  expect(follower.node.standby.fault).toBeUndefined()

  relay.refusals = 0
  await primary.node.close()
  await expect.poll(() => follower.node.role).toBe('primary')
  expect(await follower.peer.text('k')).toBe('v')
})

test('workers of node:cluster each have their own link, and fail over', async () => {
  const { etcd } = await etcdForTest({ size: 1 })
  const program = launch(nodeCommand('test/cluster/support/worker-nodes.ts', JSON.stringify(etcd)))
  await program.prints(/(started[^]*){3}/)
  const [, first] = await program.prints(/(\d+) primary/)
  const before = program.stdout.length
  process.kill(Number(first), 'SIGKILL')
  await expect.poll(() => program.stdout.slice(before)).toMatch(/ primary\n[^]* follower\n/)
  expect(program.stdout).not.toMatch(/psk|SSL/i)
})

test.for(ETCD_VERSIONS)('on etcd %s, a lease outlasts a member and a primary', async (version) => {
  const { cluster, etcd } = await etcdForTest({ version })
  const first = await openNode(etcd)
  const { peer, node } = await openNode(etcd)
  const { token } = await peer.acquire('a', { ttlMs: 60_000 })
  await peer.set('k', 'before')

  await cluster.killMember(0)
  await expect.poll(() => peer.text('k').catch(() => undefined)).toBe('before')
  await first.node.close()
  await expect.poll(() => node.role).toBe('primary')
  expect(await peer.renew('a')).toEqual({ state: 'granted', token })
  expect(await peer.text('k')).toBe('before')
  expect(await peer.set('k', 'after')).toMatchObject({ applied: true })
})
