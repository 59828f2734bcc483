// The `failover` command.
import { Command, InvalidArgumentError } from 'commander'
import { untilInterrupted } from '../chaos/interruption.ts'
import { printWithTime } from '../chaos/stage.ts'
import { wholeNumber } from '../flags.ts'
import { OUTAGES } from './outages.ts'
import { outageTable, slowFlushTable, writeTable } from './report.ts'

const SLOW_FLUSH_MS = 600
const SLOW_FLUSHES = `Flushes of ${SLOW_FLUSH_MS} ms, with writers`
const WRITE_SPEED = 'Write speed'
const NAMES = [
  ...OUTAGES.flatMap(({ steps }) => steps.map(({ name }) => name)),
  SLOW_FLUSHES,
  WRITE_SPEED,
]

function count(text: string): number {
  const number = wholeNumber(text)
  if (number > 0) return number
  throw new InvalidArgumentError('It must be at least 1.')
}

function addMatches(text: string, earlier: string[] = []): string[] {
  const matches = NAMES.filter((name) => name.toLowerCase().includes(text.toLowerCase()))
  if (matches.length > 0) return [...earlier, ...matches]
  throw new InvalidArgumentError(`It must be part of one of these:\n  ${NAMES.join('\n  ')}`)
}

const {
  rounds,
  seconds,
  only = NAMES,
  verbose,
} = new Command('failover')
  .description('Measures the outages and write speed of three gateways. Needs root.')
  .option('--rounds <count>', 'how often each fault happens', count, 10)
  .option('--seconds <count>', 'how long each write speed is measured', count, 3)
  .option('--only <text...>', 'just the rows with one of these in their name', addMatches)
  .option('--verbose', "print each round and the nodes' logs")
  .parse()
  .opts<{ rounds: number; seconds: number; only?: string[]; verbose?: boolean }>()

await untilInterrupted(async (signal) => {
  const run = { signal, trace: verbose ? printWithTime : undefined }
  const outages = OUTAGES.filter(({ steps }) => steps.some(({ name }) => only.includes(name)))
  console.log(`Rounds: ${rounds}. Two times are the median and the longest. Counts are totals.`)
  if (outages.length > 0) {
    console.log("\nThe longest gap between a client's answered writes, beside 20 holders:\n")
    console.log(await outageTable(outages, rounds, run))
  }
  if (only.includes(SLOW_FLUSHES)) {
    console.log(`\n${SLOW_FLUSHES}:\n`)
    console.log(await slowFlushTable(SLOW_FLUSH_MS, rounds, run))
  }
  if (only.includes(WRITE_SPEED)) {
    console.log('\nWrites of 100 bytes, each writer with its own connection and one in flight:\n')
    console.log(await writeTable(seconds * 1000, run))
  }
})
