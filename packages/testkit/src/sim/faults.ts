import type { Device } from './world/device.ts'
import type { Lane } from './world/wire.ts'
import type { World } from './world/world.ts'

/** What a fault may rightly cost. A checker asks for more from a run whose faults cost less. */
export type Cost =
  /** A running holder can lose its lease, and messages can be lost or late. */
  | 'leases'
  /** A write can be late or fail. That costs no lease, unless the store must start meanwhile. */
  | 'writes'
  /** The store stops cleanly, and another starts at once. */
  | 'restarts'
  /** The store can be late in ending a claim. */
  | 'punctuality'
  /** A watcher can miss single changes, and see only their sum. */
  | 'events'

export interface Fault {
  readonly name: string
  readonly costs: readonly Cost[]
  /** Resolves once the fault has been undone. The same fault never overlaps itself. */
  strike(world: World, victim: Device): Promise<void> | void
}

/** The shortest TTL that a workload uses for a lease that it means to keep. */
export const MIN_TTL_MS = 800

/** The default margin covers 1% between the clocks of client and store. */
export const MAX_DRIFT = 0.004

/** For a late timer and a commit or two. */
export const SLACK_MS = 25

/** Time enough for news to cross a link whose faults cost no lease. */
export const NEWS_MS = 2 * MIN_TTL_MS

export const HOUR_MS = 3_600_000

export function spell({ scheduler, random }: World): Promise<void> {
  return scheduler.sleep(2 ** random.between(7, 12.5))
}

function onLane(name: string, harm: (lane: Lane, world: World) => void): Fault {
  return {
    name,
    costs: ['leases', 'events'],
    async strike(world, { wire }) {
      const lanes = world.random.pick([[wire.up], [wire.down], [wire.up, wire.down]])
      for (const lane of lanes) harm(lane, world)
      await spell(world)
      for (const lane of lanes) lane.heal()
    },
  }
}

async function cut({ wire }: Device, duration: Promise<void>): Promise<void> {
  wire.isRefusing = true
  wire.cut(true)
  await duration
  wire.isRefusing = false
}

/** Each run picks some of these. To add a fault, add it here. */
export const FAULTS: readonly Fault[] = [
  onLane('drop', (lane, { random }) => (lane.dropChance = random.between(0.1, 0.6))),
  onLane('duplicate', (lane) => (lane.duplicateChance = 0.5)),
  onLane('reorder', (lane) => (lane.strayChance = 0.3)),
  onLane('delay', (lane, { random }) => (lane.delayMs = 2 ** random.between(4, 11))),
  onLane('partition', (lane) => (lane.isBlocked = true)),
  {
    name: 'cut',
    costs: ['leases', 'events'],
    strike: (world, victim) => cut(victim, spell(world)),
  },
  {
    name: 'short cut',
    costs: ['events'],
    async strike({ scheduler, random }, victim) {
      await cut(victim, scheduler.sleep(random.between(0, MIN_TTL_MS / 5)))
      await scheduler.sleep(MIN_TTL_MS)
    },
  },
  {
    name: 'freeze',
    costs: ['leases', 'events'],
    async strike({ scheduler, random }, victim) {
      const durationMs = 2 ** random.between(5, 12.5)
      victim.freeze(durationMs, random.chance(0.5))
      await scheduler.sleep(durationMs)
    },
  },
  {
    name: 'kill',
    costs: [],
    async strike(world, victim) {
      victim.kill()
      await spell(world)
    },
  },
  {
    name: 'wall clock step',
    costs: [],
    strike(world, victim) {
      const { random } = world
      const server = world.pickServer()
      if (random.chance(0.5)) server.clocks.wallOffsetMs += random.between(-HOUR_MS, HOUR_MS)
      else victim.host.clocks.wallOffsetMs = random.pick([0, 1.7e12, 4e12])
    },
  },
  {
    name: 'garbage',
    costs: [],
    strike({ random }, { wire }) {
      const length = random.integer(0, 40)
      const start = random.pick([0xa1, 0xbf, 0x7b, 0xd8])
      wire.send(Uint8Array.from({ length }, (_, index) => (index ? random.integer(0, 255) : start)))
    },
  },
  {
    name: 'slow disk',
    costs: ['writes', 'punctuality', 'events'],
    async strike(world) {
      const usualMs = world.disk.maxCommitMs
      world.disk.maxCommitMs = 2 ** world.random.between(4, 10)
      await spell(world)
      world.disk.maxCommitMs = usualMs
    },
  },
  {
    name: 'stalled disk',
    costs: ['writes', 'punctuality', 'events'],
    async strike({ disk, random, scheduler }) {
      const durationMs = 2 ** random.between(7, 13.5)
      disk.stall(durationMs)
      await scheduler.sleep(durationMs)
    },
  },
  {
    name: 'failing disk',
    costs: ['writes', 'punctuality', 'events'],
    async strike(world) {
      world.disk.failureChance = world.random.pick([0.1, 0.5, 1])
      await spell(world)
      world.disk.failureChance = 0
    },
  },
  {
    name: 'store freeze',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const { scheduler, random } = world
      const durationMs = 2 ** random.between(5, 12)
      world.pickServer().host.freeze(durationMs, random.chance(0.5))
      await scheduler.sleep(durationMs)
    },
  },
  {
    name: 'store crash',
    costs: ['leases', 'punctuality', 'events'],
    async strike(world) {
      const { scheduler, random, devices } = world
      const server = world.pickServer()
      server.crash()
      const areClientsTold = random.chance(0.8)
      for (const { wire } of devices) wire.cut(areClientsTold, server)
      if (random.chance(0.5)) server.clocks.wallOffsetMs -= random.between(0, HOUR_MS)
      await scheduler.sleep(2 ** random.between(0, 10))
      await server.start()
    },
  },
]
