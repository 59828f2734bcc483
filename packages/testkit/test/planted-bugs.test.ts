// Each bug is patched into the real client or store, and the checker that exists for it must see it.
import { describe, expect, it } from 'vitest'
import { CHECKERS } from '../src/sim/checkers/index.ts'
import { makePlan } from '../src/sim/plan.ts'
import { report, simulate } from '../src/sim/simulate.ts'
import { Random } from '../src/sim/world/random.ts'
import { CLUSTER_BUGS } from './planted-bugs/cluster.ts'
import { LOOP_BUGS } from './planted-bugs/commit-loop.ts'
import { CORE_BUGS } from './planted-bugs/core-guarantees.ts'
import { KIT_BUGS } from './planted-bugs/lock-kit.ts'
import { LOG_BUGS } from './planted-bugs/log.ts'

const ALL_BUGS = [...CORE_BUGS, ...KIT_BUGS, ...LOOP_BUGS, ...CLUSTER_BUGS, ...LOG_BUGS]

/** `likelySeed` only saves time. When a change makes it miss, the search goes on. */
function seedsWith({ workload, fault, likelySeed }) {
  const has = (parts, wanted) => !wanted || parts.some(({ name }) => name === wanted)
  const seeds = Array.from({ length: 600 }, (_, index) => index + 1)
  return (likelySeed ? [likelySeed, ...seeds] : seeds).filter((seed) => {
    const { workloads, faults } = makePlan(new Random(seed))
    return has(workloads, workload) && has(faults, fault)
  })
}

describe('a planted bug', { timeout: 180_000 }, () => {
  it.each(ALL_BUGS)('$bug is caught by $checker', async ({ checker, plant, ...needs }) => {
    plant()
    let outcome
    for (const seed of seedsWith(needs)) {
      outcome = await simulate(seed, checker)
      if (outcome.findings.length > 0) break
    }
    expect(report(outcome)).toContain(`\n${checker}, at `)
    expect(report(outcome)).toContain(`pnpm sim --seed ${outcome.seed}`)
  })

  it('exists for every checker', () => {
    expect(new Set(ALL_BUGS.map(({ checker }) => checker))).toEqual(new Set(Object.keys(CHECKERS)))
  })
})
