import type { Crew } from './crew.ts'
import { pastTtlMs, type Fault } from './fault.ts'
import type { Stage } from './stage.ts'

/** Freezes a holder between its read and its write, until another worker has added a number. */
export function holderFreeze(stage: Stage, crew: Crew): Fault {
  return {
    name: 'holder frozen before its write',
    async inject(random) {
      const { name, program, counts } = random.pick(crew.workers)
      const answered = (): number => counts.acknowledged + counts.refused + counts.unknown
      const freezesBefore = counts.freezing
      program.child.stdin.write('freeze\n')
      await stage.untilServed(`${name} to hold the lock`, () => counts.freezing > freezesBefore)

      const answeredBefore = answered()
      const addedBefore = crew.acknowledgedCount
      await stage.sleep(pastTtlMs(random))
      await stage.untilServed(`a successor to ${name}`, () => crew.acknowledgedCount > addedBefore)
      program.signal('SIGCONT')
      await stage.untilServed(`the late write of ${name}`, () => answered() > answeredBefore)
    },
  }
}

/** What happens to the workers' processes. */
export function workerFaults(stage: Stage, crew: Crew): Fault[] {
  const kill: Fault = {
    name: 'worker killed',
    inject: (random) => crew.replace(random.pick(crew.workers)),
  }
  const freeze: Fault = {
    name: 'worker frozen',
    async inject(random) {
      const { program } = random.pick(crew.workers)
      program.signal('SIGSTOP')
      await stage.sleep(pastTtlMs(random))
      program.signal('SIGCONT')
    },
  }
  return [kill, freeze, holderFreeze(stage, crew)]
}
