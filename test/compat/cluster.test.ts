// A cluster is upgraded one node at a time, while it is in use.
import { setTimeout as sleep } from 'node:timers/promises'
import { findIncumbent } from '@leasehold/store'
import { addressOf, freePorts } from '@leasehold/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { etcdForTest, membersOf } from '../cluster/support/nodes.ts'
import { present, release } from './support/versions.ts'

async function clusterOf(versions) {
  const { etcd } = await etcdForTest()
  const members = await membersOf(etcd)
  const ports = await freePorts(versions.length * 2)
  const nodes = versions.map(() => {
    const [port, linkPort] = ports.splice(0, 2)
    return { port, linkPort, url: `mqtt://127.0.0.1:${port}` }
  })

  async function start(node, version) {
    const flags = ['--etcd', etcd.endpoints.join(','), '--etcd-prefix', etcd.prefix, '--memory']
    flags.push('--port', String(node.port), '--advertise', `tcp://127.0.0.1:${node.linkPort}`)
    Object.assign(node, { version, program: version.start('serve', ...flags) })
    await addressOf(node.program)
  }
  async function stop({ program }, signal = 'SIGTERM') {
    program.signal(signal)
    await program.exited
  }
  async function primary() {
    const incumbent = await findIncumbent(members)
    const port = incumbent && JSON.parse(incumbent.announcement.toString()).port
    return nodes.find(({ linkPort }) => linkPort === port)
  }

  for (const [index, version] of versions.entries()) await start(nodes[index], version)
  return { nodes, start, stop, primary }
}

/** A released client that holds a lease, and counts under it without a pause. */
async function deviceOn(urls, name, lockOptions) {
  const client = await release.connect({ url: urls })
  const lease = await client.lock(name, lockOptions).acquire()
  const counts = []
  let failure
  let isStopped = false
  const working = (async () => {
    while (!isStopped) {
      counts.push(await client.increment(`${name}/count`, 1, { lease }))
      // Enough for snapshots, so that each version reads the other's.
      await client.set(`${name}/bulk`, Buffer.alloc(300 * 1024, counts.length))
      await sleep(50)
    }
  })().catch((error) => (failure = error))
  onTestFinished(() => void (isStopped = true))

  return {
    async expectProgress() {
      const goal = counts.length + 3
      await expect.poll(() => failure ?? counts.length >= goal, { timeout: 60_000 }).toBe(true)
      await lease.renew()
    },
    async expectNothingLost() {
      isStopped = true
      await working
      expect([failure, lease.isHeld]).toEqual([undefined, true])
      expect(await client.lock(name).holder()).toMatchObject({ token: lease.token })
      expect(counts).toEqual(counts.map((_, index) => index + 1))
      expect((await client.get(`${name}/count`)).text()).toBe(String(counts.length))
      expect((await client.get(`${name}/bulk`)).value[0]).toBe(counts.length % 256)
    },
  }
}

/** One device starts on each node. */
async function devicesOn(nodes, lockOptions = {}) {
  const urls = nodes.map(({ url }) => url)
  const devices = await Promise.all(
    urls.map((_, first) =>
      deviceOn([...urls.slice(first), ...urls.slice(0, first)], `pump-${first}`, lockOptions),
    ),
  )
  return {
    expectProgress: () => Promise.all(devices.map((device) => device.expectProgress())),
    expectNothingLost: () => Promise.all(devices.map((device) => device.expectNothingLost())),
  }
}

test.for(['first', 'last'])('an upgrade with the primary %s loses nothing', async (turn) => {
  const { nodes, start, stop, primary } = await clusterOf([release, release, release])
  const devices = await devicesOn(nodes)
  await devices.expectProgress()

  for (let step = 0; step < nodes.length; step++) {
    const current = await primary()
    const old = nodes.filter(({ version }) => version === release)
    const next = old.find((node) => (node === current) === (turn === 'first')) ?? old[0]
    await stop(next)
    await start(next, present)
    await devices.expectProgress()
  }
  await devices.expectNothingLost()
})

test.for([
  ['SIGTERM', {}],
  // The release waits for the five-second etcd lease to end.
  ['SIGKILL', { ttlMs: 30_000 }],
])('released nodes follow a present one, and take over after %s', async ([signal, lockOptions]) => {
  const { nodes, stop, primary } = await clusterOf([present, release, release])
  const devices = await devicesOn(nodes, lockOptions)
  await devices.expectProgress()
  await devices.expectProgress()
  expect(await primary()).toBe(nodes[0])

  await stop(nodes[0], signal)
  await devices.expectProgress()
  expect((await primary()).version).toBe(release)
  await devices.expectNothingLost()
})
