import { MIN_TTL_MS, spell, type Fault } from '../faults.ts'
import { read, write } from '../workloads/steps.ts'
import type { Device } from '../world/device.ts'
import type { World } from '../world/world.ts'
import type { Term } from './shared-storage.ts'

/** The old primary's clients keep reading a key that the others write. The workloads rarely do. */
async function probe(device: Device, deposed: Term): Promise<void> {
  const key = `term/${deposed.number}`
  if (deposed.loss) return
  if (device.wire.server !== deposed.node) return void (await write(device, key))
  for (let left = 8; left > 0 && !deposed.loss; left--) {
    await read(device, key)
    await device.host.sleep(40)
  }
}

async function onlyRenew(device: Device): Promise<void> {
  const lease = await device.client.lock('vigil', { ttlMs: MIN_TTL_MS }).tryAcquire()
  if (lease === undefined) return
  device.track('vigil', lease)
  await device.host.sleep(2 * MIN_TTL_MS)
  await lease.release()
}

/** Ends a term at the storage. Its node runs on, and until `duration` ends no keep-alive tells it. */
async function depose(world: World, term: Term, duration: Promise<void>): Promise<void> {
  term.isKeepAliveStalled = true
  world.shared.revoke(term)
  if (world.random.chance(0.7)) term.node.shutOutFollowers()
  await duration
  term.isKeepAliveStalled = false
}

/** What only a cluster can suffer. Its nodes also crash and freeze as a single server does. */
export const CLUSTER_FAULTS: readonly Fault[] = [
  {
    name: 'hand-over',
    costs: ['restarts', 'punctuality', 'events'],
    async strike({ shared, scheduler }) {
      shared.term?.node.handOver()
      await scheduler.sleep(MIN_TTL_MS)
    },
  },
  {
    name: 'deposed in good health',
    costs: ['restarts', 'punctuality', 'events'],
    async strike({ nodes, random, scheduler }) {
      random.pick(nodes).loseFaith?.()
      await scheduler.sleep(MIN_TTL_MS)
    },
  },
  {
    name: 'deposed unawares',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const { term } = world.shared
      if (term === undefined) return
      for (const device of world.devices) device.runErrand(() => probe(device, term))
      await depose(world, term, spell(world))
    },
  },
  {
    // Any write shows a primary that it is deposed. Without one, only `confirm` does.
    name: 'deposed in a lull',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const { scheduler, shared, devices } = world
      world.isInLull = true
      await scheduler.sleep(3 * MIN_TTL_MS)
      const holder = devices.find(({ wire }) => wire.server === shared.term?.node)
      holder?.runErrand(() => onlyRenew(holder), 0)
      await scheduler.sleep(MIN_TTL_MS / 10)
      if (shared.term) await depose(world, shared.term, scheduler.sleep(1.5 * MIN_TTL_MS))
      world.isInLull = false
      await scheduler.sleep(3 * MIN_TTL_MS)
    },
  },
  {
    name: 'commit in doubt',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      world.shared.doubtChance = world.random.pick([0.05, 0.3])
      await spell(world)
      world.shared.doubtChance = 0
    },
  },
  {
    name: 'cut off from storage',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const nodes = world.random.chance(0.2) ? world.nodes : [world.pickNode()]
      for (const node of nodes) node.isCutOff = true
      await spell(world)
      for (const node of nodes) node.isCutOff = false
    },
  },
  {
    name: 'slow link to storage',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const usualMs = world.shared.maxTripMs
      world.shared.maxTripMs = 2 ** world.random.between(4, 10)
      await spell(world)
      world.shared.maxTripMs = usualMs
    },
  },
  {
    name: 'slow link between nodes',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const { link } = world.random.pick(world.nodes)
      if (link === undefined) return
      const lane = world.random.pick([link.up, link.down])
      lane.delayMs = 2 ** world.random.between(4, 11)
      await spell(world)
      lane.heal()
    },
  },
  {
    name: 'cut link between nodes',
    costs: ['leases', 'events'],
    strike: ({ random, nodes }) => random.pick(nodes).link?.closeAtPrimary(),
  },
]
