import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFile, rename, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { openDataFolder, StorageLost } from '../src/index.ts'
import { recordsIn, storeFilesIn } from './support/data-folders.ts'
import { temporaryFolder } from './support/storages.ts'

const HOLD_FOLDER = fileURLToPath(new URL('support/hold-folder.ts', import.meta.url))
const OUTGROW_FILE = fileURLToPath(new URL('support/outgrow-file.ts', import.meta.url))
const unusable = (why) => ({ code: 'STORAGE_FAILED', message: expect.stringContaining(why) })

async function openInAnotherProcess(folder) {
  const child = spawn(process.execPath, ['--import', 'tsx', HOLD_FOLDER, folder])
  const closed = once(child, 'close')
  const kill = async () => {
    child.kill('SIGKILL')
    await closed
  }
  onTestFinished(kill)
  const said = String(await Promise.race([once(child.stdout, 'data'), closed])).trim()
  return { said, kill, pid: child.pid }
}

test('a folder in use is refused to this process and to others, until it is closed', async () => {
  const folder = await temporaryFolder()
  const first = await openDataFolder(folder)
  for (let attempt = 0; attempt < 2; attempt++) {
    await expect(openDataFolder(folder)).rejects.toMatchObject(unusable('another store'))
  }
  expect((await openInAnotherProcess(folder)).said).toContain(`process ${process.pid}`)
  await first.commit(new Map([['ek', { value: Uint8Array.of(1) }]]))
  await first.close()
  await (await openDataFolder(folder)).close()
})

test('the folder of a killed store opens with no clean-up', async () => {
  const folder = await temporaryFolder()
  const owner = await openInAnotherProcess(folder)
  expect(owner.said).toBe('open')
  await expect(openDataFolder(folder)).rejects.toMatchObject(unusable(`process ${owner.pid}`))
  await owner.kill()
  await (await openDataFolder(folder)).close()
})

test('of two stores that start together, one gets the folder', async () => {
  const folder = await temporaryFolder()
  const outcomes = await Promise.allSettled([openDataFolder(folder), openDataFolder(folder)])
  for (const outcome of outcomes) await outcome.value?.close()
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
})

test('a commit that the system refuses stores none of its writes, and the next one works', async () => {
  const node = [process.execPath, '--import', 'tsx', OUTGROW_FILE, await temporaryFolder()]
  const { stdout } = await promisify(execFile)('sh', [
    '-c',
    'ulimit -f 10240 && exec "$@"',
    'sh',
    ...node,
  ])
  expect(JSON.parse(stdout)).toEqual({ wasRefused: true, keys: ['eafter', 'ebefore'] })
})

test('a store whose folder is moved away leaves alone the store that takes its place', async () => {
  const folder = join(await temporaryFolder(), 'data')
  const errors = []
  const onError = ({ message }) => errors.push(message)
  const moved = await openDataFolder(folder, { minLogBytes: 1000, onError })
  await moved.commit(new Map([['emoved', {}]]))
  await rename(folder, `${folder}.old`)
  const next = await openDataFolder(folder)
  const files = storeFilesIn(folder)

  const needsNewLog = new Map([['elarge', { value: new Uint8Array(2000) }]])
  await expect(moved.commit(needsNewLog)).rejects.toBeInstanceOf(StorageLost)
  await moved.close()
  expect(errors).toEqual([expect.stringContaining(`${folder} was moved`)])
  expect(storeFilesIn(folder)).toEqual(files)
  expect(await readFile(join(folder, 'owner.pid'), 'utf8')).toBe(`${process.pid}\n`)
  await next.close()
  expect([...(await recordsIn(`${folder}.old`)).keys()]).toEqual(['emoved'])
})

test('a new folder is private, because it holds claim ids', async () => {
  const folder = join(await temporaryFolder(), 'nested', 'data')
  await (await openDataFolder(folder)).close()
  expect((await stat(folder)).mode & 0o077).toBe(0)
})

test('a file in place of the folder is explained', async () => {
  const path = join(await temporaryFolder(), 'data')
  await writeFile(path, '')
  await expect(openDataFolder(path)).rejects.toMatchObject(unusable('a file is in its place'))
})

test('a data file that is no database is refused and left as it is', async () => {
  const folder = await temporaryFolder()
  const junk = 'not a database '.repeat(2000)
  await writeFile(join(folder, 'store.mdb'), junk)
  expect((await openInAnotherProcess(folder)).said).toContain('Cannot use the data folder')
  expect(await readFile(join(folder, 'store.mdb'), 'utf8')).toBe(junk)
})
