import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { crc32 } from 'node:zlib'
import { decode } from 'cbor-x'
import { open } from 'lmdb'
import { describe, expect, test } from 'vitest'
import { LogStorage } from '../src/index.ts'
import { DiskFolder } from '../src/storage/log/disk-folder.ts'
import { storeFilesIn } from './support/data-folders.ts'
import { ManualRuntime } from './support/manual-runtime.ts'
import { temporaryFolder } from './support/storages.ts'

const FORMAT_1 = fileURLToPath(new URL('samples/format-1/data/store.mdb', import.meta.url))
const [CHECKPOINT, LOG, MANIFEST, MARKER] = [
  'store-000002.checkpoint',
  'store-000003.log',
  'store.manifest',
  'store.mdb',
]

/** Without the folder's lock, which costs a child process. */
const openLog = (path, options) =>
  LogStorage.open(new DiskFolder(path, async () => undefined), options)

/** The files of a store with a checkpoint and a log of three commits, as each way to end leaves them. */
async function makeFiles() {
  const path = await temporaryFolder()
  const first = await openLog(path, { minLogBytes: 50 })
  await first.commit(new Map([['m', { holder: 'x'.repeat(60) }]]))
  await first.close()
  const earlier = storeFilesIn(path)

  const runtime = new ManualRuntime()
  const second = await openLog(path, { minLogBytes: 500, runtime })
  for (const key of ['ea', 'eb', 'ec']) await second.commit(new Map([[key, { holder: key }]]))
  const killed = storeFilesIn(path)
  runtime.fireNext(Infinity)
  await expect.poll(() => storeFilesIn(path).get('log.end')?.length).toBeGreaterThan(0)
  const killedLater = storeFilesIn(path)
  await second.close()
  return { earlier, killed, killedLater, stopped: storeFilesIn(path) }
}

/** Gives a function that starts on these files with one replaced, and returns the keys or the error. */
async function starter(files) {
  const path = await temporaryFolder()
  const start = async (name, bytes) => {
    const given = new Map([...files, [name, bytes]].filter(([other]) => bytes || other !== name))
    for (const other of readdirSync(path)) rmSync(join(path, other))
    for (const [other, content] of given) writeFileSync(join(path, other), content)
    const outcome = await keysIn(path)
    if (typeof outcome === 'string') expect(sameFiles(storeFilesIn(path), given)).toBe(true)
    return outcome
  }
  const refusal = (name, wayOut = name === MARKER ? 'Move only store.mdb' : 'restore a backup') =>
    expect.stringMatching(`^${join(path, name)} is damaged: .+ ${wayOut}.+$`)
  return { start, refusal, path }
}

const sameFiles = (a, b) =>
  a.size === b.size && [...a].every(([name, bytes]) => bytes.equals(b.get(name)))

async function keysIn(path) {
  const keys = []
  try {
    const log = await openLog(path)
    await log.load((key) => keys.push(key)).finally(() => log.close())
    return keys
  } catch (error) {
    return error.message
  }
}

function flipped(bytes, at) {
  const copy = Buffer.from(bytes)
  copy[at] ^= 1 << (at % 8)
  return copy
}

describe.each(['stopped', 'killed'])('in the folder of a %s store', (ending) => {
  test.each([CHECKPOINT, LOG, MANIFEST, MARKER])(
    '%s is refused by name if it holds data and is missing, or is emptied, cut, wiped or overwritten',
    async (name) => {
      const files = (await makeFiles())[ending]
      const { start, refusal } = await starter(files)
      const bytes = files.get(name)
      expect(await start(name, bytes)).toEqual(['m', 'ea', 'eb', 'ec'])
      for (const damaged of [
        ...(name === MARKER ? [] : [undefined]),
        ...[0, 1, bytes.length >> 1, bytes.length - 1].map((length) => bytes.subarray(0, length)),
        ...[0, 0xff, 'junk'].map((filler) => Buffer.alloc(bytes.length, filler)),
      ]) {
        expect(await start(name, damaged)).toEqual(refusal(name))
      }
    },
  )
})

test.each([CHECKPOINT, LOG, MANIFEST, MARKER])(
  'a changed bit in %s is refused by name',
  async (name) => {
    const { stopped } = await makeFiles()
    const { start, refusal } = await starter(stopped)
    const bytes = stopped.get(name)
    for (let at = 0; at < bytes.length; at += name === MARKER ? 251 : 1) {
      expect(await start(name, flipped(bytes, at))).toEqual(refusal(name))
    }
  },
)

test('after a kill, only the last commit can pass for torn', async () => {
  const { killed, stopped } = await makeFiles()
  const { start, refusal } = await starter(killed)
  const end = stopped.get(LOG).length
  const lastCommitAt = end - (killed.get(LOG).lastIndexOf('ec') - killed.get(LOG).lastIndexOf('eb'))
  for (let at = 0; at < end; at++) {
    const outcome = await start(LOG, flipped(killed.get(LOG), at))
    expect(outcome).toEqual(at < lastCommitAt ? refusal(LOG) : ['m', 'ea', 'eb'])
  }
})

test('once the end of the log is noted, no commit can pass for torn, and a bad note does no harm', async () => {
  const { killedLater, stopped } = await makeFiles()
  const { start, refusal } = await starter(killedLater)
  for (let at = 0; at < stopped.get(LOG).length; at++) {
    expect(await start(LOG, Buffer.from(killedLater.get(LOG)).fill(0xee, at))).toEqual(refusal(LOG))
  }
  for (const note of [undefined, Buffer.alloc(0), flipped(killedLater.get('log.end'), 7)]) {
    expect(await start('log.end', note)).toEqual(['m', 'ea', 'eb', 'ec'])
  }
})

test('a file from another time is refused', async () => {
  const { earlier, stopped } = await makeFiles()
  const { start, refusal } = await starter(stopped)
  expect(await start(MANIFEST, earlier.get(MANIFEST))).toEqual(refusal(MANIFEST))
  expect(await start(MARKER, readFileSync(FORMAT_1))).toEqual(refusal(MARKER))
})

test.each(['stopped', 'killed'])('a %s store writes a missing marker again', async (ending) => {
  const files = (await makeFiles())[ending]
  const { start, path } = await starter(files)
  expect(await start(MARKER, undefined)).toEqual(['m', 'ea', 'eb', 'ec'])
  expect(readFileSync(join(path, MARKER)).equals(files.get(MARKER))).toBe(true)
})

test('a missing store.mdb is refused if the upgrade may not have finished', async () => {
  const upgraded = await starter(new Map())
  await upgraded.start(MARKER, readFileSync(FORMAT_1))
  const { start, refusal } = await starter(storeFilesIn(upgraded.path))
  expect(await start(MARKER, undefined)).toEqual(refusal(MARKER, 'restore a backup'))
})

test('no single file that is left over starts a new store', async () => {
  const { start } = await starter(new Map())
  for (const [name, bytes] of (await makeFiles()).stopped) {
    expect(await start(name, bytes)).toContain('is missing')
  }
})

test('a file that cannot be read is named', async () => {
  const { start, refusal, path } = await starter((await makeFiles()).stopped)
  await start(CHECKPOINT, undefined)
  mkdirSync(join(path, CHECKPOINT))
  expect(await keysIn(path)).toEqual(refusal(CHECKPOINT))
})

test('a store.mdb in format 1 is refused by name if it is emptied, cut or has pages of zeros', async () => {
  const bytes = readFileSync(FORMAT_1)
  const { start, refusal } = await starter(new Map())
  for (const damaged of [
    Buffer.alloc(0),
    bytes.subarray(0, 8192),
    Buffer.from(bytes).fill(0, 8192),
    Buffer.from(bytes).fill(0, 0, 4096),
  ]) {
    expect(await start(MARKER, damaged)).toEqual(refusal(MARKER, 'restore a backup'))
  }
})

test('a folder in a later format is refused as such', async () => {
  const { start } = await starter((await makeFiles()).stopped)
  const json = '{"format":3}'
  const manifest = Buffer.from(`${json}\n${crc32(json).toString(16).padStart(8, '0')}\n`)
  expect(await start(MANIFEST, manifest)).toMatch(/is in format 3.*Upgrade Leasehold/)
})

test('LMDB finds format 2 in store.mdb, and leaves the folder usable', async () => {
  const { stopped } = await makeFiles()
  const { start, path } = await starter(stopped)
  await start(MARKER, stopped.get(MARKER))
  const db = open({
    path: join(path, MARKER),
    noSubdir: true,
    encoding: 'binary',
    keyEncoding: 'binary',
    overlappingSync: false,
  })
  const found = Array.from(db.getRange(), ({ key, value }) => [String(key), decode(value)])
  await db.close()
  expect(found).toEqual([['m', { format: 2 }]])
  expect(await keysIn(path)).toEqual(['m', 'ea', 'eb', 'ec'])
})
