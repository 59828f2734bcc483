import { expect, test } from 'vitest'
import { azureClientOf } from '../azure/support/setup.ts'
import { abortOf } from '../support/fixtures.ts'
import { LONG_TEST, serverOnDisk, times, TTL_MS } from './support/bad-day.ts'

/** A client that holds a lease, on a disk whose flushes take 100 ms. */
async function holderOnSlowDisk() {
  const server = await serverOnDisk('--mqtt5')
  const client = await azureClientOf(server)
  await server.disk.slow(100)
  return { client, lease: await client.lock('pump', { ttlMs: 2 * TTL_MS }).acquire() }
}

test(
  '200 large sets and then a delete leave the key deleted, and the lease held',
  LONG_TEST,
  async () => {
    const { client, lease } = await holderOnSlowDisk()
    const value = new Uint8Array(256 * 1024)
    const results = await Promise.all([
      ...times(200, () => client.set('image', value, { lease })),
      client.delete('image', { lease }),
    ])
    expect(results.filter(({ applied }) => applied)).toHaveLength(201)
    expect(await client.get('image')).toBeUndefined()
    expect(lease.isHeld).toBe(true)
  },
)

test('64 sets of 1 MiB all apply in order, and the lease is held', LONG_TEST, async () => {
  const { client, lease } = await holderOnSlowDisk()
  const value = new Uint8Array(1024 * 1024)
  const results = await Promise.all(times(64, (index) => client.set(`image/${index}`, value)))
  const versions = results.map(({ version }) => version)
  expect(versions).toEqual([...new Set(versions)].sort())
  expect(lease.isHeld).toBe(true)
})

test('a stall ends a lease before it passes on, and keeps the connection', LONG_TEST, async () => {
  const server = await serverOnDisk('--mqtt5')
  const [holder, waiter] = [await azureClientOf(server), await azureClientOf(server)]
  const lease = await holder.lock('pump', { ttlMs: 2 * TTL_MS }).acquire()
  const drops = []
  holder.on('disconnected', (event) => drops.push(event))
  const waiting = waiter.lock('pump').run(() => lease.isHeld)

  await server.disk.stall()
  expect(await abortOf(lease.signal)).toMatchObject({ code: 'LEASE_LOST' })
  await server.disk.heal()

  expect(await waiting).toBe(false)
  expect(drops).toEqual([])
})
