import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { expect, test } from 'vitest'
import { readLmdbFile } from '../../store/src/storage/lmdb-file.ts'
import { decodeRecord } from '../../store/src/storage/record-codec.ts'
import { Medium, StoredFile } from '../src/sim/world/medium.ts'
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

const FORMAT_1 = fileURLToPath(
  new URL('../../store/test/samples/format-1/data/store.mdb', import.meta.url),
)

/** All that a power cut can leave: any choice of the unflushed names, and a write torn at any byte. */
function* aftermaths(medium, step, { tails = true } = {}) {
  let choices = 0
  medium.after({ ...KEEP_ALL, keeps: () => ++choices > 0 })
  for (let mask = 0; mask < 2 ** choices; mask++) {
    for (const { partsOf } of [KEEP_ALL, KEEP_NONE]) {
      let choice = 0
      yield medium.after({ partsOf, keeps: () => ((mask >> choice++) & 1) === 1 })
    }
  }
  for (let byte = 1; byte < (step.bytes?.length ?? 0); byte++) {
    yield medium.after({ ...KEEP_ALL, partsOf: () => [[0, byte]] })
    // A device may write the end first.
    if (tails)
      yield medium.after({ ...KEEP_ALL, partsOf: (length) => [[Math.min(byte, length), length]] })
  }
}

/** Plays two runs of the store, and tells `onStep` which states a restart may then find. */
async function play(medium, onStep) {
  let allowed = [{}]
  const written = new Set()
  for (const batches of [BATCHES.slice(0, 9), BATCHES.slice(9)]) {
    const { log, runtime } = await openLog(medium, {
      onStep(step) {
        if (step.kind === 'write') written.add(step.name.split('.')[1])
        if (step.kind !== 'read' && step.kind !== 'pause') onStep(step, allowed)
      },
    })
    await recordsOf(log)
    for (const [index, batch] of batches.entries()) {
      allowed = [allowed[0], applied(allowed[0], batch)]
      await log.commit(writesOf(batch))
      allowed = [allowed[1]]
      if (index % 3 === 2) await settle(runtime)
    }
    await log.close()
  }
  onStep({}, allowed)
  expect(written).toEqual(new Set(['log', 'checkpoint', 'manifest', 'mdb']))
}

test('a power cut at any byte of a commit or a checkpoint loses nothing that was acknowledged', async () => {
  const medium = new Medium()
  const cases = []
  await play(medium, (step, allowed) => {
    // The upgrade's test tears the marker.
    for (const left of aftermaths(medium, step.name === 'store.mdb.new' ? {} : step)) {
      cases.push({ left, allowed, step })
    }
  })

  const wrong = []
  for (const { left, allowed, step } of cases) {
    const { log } = await openLog(left)
    const found = await recordsOf(log)
    // The store must also be able to go on from there, into the next power cut.
    await log.commit(writesOf({ enext: {} }))
    const next = await recordsOn(left.after(KEEP_NONE))
    const isAllowed = allowed.some((records) => isDeepStrictEqual(records, found))
    if (!isAllowed || !isDeepStrictEqual(next, { ...found, enext: {} }))
      wrong.push({ step, found, next })
  }
  expect(wrong.slice(0, 1)).toEqual([])
})

test('what a start reads after a kill is flushed before it is served', async () => {
  const medium = new Medium()
  const killed = []
  await play(medium, () => killed.push(medium.copy()))
  for (const left of killed) {
    const served = await recordsOn(left)
    for (const cut of aftermaths(left, {})) expect(await recordsOn(cut)).toEqual(served)
  }
})

test('a power cut at any byte of an upgrade leaves either the old file or all of the new ones', async () => {
  const bytes = readFileSync(FORMAT_1)
  const entries = Array.from(readLmdbFile(FORMAT_1), (entry) =>
    entry.map((part) => Buffer.from(part)),
  )
  const records = Object.fromEntries(entries.map((entry) => decodeRecord(...entry)))
  const lmdbOn = (medium) => (name) => (medium.files.get(name).seen.equals(bytes) ? entries : [])
  const medium = new Medium(new Map([['store.mdb', new StoredFile(bytes)]]))

  const expected = await recordsOn(medium.copy(), { readLmdb: () => entries })
  expect(Object.keys(expected).sort()).toEqual(Object.keys(records).sort())
  const counts = { old: 0, new: 0, wrong: 0 }
  async function onStep(step) {
    if (step.kind === 'read' || step.kind === 'pause') return
    for (const left of aftermaths(medium, step, { tails: false })) {
      counts[left.files.get('store.mdb').seen.equals(bytes) ? 'old' : 'new']++
      const found = await recordsOn(left, { readLmdb: lmdbOn(left) })
      if (!isDeepStrictEqual(found, expected)) counts.wrong++
    }
  }
  await openLog(medium, { onStep, readLmdb: lmdbOn(medium) })

  expect(counts.wrong).toBe(0)
  expect(Math.min(counts.old, counts.new)).toBeGreaterThan(0)
})
