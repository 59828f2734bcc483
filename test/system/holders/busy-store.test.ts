import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { leaseholdCommand } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { clientOf, collect, launch, tempFolder } from '../../support/fixtures.ts'
import { bystandersOf, metric, PATIENT, serverOnDisk, siteOf, times } from '../support/bad-day.ts'

const KEY_COUNT = 100_000

/** Calls `act` for each index, with a thousand calls under way. */
async function repeat(count, act) {
  let next = 0
  async function work() {
    while (next < count) await act(next++)
  }
  await Promise.all(times(1000, work))
}

function checkpointBytesIn(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith('.checkpoint'))
  const sizes = names.map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size)
  return Math.max(0, ...sizes.map((size) => size ?? 0))
}

test('500 writes at once to 10,000 watches cost no lease', async () => {
  const server = await serverOnDisk()
  const writer = await clientOf(server, PATIENT)
  const keyOf = (index) => `line/${index % 10}`
  await writer.set(keyOf(0), '-1')
  const watchers = await Promise.all(times(10, () => clientOf(server, PATIENT)))
  const feeds = times(10_000, (index) => watchers[index % 10].watch({ prefix: 'line/' }))
  await Promise.all(feeds.map((feed) => feed.next()))
  const bystanders = await bystandersOf(server)

  /** A watch that fell behind skips to the present, so it may miss values, but not the last ones. */
  async function follow(feed) {
    const lastValues = new Map()
    let previous = -1
    while (previous < 499) {
      const { key, entry } = (await feed.next()).value
      const value = Number(entry.text())
      if (value <= previous) return `${value} after ${previous}`
      lastValues.set(key, (previous = value))
    }
    return times(10, (index) => lastValues.get(keyOf(index))).join()
  }
  const following = Promise.all(feeds.map(follow))
  await Promise.all(times(500, (index) => writer.set(keyOf(index), String(index))))

  expect(new Set(await following)).toEqual(new Set([times(10, (index) => 490 + index).join()]))
  expect(await bystanders.harms()).toEqual([])
})

test('100,000 keys and 20,000 leases that expire at once cost no other lease', async () => {
  const server = await serverOnDisk('--http-port', '0')
  const site = await siteOf(server)
  const client = await clientOf(server, PATIENT)
  const bystanders = await bystandersOf(server)
  const claimCount = await metric(site, 'claims')

  /** Gives all one deadline. Resolves to false if that came before they were all stored. */
  async function fill(prefix, count, endMs) {
    const ttlMs = () => Math.max(Math.round(endMs - performance.now()), 1000)
    await repeat(count, (index) => client.set(`${prefix}/${index}`, 'x', { ttlMs: ttlMs() }))
    await repeat(count / 5, (index) =>
      client.lock(`${prefix}/lock/${index}`, { ttlMs: ttlMs(), autoRenew: false }).acquire(),
    )
    return performance.now() < endMs - 1000
  }
  // A trial tells how far away the deadline must be on this machine.
  await fill('warm-up', KEY_COUNT / 20, 0)
  const startMs = performance.now()
  await fill('trial', KEY_COUNT / 10, 0)
  let fillMs = 10 * (performance.now() - startMs) + 3000
  while (!(await fill(`doomed/${fillMs}`, KEY_COUNT, performance.now() + fillMs))) fillMs *= 2

  const left = async () => [await metric(site, 'keys'), await metric(site, 'claims')]
  await expect.poll(left, { interval: 200, timeout: fillMs + 60_000 }).toEqual([0, claimCount])
  expect(await bystanders.harms()).toEqual([])
})

test('checkpoints, listings and a backup of 100,000 keys cost no lease', async () => {
  const server = await serverOnDisk()
  const writer = await clientOf(server, PATIENT)
  const readers = await Promise.all(times(3, () => clientOf(server, PATIENT)))
  const bystanders = await bystandersOf(server)

  const value = new Uint8Array(1000)
  await repeat(KEY_COUNT, (index) => writer.set(`parts/${index}`, value))
  const file = join(tempFolder(), 'store.backup')
  const backup = launch(leaseholdCommand('backup', file, '--url', server.url))
  const listings = await Promise.all(readers.map((reader) => collect(reader.list('parts/'))))

  expect(listings.map(({ length }) => length)).toEqual(readers.map(() => KEY_COUNT))
  expect(await backup.exited, backup.stderr).toEqual({ code: 0, signal: null })
  const storedBytes = KEY_COUNT * value.length
  expect(statSync(file).size).toBeGreaterThan(storedBytes)
  await expect.poll(() => checkpointBytesIn(server.dataDir)).toBeGreaterThan(storedBytes / 4)
  expect(await bystanders.harms()).toEqual([])
})
