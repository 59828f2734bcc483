import { CLUSTER_FAULTS } from './cluster/faults.ts'
import { FAULTS, type Cost, type Fault } from './faults.ts'
import { WORKLOADS, type Workload } from './workloads/index.ts'
import type { Random } from './world/random.ts'

/** What one seed tries. Leaving some things out lets the others reach states they rarely would. */
export interface Plan {
  /** Zero for a single server. */
  readonly nodeCount: number
  /** How long the faults go on. Less in a cluster, where a second costs more to simulate. */
  readonly stormMs: number
  readonly deviceCount: number
  readonly workloads: readonly Workload[]
  readonly faults: readonly Fault[]
  readonly costs: ReadonlySet<Cost>
  /** The longest pause between two strikes of one fault. */
  readonly maxCalmMs: number
}

const CLUSTER_SHARE = 0.3

export function makePlan(random: Random): Plan {
  const share = random.pick([0.2, 0.5, 1])
  const isGentle = random.chance(0.3)
  const nodeCount = random.chance(CLUSTER_SHARE) ? random.integer(2, 3) : 0
  const choose = (faults: readonly Fault[], chance: number): Fault[] =>
    faults.filter((fault) =>
      isGentle ? !fault.costs.includes('leases') && random.chance(0.6) : random.chance(chance),
    )
  // Fewer of the other faults, so that clients are at work when the primary changes.
  const faults =
    nodeCount > 0
      ? [...choose(FAULTS, share / 2), ...choose(CLUSTER_FAULTS, 0.5)]
      : choose(FAULTS, share)
  const always = random.pick(WORKLOADS)
  const variety = random.pick([0.1, 0.25, 0.5])
  const costs = new Set(faults.flatMap((fault) => fault.costs))
  if (costs.has('writes') && costs.has('restarts')) costs.add('leases')
  return {
    nodeCount,
    stormMs: nodeCount > 0 ? 12_000 : 20_000,
    deviceCount: random.integer(2, 4),
    workloads: WORKLOADS.filter((workload) => workload === always || random.chance(variety)),
    faults,
    costs,
    maxCalmMs: random.pick([300, 1000, 3000, 8000]),
  }
}
