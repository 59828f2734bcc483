import { setTimeout as sleep } from 'node:timers/promises'
import { leaseholdCommand } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { clientOf, launch, tempFolder } from '../support/fixtures.ts'
import { startMosquitto } from '../support/mosquitto.ts'
import {
  bystandersOf,
  diskOf,
  LONG_TEST,
  PATIENT,
  times,
  tracked,
  TTL_MS,
} from './support/bad-day.ts'

async function sidecarOnDisk() {
  const broker = await startMosquitto()
  const dataDir = tempFolder()
  const flags = ['--url', broker.url, '--data-dir', dataDir, '--claim-wait', '1ms']
  const program = launch(leaseholdCommand('sidecar', ...flags, '--username', 'leasehold-sidecar'))
  await program.prints(/^serving store/m)
  return { broker, disk: diskOf(program, dataDir) }
}

test('a stall of 15 s costs no lease, while the holder and others write', LONG_TEST, async () => {
  const { broker, disk } = await sidecarOnDisk()
  const [holder, other] = [await clientOf(broker, PATIENT), await clientOf(broker, PATIENT)]
  const bystanders = await bystandersOf(broker)
  const lease = await holder.lock('pump', { ttlMs: TTL_MS }).acquire()

  await disk.stall()
  const value = new Uint8Array(1024 * 1024)
  const images = times(32, (index) => tracked((index % 2 ? holder : other).set('image', value)))
  const counts = times(1000, () => tracked(holder.increment('count', 1, { lease })))
  await sleep(15_000)
  expect([...images, ...counts].filter((call) => call.isSettled)).toEqual([])
  await disk.heal()

  await Promise.all(images)
  expect(await Promise.all(counts)).toEqual(times(1000, (index) => index + 1))
  expect(lease.isHeld).toBe(true)
  expect(await bystanders.harms()).toEqual([])
})

test('a burst of large values to 200 watchers costs no lease', LONG_TEST, async () => {
  const { broker } = await sidecarOnDisk()
  const writer = await clientOf(broker, PATIENT)
  await writer.set('image', '')
  const watchers = await Promise.all(times(200, () => clientOf(broker, PATIENT)))
  const feeds = watchers.map((watcher) => watcher.watch('image'))
  await Promise.all(feeds.map((feed) => feed.next()))
  const bystanders = await bystandersOf(broker)

  const following = feeds.map(async (feed) => {
    for await (const { entry } of feed) if (entry.value.length === 1) return
  })
  const value = new Uint8Array(64 * 1024)
  await Promise.all([...times(40, () => writer.set('image', value)), writer.set('image', '.')])
  await Promise.all(following)

  expect(await bystanders.harms()).toEqual([])
})
