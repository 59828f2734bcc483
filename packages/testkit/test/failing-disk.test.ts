import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { StorageLost } from '../../store/src/storage/storage.ts'
import { Medium } from '../src/sim/world/medium.ts'
import {
  applied,
  BATCHES,
  KEEP_ALL,
  KEEP_NONE,
  openLog,
  recordsOf,
  recordsOn,
  settle,
  writesOf,
} from './support/log-bench.ts'

const failure = (code, doneBytes) => ({
  error: Object.assign(new Error(code), { code }),
  doneBytes,
})
const isCheckpointWrite = ({ kind, name }) => kind === 'write' && name.endsWith('.checkpoint')
const bytesOn = (medium) =>
  [...medium.files.values()].reduce((sum, { seen }) => sum + seen.length, 0)

test.each([
  ['EIO', 0],
  ['EIO', 20],
  ['EIO', Infinity],
  ['ENOSPC', 20],
])(
  'whichever step fails with %s after %d bytes, exactly the commits that resolved are stored',
  async (code, doneBytes) => {
    let rejections = 0
    for (let failing = 0, hasFailed = true; hasFailed; failing++) {
      const medium = new Medium()
      let stepsLeft = Infinity
      const failureOf = () => (stepsLeft-- === 0 ? failure(code, doneBytes) : undefined)
      const { log } = await openLog(medium, { failureOf })
      stepsLeft = failing
      let records = {}
      for (const batch of BATCHES) {
        await log.commit(writesOf(batch)).then(
          () => (records = applied(records, batch)),
          () => rejections++,
        )
        for (const cut of [KEEP_ALL, KEEP_NONE]) {
          expect(await recordsOn(medium.after(cut))).toEqual(records)
        }
      }
      await log.close()
      expect(await recordsOn(medium.after(KEEP_NONE))).toEqual(records)
      hasFailed = stepsLeft < 0
    }
    expect(rejections).toBeGreaterThan(BATCHES.length)
  },
)

/** The second commit reaches the disk whole but fails, and so does all after it until `heal`. */
async function commitInDoubt() {
  const medium = new Medium()
  const errors = []
  const doneBytes = []
  let isFailing = false
  const { log, runtime } = await openLog(medium, {
    failureOf: () => (isFailing ? failure('EIO', doneBytes.pop() ?? 0) : undefined),
    onError: (error) => errors.push(error.message),
  })
  await log.commit(writesOf({ ebefore: {} }))
  await settle(runtime)
  isFailing = true
  doneBytes.push(Infinity)
  const outcome = log.commit(writesOf({ edoubt: {} })).catch((error) => error)
  for (let attempt = 0; attempt < 20; attempt++) {
    await setImmediate()
    runtime.fireNext(Infinity)
  }
  expect(await Promise.race([outcome, setImmediate('pending')])).toBe('pending')
  expect(errors).toEqual([expect.stringContaining('could not erase a failed commit')])
  return { medium, log, runtime, outcome, heal: () => (isFailing = false) }
}

test('a commit that may be on the disk rejects only once it has been erased', async () => {
  const { medium, runtime, outcome, heal } = await commitInDoubt()
  heal()
  await settle(runtime)
  expect(await outcome).toMatchObject({ code: 'EIO' })
  expect(await recordsOn(medium.after(KEEP_ALL))).toEqual({ ebefore: {} })
})

test('a commit that cannot be erased gives up with StorageLost when the store stops', async () => {
  const { log, runtime, outcome } = await commitInDoubt()
  log.stopping()
  expect(await outcome).toBeInstanceOf(StorageLost)
  await log.close()
  expect(runtime.timers.size).toBe(0)
})

test('a checkpoint that fails is reported, costs no commit, and is tried again by a timer', async () => {
  const medium = new Medium()
  const errors = []
  let isFull = true
  const { log, runtime } = await openLog(medium, {
    failureOf: (step) => (isFull && isCheckpointWrite(step) ? failure('ENOSPC', 5) : undefined),
    onError: (error) => errors.push(error),
  })
  const checkpoints = () => [...medium.files.keys()].filter((name) => name.endsWith('.checkpoint'))
  for (const batch of BATCHES) await log.commit(writesOf(batch))
  await setImmediate()
  expect(errors).toMatchObject([
    { code: 'STORAGE_FAILED', message: expect.stringMatching(/write a checkpoint.*ENOSPC/) },
  ])
  expect(checkpoints()).toEqual([])

  isFull = false
  await settle(runtime)
  expect(checkpoints()).toHaveLength(1)
  expect(await recordsOf(log)).toEqual(BATCHES.reduce(applied, {}))
})

test('damage that a checkpoint finds is reported with the way to save the state', async () => {
  const medium = new Medium()
  const errors = []
  const { log } = await openLog(medium, { onError: (error) => errors.push(error.message) })
  await log.commit(writesOf(BATCHES[0]))
  medium.files.get('store-000001.log').seen[40] ^= 1
  for (const batch of BATCHES) await log.commit(writesOf(batch))
  await log.close()
  expect(errors).toEqual([expect.stringMatching(/store-000001.log is damaged.*Take a backup/)])
})

test('commits go on beside a stalled checkpoint, until the log would outgrow its bound', async () => {
  const medium = new Medium()
  let resume
  const stall = new Promise((resolve) => (resume = resolve))
  let commitsBefore
  let commits = 0
  const { log } = await openLog(medium, {
    minLogBytes: 1000,
    onStep(step) {
      // Only a checkpoint reads, once the store is open.
      if (step.kind === 'read' && commits > 0) commitsBefore ??= commits
      return isCheckpointWrite(step) ? stall : undefined
    },
  })
  const writing = (async () => {
    for (; commits < 500; commits++) await log.commit(writesOf(BATCHES[0]))
  })()
  await setImmediate()
  expect(commits).toBeGreaterThan(commitsBefore + 5)
  expect(bytesOn(medium) - medium.files.get('store.mdb').seen.length).toBeLessThan(5000)

  resume()
  await writing
  expect(commits).toBe(500)
})

/** Writes 100 KB at a time to a state of 10 MB, until a commit waits for a checkpoint that is held. */
async function outrunCheckpoint() {
  const held = []
  const medium = new Medium()
  const bench = { medium, commits: 0, isHolding: false, isDone: false }
  const { log } = await openLog(medium, {
    minLogBytes: 1_000_000,
    // Only a checkpoint pauses, since each commit is one slice.
    onStep: ({ kind }) =>
      kind === 'pause' && bench.isHolding ? new Promise((go) => held.push(go)) : undefined,
  })
  const commit = () => log.commit(writesOf({ [`e${bench.commits % 100}`]: { value } }))
  const value = new Uint8Array(100_000)
  for (; bench.commits < 100; bench.commits++) await commit()
  await recordsOf(log)
  bench.isHolding = true
  const writing = (async () => {
    for (; !bench.isDone && bench.commits < 1000; bench.commits++) await commit()
  })()
  await setImmediate()
  expect(bench.commits).toBeLessThan(1000)
  const nextSlice = () => setImmediate(held.shift()())
  return Object.assign(bench, { log, writing, nextSlice })
}

test('commits that outrun a checkpoint go on as it advances, and do not wait for its end', async () => {
  const bench = await outrunCheckpoint()
  for (let round = 0; round < 5; round++) {
    const { commits } = bench
    for (let slice = 0; slice < 3; slice++) await bench.nextSlice()
    expect(bench.commits - commits).toBeGreaterThan(0)
    expect(bench.commits - commits).toBeLessThan(10)
  }
})

test('a stop frees a commit that waits for a large checkpoint, and abandons that checkpoint', async () => {
  const bench = await outrunCheckpoint()
  bench.isDone = true
  bench.log.stopping()
  expect(await Promise.race([bench.writing, setImmediate('waiting')])).toBeUndefined()
  const closing = bench.log.close()
  await bench.nextSlice()
  expect(await Promise.race([closing, setImmediate('waiting')])).toBeUndefined()
  expect(Object.keys(await recordsOn(bench.medium))).toHaveLength(100)
})

test('a commit is one write, and no other step of the disk', async () => {
  const steps = []
  const { log } = await openLog(new Medium(), {
    minLogBytes: 10_000,
    onStep: (step) => void steps.push(step.kind),
  })
  await log.commit(writesOf(BATCHES[0]))
  steps.length = 0
  for (const batch of BATCHES) await log.commit(writesOf(batch))
  expect(steps).toEqual(BATCHES.map(() => 'write'))
})

test('a large commit and a load let the event loop turn at least every 1,000 records', async () => {
  const counts = { sincePause: 0, most: 0, all: 0 }
  const count = () => {
    counts.all++
    counts.most = Math.max(counts.most, ++counts.sincePause)
  }
  const onStep = ({ kind }) => void (kind === 'pause' && (counts.sincePause = 0))
  const { log } = await openLog(new Medium(), { onStep })
  const record = Object.defineProperty({}, 'holder', { enumerable: true, get: count })
  await log.commit(new Map(Array.from({ length: 8000 }, (_, n) => [`e${n}`, record])))
  await log.load(count)
  expect(counts.all).toBe(16_000)
  expect(counts.most).toBeLessThanOrEqual(1000)
})
