import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { tryFlock } from '../src/storage/flock.ts'
import { lockFolder } from '../src/storage/folder-lock.ts'
import { temporaryFolder } from './support/storages.ts'

vi.mock('../src/storage/flock.ts', { spy: true })

const IN_USE = `another store (process ${process.pid}) is using it`

async function usedFolder() {
  const folder = await temporaryFolder()
  const unlock = await lockFolder(folder)
  await unlock()
  return folder
}

const DAMAGE = {
  zeros: (bytes) => Buffer.alloc(bytes.length),
  ones: (bytes) => Buffer.alloc(bytes.length, 0xff),
  nothing: () => '',
  'a few bytes': (bytes) => bytes.subarray(0, 30),
  'its first half': (bytes) => bytes.subarray(0, bytes.length / 2),
  'a changed header': (bytes) => bytes.fill(0x7f, 144, 152),
}

for (const name of ['owner.mdb', 'owner.mdb-lock']) {
  test.each(Object.keys(DAMAGE))(`${name} is made anew if it holds %s`, async (damage) => {
    const folder = await usedFolder()
    const path = join(folder, name)
    writeFileSync(path, DAMAGE[damage](readFileSync(path)))
    const unlock = await lockFolder(folder)
    await expect(lockFolder(folder)).rejects.toThrow(IN_USE)
    await unlock()
  })
}

test('a whole owner file is not written again, since the disk may be full', async () => {
  const folder = await usedFolder()
  const changedAt = () => statSync(join(folder, 'owner.mdb'), { bigint: true }).ctimeNs
  const before = changedAt()
  onTestFinished(await lockFolder(folder))
  expect(changedAt()).toBe(before)
})

test('a folder stays locked when its files are deleted', async () => {
  const folder = await temporaryFolder()
  onTestFinished(await lockFolder(folder))
  for (const name of readdirSync(folder)) rmSync(join(folder, name))
  await expect(lockFolder(folder)).rejects.toThrow('another store is using it')
})

test('a copy of a locked folder is free', async () => {
  const [folder, copy] = [await temporaryFolder(), await temporaryFolder()]
  onTestFinished(await lockFolder(folder))
  cpSync(folder, copy, { recursive: true })
  onTestFinished(await lockFolder(copy))
  await expect(lockFolder(folder)).rejects.toThrow(IN_USE)
})

test('without flock there is a warning, and a second store is still refused', async () => {
  const folder = await temporaryFolder()
  const warn = vi.spyOn(process, 'emitWarning').mockReturnValue()
  vi.mocked(tryFlock).mockRejectedValue(new Error('spawn flock ENOENT'))
  onTestFinished(() => {
    warn.mockRestore()
    vi.mocked(tryFlock).mockReset()
  })
  onTestFinished(await lockFolder(folder))
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('Install flock'))
  await expect(lockFolder(folder)).rejects.toThrow(IN_USE)
})
