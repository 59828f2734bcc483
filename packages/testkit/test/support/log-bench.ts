// The real log on a simulated folder, with every step of the disk in a test's hands.
import { setImmediate } from 'node:timers/promises'
import { LogStorage } from '@leasehold/store'
import { ManualRuntime } from '../../../store/test/support/manual-runtime.ts'
import { Random } from '../../src/sim/world/random.ts'
import { SimulatedFolder } from '../../src/sim/world/simulated-folder.ts'

const random = new Random(1)

export const KEEP_ALL = { keeps: () => true, partsOf: (length) => [[0, length]] }
export const KEEP_NONE = { keeps: () => false, partsOf: () => [] }

/** `onStep` runs while a step is under way and unflushed, and may hold it up with a promise. */
export async function openLog(medium, { onStep, failureOf, readLmdb, ...options } = {}) {
  const folder = new SimulatedFolder(medium, {
    failureOf: (step) => failureOf?.(step),
    async perform(step, finish) {
      await onStep?.(step)
      finish()
    },
    pause: async () => onStep?.({ kind: 'pause' }),
  })
  if (readLmdb) folder.readLmdb = readLmdb
  const runtime = Object.assign(new ManualRuntime(), { randomId: () => random.id() })
  const log = await LogStorage.open(folder, { runtime, minLogBytes: 200, ...options })
  return { log, runtime }
}

export async function recordsOf(log) {
  const records = {}
  await log.load((key, record) => (records[key] = record))
  return records
}

/** What a new start finds. */
export async function recordsOn(medium, options) {
  return recordsOf((await openLog(medium, options)).log)
}

/** Fires the timers that are set, and lets the work in the background end. */
export async function settle(runtime) {
  while (runtime.fireNext(runtime.nowMs + 1000)) await setImmediate()
  await setImmediate()
}

export const writesOf = (batch) => new Map(Object.entries(batch))

export function applied(records, batch) {
  const entries = Object.entries({ ...records, ...batch })
  return Object.fromEntries(entries.filter(([, record]) => record !== undefined))
}

/** Enough to fill several logs of 200 bytes. Each changes two keys, so half of one would show. */
export const BATCHES = Array.from({ length: 12 }, (_, n) => ({
  m: { uptimeMs: n },
  [`e${n % 5}`]: n % 4 === 3 ? undefined : { holder: `holder ${n} `.repeat(3) },
}))
