import { isDeepStrictEqual } from 'node:util'
import { expect, test } from 'vitest'
import { openDataFolder } from '../src/index.ts'
import { recordsIn } from './support/data-folders.ts'
import { temporaryFolder } from './support/storages.ts'

async function throughFolder(writes) {
  const folder = await temporaryFolder()
  const storage = await openDataFolder(folder)
  await storage.commit(writes)
  await storage.close()
  return recordsIn(folder)
}

test('every kind of value comes back as it was, also in a field that the format does not know', async () => {
  const values = [
    ...[0, -0, 1, 127, 128, -1, 0.5, 2 ** 32, Number.MAX_SAFE_INTEGER, 2 ** 53, Infinity],
    ...['', 'holder', '\x00\xff', '\ufeffé€😀', 'lone \ud800', 'x'.repeat(20_000)],
    ...['0123abcd', '0123ABCD', '0123abcde', '0123abcd\n', '00'.repeat(33)],
    ...[
      '000000000000000:00000:n',
      '999999999999999:99999:0a1b2c3d',
      `001700000000000:00010:${'~'.repeat(64)}`,
      '1:1:n',
    ],
    ...[true, false, null, [], [undefined, [1, { ok: true }]], {}, { ключ: { '': 1 } }],
    ...[0, 127, 128, 16_384, 3_000_000].map((length) => new Uint8Array(length).fill(length)),
  ]
  const found = await throughFolder(
    new Map(values.map((value, n) => [`e${n}`, { value, notInTheFormat: value }])),
  )
  const wrong = values.filter((value, n) => {
    return !isDeepStrictEqual(found.get(`e${n}`), { value, notInTheFormat: value })
  })
  expect(wrong).toEqual([])
})

test('keys stay apart, however long and however alike', async () => {
  const long = 'k'.repeat(5000)
  const keys = ['e', 'e\x00', 'eé', 'eÃ©', 'c€', 'c\ud800', 'c\ufffd', `e${long}a`, `e${long}b`]
  const writes = new Map(keys.map((key, n) => [key, { arrival: n }]))
  expect(await throughFolder(writes)).toEqual(writes)
})
