import { expect, test } from 'vitest'
import { clientOf } from '../../support/fixtures.ts'
import { bystandersOf, PATIENT, serverOnDisk, times } from '../support/bad-day.ts'

/** Slows the disk, and shows that a write waits for it. */
async function slowDown({ disk }, client, delayMs) {
  await disk.slow(delayMs)
  await expectSlowWrite(client, delayMs)
}

async function expectSlowWrite(client, delayMs) {
  const startMs = performance.now()
  await client.increment('probe')
  expect(performance.now() - startMs).toBeGreaterThanOrEqual(delayMs)
}

test('steady flushes of 550 ms cost no lease', async () => {
  const server = await serverOnDisk()
  const writers = await Promise.all(times(3, () => clientOf(server, PATIENT)))
  const bystanders = await bystandersOf(server)

  await server.disk.slow(550)
  const endMs = performance.now() + 8000
  async function keepWriting(writer) {
    while (performance.now() < endMs) await expectSlowWrite(writer, 550)
  }
  await Promise.all(writers.map(keepWriting))
  expect(await bystanders.harms()).toEqual([])
})

test('a delete is not overtaken by 200 large sets that were called before it', async () => {
  const server = await serverOnDisk()
  const client = await clientOf(server)
  const value = new Uint8Array(256 * 1024)

  await slowDown(server, client, 100)
  const calls = [...times(200, () => client.set('recipe', value)), client.delete('recipe')]
  const results = await Promise.all(calls)
  expect(results.filter(({ applied }) => !applied)).toEqual([])
  const versions = results.map(({ version }) => version)
  expect(versions).toEqual(versions.toSorted())
  expect((await client.get('recipe'))?.version).toBeUndefined()
  await expectSlowWrite(client, 100)
})

test('64 sets of 1 MiB at once all succeed', async () => {
  const server = await serverOnDisk()
  const client = await clientOf(server)
  const valueOf = (index) => new Uint8Array(1024 * 1024).fill(index)

  await slowDown(server, client, 100)
  const results = await Promise.all(times(64, (index) => client.set('image', valueOf(index))))
  expect(results.filter(({ applied }) => !applied)).toEqual([])
  expect(Buffer.compare((await client.get('image')).value, valueOf(63))).toBe(0)
  await expectSlowWrite(client, 100)
})
