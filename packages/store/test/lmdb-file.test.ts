import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { open } from 'lmdb'
import { expect, test } from 'vitest'
import { DamagedLmdbFile, readLmdbFile } from '../src/storage/lmdb-file.ts'
import { temporaryFolder } from './support/storages.ts'

const PAGE_BYTES = 4096
const asText = (entries) => Array.from(entries, (pair) => pair.map((b) => b.toString('latin1')))

/** Commits each batch of `[key, size]` with LMDB. No size means a removal. */
async function written(batches, pageSize = PAGE_BYTES) {
  const path = join(await temporaryFolder(), 'store.mdb')
  const binary = { encoding: 'binary', keyEncoding: 'binary' }
  const db = open({ path, pageSize, ...binary, overlappingSync: false, noSync: true })
  for (const [index, batch] of batches.entries()) {
    await db.batch(() => {
      for (const [key, size] of batch) {
        if (size === undefined) void db.remove(Buffer.from(key))
        else void db.put(Buffer.from(key), Buffer.alloc(size, `${index}${key}`))
      }
    })
  }
  const expected = asText(db.getRange().map(({ key, value }) => [key, Buffer.from(value)]))
  await db.close()
  return { path, expected, bytes: readFileSync(path) }
}

/** A tree of three levels after several commits, with values that take a page of their own. */
function deepFile() {
  const keys = Array.from({ length: 90 }, (_, index) => `${index}`.padEnd(500, 'k'))
  return written([
    keys.map((key, index) => [key, index % 30 === 0 ? 3000 : 20]),
    [[keys[7], undefined]],
    [[keys[50], 30]],
  ])
}

function outcomeOf(path, bytes) {
  writeFileSync(path, bytes)
  try {
    return asText(readLmdbFile(path))
  } catch (error) {
    if (error instanceof DamagedLmdbFile && error.message.includes(path)) return 'refused'
    throw error
  }
}

test('it reads what LMDB reads, after any commits and with any page size', async () => {
  const key = fc
    .tuple(fc.nat(150), fc.constantFrom('', 'é', 'k'.repeat(490)))
    .map((p) => p.join(''))
  const size = fc.oneof(fc.nat(100), fc.nat(2500), fc.nat(20_000), fc.constant(undefined))
  const batch = fc.array(fc.tuple(key, size), { maxLength: 150, size: 'max' })
  const pageSize = fc.constantFrom(4096, 16_384, 65_536)
  await fc.assert(
    fc.asyncProperty(fc.array(batch, { maxLength: 12 }), pageSize, async (batches, bytes) => {
      const { path, expected } = await written(batches, bytes)
      expect(asText(readLmdbFile(path))).toEqual(expected)
    }),
    { seed: 11, numRuns: 15 },
  )
})

test('a file with no commit, or with every key removed, has no entries', async () => {
  for (const batches of [[], [[['a', 9000]], [['a', undefined]]]]) {
    expect([...readLmdbFile((await written(batches)).path)]).toEqual([])
  }
})

test('a page of zeros is refused, unless the page is not in use', async () => {
  const { path, bytes, expected } = await deepFile()
  const db = open({ path, readOnly: true })
  const { treeDepth, treeBranchPageCount, treeLeafPageCount, overflowPages } = db.getStats()
  await db.close()
  let refusals = 0
  for (let start = 0; start < bytes.length; start += PAGE_BYTES) {
    const outcome = outcomeOf(path, Buffer.from(bytes).fill(0, start, start + PAGE_BYTES))
    if (outcome === 'refused') refusals++
    else expect(outcome).toEqual(expected)
  }
  expect(treeDepth).toBe(3)
  expect(refusals).toBe(2 + treeBranchPageCount + treeLeafPageCount + overflowPages)
})

test('a cut is refused, unless it takes only pages that are not in use', async () => {
  const { path, bytes, expected } = await deepFile()
  for (let length = 0; length < bytes.length; length += PAGE_BYTES / 2) {
    const outcome = outcomeOf(path, bytes.subarray(0, length))
    expect(outcome).toEqual(outcome === 'refused' ? 'refused' : expected)
  }
  for (const length of [0, 1, 100, PAGE_BYTES, 3 * PAGE_BYTES]) {
    expect(outcomeOf(path, bytes.subarray(0, length))).toBe('refused')
  }
})

test('a changed header never loses an entry in silence, and never gives another error', async () => {
  const { path, bytes, expected } = await deepFile()
  const changes = fc.tuple(
    fc.oneof(fc.nat(1), fc.nat(bytes.length / PAGE_BYTES - 1)),
    fc.oneof(fc.nat(40), fc.nat(170)),
    fc.integer({ min: 1, max: 255 }),
  )
  for (const [page, offset, bits] of fc.sample(changes, { seed: 11, numRuns: 400 })) {
    const changed = Buffer.from(bytes)
    changed[page * PAGE_BYTES + offset] ^= bits
    const outcome = outcomeOf(path, changed)
    if (outcome !== 'refused') expect(outcome).toHaveLength(expected.length)
  }
})

test('keys out of order, and pages from after the last commit, are refused', async () => {
  const keys = [
    ['key-a', 1],
    ['key-b', 1],
  ]
  const { path, bytes } = await written([keys])
  const reordered = Buffer.from(bytes)
  reordered.write('key-c', bytes.indexOf('key-a'))
  expect(outcomeOf(path, reordered)).toBe('refused')

  const later = await written(Array.from({ length: 12 }, () => keys))
  const metas = bytes.subarray(0, 2 * PAGE_BYTES)
  expect(outcomeOf(path, Buffer.concat([metas, later.bytes.subarray(metas.length)]))).toBe(
    'refused',
  )
})
