// Large pieces of work are cut into turns, between which the process reads its sockets.
import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { startRig } from './support/rig.ts'
import { storages } from './support/storages.ts'

const memory = storages.find(({ name }) => name === 'memory')
const times = (count, action) => Promise.all(Array.from({ length: count }, (_, n) => action(n)))
/** Far below the work that each test makes, and above what a turn or two may do. */
const FEW = 5000

/** The most by which `count` grows in one turn of the event loop, until it is `total`. */
async function largestStep(count, total) {
  let largest = 0
  for (let before = count(); before !== total; before = count()) {
    await setImmediate()
    largest = Math.max(largest, Math.abs(count() - before))
  }
  return largest
}

test('a burst of events leaves over many turns, whole and in order, and a renewal passes it', async () => {
  const { rig, peer } = await startRig(memory)
  await peer.acquire('a')
  await times(500, (n) => peer.call('watch', { watch: `w${n}`, prefix: 'k/' }))
  peer.messages.length = 0
  const writer = rig.peer('writer')
  await times(100, (n) => writer.set(`k/${n}`, 'v'))
  await peer.renew('a', { mayOvertake: true })
  expect(peer.messages.length).toBeLessThan(FEW)

  expect(await largestStep(() => peer.messages.length, 50_001)).toBeLessThan(FEW)
  const seqs = peer.events.filter(({ watch }) => watch === 'w7').map(({ seq }) => seq)
  expect(seqs).toEqual(await times(100, (n) => n + 1))
})

test('changes that pile up for one client give way to a gap, and the watch goes on', async () => {
  const { rig, peer } = await startRig(memory)
  await peer.call('watch', { watch: 'w', key: 'k' })
  await times(999, (n) => peer.call('watch', { watch: `w${n}`, key: 'k' }))
  const writer = rig.peer('writer')
  await times(1100, () => writer.set('k', 'v'))
  await rig.advance(0)
  expect(peer.events.filter(({ event }) => event === 'gap')).toHaveLength(1)
  await writer.set('k', 'last')
  await rig.advance(0)
  expect(peer.events.findLast(({ watch }) => watch === 'w')).toMatchObject({ seq: 1101 })
})

test('a mass expiry takes many turns', async () => {
  const { rig, peer } = await startRig(memory)
  await times(20_000, (n) => peer.set(`k/${n}`, 'v', { ttlMs: 1000 }))
  rig.stall(1000)
  const step = largestStep(() => rig.store.totals.keys, 0)
  await rig.advance(0)
  expect(await step).toBeLessThan(FEW)
})

test('a long queue of readers is granted over many turns, and none is forgotten', async () => {
  const { peer } = await startRig(memory, { maxClaimsPerClient: 20_000 })
  await peer.acquire('writer')
  await times(10_000, (n) => peer.acquire(`r${n}`, { shared: true, wait: true }))
  peer.messages.length = 0
  const step = largestStep(() => peer.messages.length, 10_001)
  await peer.release('writer')
  expect(await step).toBeLessThan(FEW)
  expect(peer.events.map(({ claim }) => parseInt(claim.slice(1)))).toEqual(
    await times(10_000, (n) => n),
  )
})

test("one client's flood does not make another wait for its end", async () => {
  const { rig, peer } = await startRig(memory)
  const flooder = rig.peer('flooder')
  const flood = times(20_000, (n) => flooder.set(`k/${n}`, 'v'))
  await peer.set('k', 'v')
  expect(flooder.messages.length).toBeLessThan(FEW)
  await flood
  expect(flooder.messages.map(({ id }) => id)).toEqual(await times(20_000, (n) => n + 1))
})

test('a listing that must first end many keys fails on a full disk, and is not tried for ever', async () => {
  const { rig, peer } = await startRig(memory)
  await times(3000, (n) => peer.set(`k/${n}`, 'v', { ttlMs: 1000 }))
  rig.isDiskFull = true
  await rig.advance(1100)
  await expect(peer.call('list')).rejects.toMatchObject({ code: 'STORAGE_FAILED' })
})

test('a holder is asked to step down once, however many outrank it', async () => {
  const { rig, peer } = await startRig(memory)
  await times(10, (n) => peer.acquire(`r${n}`, { shared: true }))
  await times(20, (n) => rig.peer('other').acquire(`w${n}`, { wait: true, priority: 1 + (n % 3) }))
  await rig.advance(0)
  expect(peer.events).toHaveLength(10)
})
