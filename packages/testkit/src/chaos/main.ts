// The `chaos` command.
import { randomInt } from 'node:crypto'
import { Command, InvalidArgumentError } from 'commander'
import { wholeNumber } from '../flags.ts'
import { startCluster } from './cluster.ts'
import { untilInterrupted } from './interruption.ts'
import { runChaos, type ChaosOutcome } from './run.ts'
import { printWithTime } from './stage.ts'

/** The set is one value, which a longer run could grow past the store's limit. */
const MAX_SECONDS = 1800
const SHOWN_VIOLATIONS = 10

function duration(text: string): number {
  const seconds = wholeNumber(text)
  if (seconds <= MAX_SECONDS) return seconds
  throw new InvalidArgumentError(`It must be at most ${MAX_SECONDS}.`)
}

function printSummary({ faults, violations, ...totals }: ChaosOutcome): void {
  const { grants, acknowledged, refused, unknown, lost } = totals
  for (const name of Object.keys(faults).sort()) console.log(`  ${name}: ${faults[name]}`)
  console.log(`${grants} grants`)
  console.log(`${acknowledged} numbers acknowledged, ${refused} refused, ${unknown} unknown`)
  console.log(lost === undefined ? 'The run ended before losses were counted' : `${lost} lost`)
  console.log(`${violations.length} violations`)
  for (const violation of violations.slice(0, SHOWN_VIOLATIONS)) console.log(`  ${violation}`)
  const hiddenCount = violations.length - SHOWN_VIOLATIONS
  if (hiddenCount > 0) console.log(`  and ${hiddenCount} more`)
}

const {
  seconds,
  seed = randomInt(1e9),
  unguarded,
  cluster,
  verbose,
} = new Command('chaos')
  .description('Runs real workers and a real server under faults, and checks the guarantees.')
  .option('--seconds <count>', 'how long the faults go on', duration, 60)
  .option('--seed <seed>', 'picks the faults (default: a random one)', wholeNumber)
  .option(
    '--cluster',
    'three gateways, each with a node and an etcd member, in place of one server',
  )
  .option('--unguarded', 'write without the lease, which must lose numbers')
  .option('--verbose', "print each fault and the servers' logs")
  .parse()
  .opts<{
    seconds: number
    seed?: number
    unguarded?: boolean
    cluster?: boolean
    verbose?: boolean
  }>()

console.log(`Seed ${seed}: ${seconds} s of faults, ${unguarded ? 'unguarded' : 'guarded'} writes`)
await untilInterrupted(async (signal) => {
  const startBackend = cluster ? startCluster : undefined
  const trace = verbose ? printWithTime : undefined
  const outcome = await runChaos({
    seconds,
    seed,
    isGuarded: !unguarded,
    startBackend,
    signal,
    trace,
  })
  printSummary(outcome)
  process.exitCode = outcome.violations.length === 0 ? 0 : 1
})
