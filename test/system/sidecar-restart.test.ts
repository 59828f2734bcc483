import { once } from 'node:events'
import { createServer } from 'node:net'
import { leaseholdCommand } from '@leasehold/testkit'
import { Aedes } from 'aedes'
import { describe, expect, it, onTestFinished } from 'vitest'
import { abortOf, clientOf, launch, tempFolder } from '../support/fixtures.ts'
import { startMosquitto } from '../support/mosquitto.ts'
import { deviceOn, ownerOf } from './support/sidecars.ts'

/** The first renewal is due long after the test has timed out. */
const LONG = { ttlMs: 600_000 }

async function startAedes(options = {}) {
  const aedes = await Aedes.createBroker(options)
  const listener = createServer({ noDelay: true }, aedes.handle).listen(0, '127.0.0.1')
  await once(listener, 'listening')
  onTestFinished(() => void (aedes.close(), listener.close()))
  return { url: `mqtt://127.0.0.1:${listener.address().port}` }
}

describe.each([
  ['Mosquitto', startMosquitto],
  ['aedes', startAedes],
])('after a sidecar on %s is killed and started again', (_, startBroker) => {
  it('waiters, holders and watchers hear at once, each in its own encoding', async () => {
    const broker = await startBroker()
    const dataDir = tempFolder()
    const flags = ['--url', broker.url, '--data-dir', dataDir, '--claim-wait', '1ms']
    const first = launch(leaseholdCommand('sidecar', ...flags, '--username', 'leasehold-sidecar'))
    await first.prints(/^serving store/m)
    const [holder, waiter, ousted] = await Promise.all([1, 2, 3].map(() => clientOf(broker)))
    const lease = await holder.lock('pump', LONG).acquire()
    const revoked = await ousted.lock('fan', LONG).acquire()
    const waiting = waiter.lock('pump', LONG).acquire()
    await expect.poll(async () => (await holder.lock('pump').inspect()).waiters).toHaveLength(1)
    const device = await deviceOn(broker, { clientId: 'd' })
    await device.subscribeAsync('leasehold/v1/reply/d')
    device.publish('leasehold/v1/request/d', '{"op":"watch","watch":"w","key":"k"}')
    await expect.poll(() => device.seen).toHaveLength(1)

    first.signal('SIGKILL')
    await first.exited
    await ownerOf(broker, { dataDir })
    await lease.release()
    await holder.lock('fan').revoke()

    expect((await waiting).token > lease.token).toBe(true)
    expect(await abortOf(revoked.signal)).toMatchObject({ code: 'LEASE_LOST' })
    await expect
      .poll(() => device.seen.slice(1).map(({ text }) => text))
      .toEqual(['{"event":"gap"}'])
  })
})

it('a holder hears at once that its store was replaced', async () => {
  const broker = await startMosquitto()
  const old = await ownerOf(broker)
  const lease = await (await clientOf(broker)).lock('pump', LONG).acquire()
  await old.close()

  await ownerOf(broker, { replace: old.id, holdOffMs: 1 })

  expect(await abortOf(lease.signal)).toMatchObject({ code: 'LEASE_LOST' })
})

it('each of 3,000 clients is told of a restart', async () => {
  const broker = await startMosquitto({
    acl: 'topic readwrite #\nuser leasehold-sidecar\ntopic readwrite #',
  })
  const dataDir = tempFolder()
  const first = await ownerOf(broker, { dataDir })
  const devices = await deviceOn(broker, {})
  await devices.subscribeAsync('leasehold/v1/reply/+')
  const toldOf = (word) => devices.seen.filter(({ text }) => text.includes(word)).length
  for (let n = 1; n <= 3000; n++) {
    devices.publish(`leasehold/v1/request/d${n}`, '{"op":"watch","watch":"w","key":"k"}')
    if (n % 500 === 0) await expect.poll(() => toldOf('entries')).toBe(n)
  }
  await first.close()

  await ownerOf(broker, { dataDir })

  await expect.poll(() => toldOf('gap')).toBe(3000)
})

const isNote = ({ topic }) => topic.startsWith('leasehold/v1/audience/')
const forbidden = (packet) => (isNote(packet) ? new Error('forbidden') : null)

it.each([
  ['refuses', { authorizeSubscribe: (_, sub, done) => done(null, isNote(sub) ? null : sub) }],
  ['hangs up on reading', { authorizeSubscribe: (_, sub, done) => done(forbidden(sub), sub) }],
  ['hangs up on writing', { authorizePublish: (_, packet, done) => done(forbidden(packet)) }],
])('a sidecar warns and serves on a broker that %s its notes', async (_, rules) => {
  const broker = await startAedes(rules)
  const { lines } = await ownerOf(broker)
  await expect.poll(() => lines.at(-1)).toContain('under leasehold/v1/audience/')
  const logged = lines.length

  const lease = await (await clientOf(broker)).lock('pump').acquire()

  expect([await lease.release(), lines.length]).toEqual([true, logged])
})
