import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { launch, tempFolder } from '../support/fixtures.ts'
import { diskOf } from './support/bad-day.ts'

const APPEND_EACH_LINE = `
  const append = (text) => require('node:fs').appendFileSync(process.argv[1], text)
  append('')
  console.log('ready')
  process.stdin.on('data', (text) => {
    console.log('appending')
    append(text)
    console.log('appended')
  })`

test('a stall holds a synchronous call of the main thread, and nothing outside the folder', async () => {
  const folder = tempFolder()
  const file = join(folder, 'file')
  const program = launch([process.execPath, '-e', APPEND_EACH_LINE, file])
  await program.prints(/ready/)
  const disk = diskOf(program, folder)

  await disk.stall()
  program.child.stdin.write('line')
  await program.prints(/appending/)
  await sleep(300)
  expect(readFileSync(file, 'utf8')).toBe('')
  await disk.heal()
  await program.prints(/appended/)
  expect(readFileSync(file, 'utf8')).toBe('line')
})

const FLUSH_NEW_FILES = `
  const fs = require('node:fs')
  const { O_CREAT, O_DSYNC, O_RDWR } = fs.constants
  console.log('ready')
  process.stdin.on('data', async () => {
    const file = await fs.promises.open(process.argv[1], O_CREAT | O_RDWR | O_DSYNC)
    const bytes = Buffer.from('x')
    const flushes = [
      () => file.write(bytes, 0, 1, 0),
      () => file.writev([bytes, bytes], 0),
      () => file.datasync(),
      () => file.sync(),
    ]
    const durationsMs = []
    for (const flush of flushes) {
      const startMs = performance.now()
      await flush()
      durationsMs.push(performance.now() - startMs)
    }
    console.log('least: ' + Math.min(...durationsMs))
  })`

test('a slow disk delays each kind of flush, in the thread pool and in a new file', async () => {
  const folder = tempFolder()
  const program = launch([process.execPath, '-e', FLUSH_NEW_FILES, join(folder, 'file')])
  await program.prints(/ready/)

  await diskOf(program, folder).slow(200)
  program.child.stdin.write('go')
  const [, leastMs] = await program.prints(/least: (.*)\n/)
  expect(Number(leastMs)).toBeGreaterThanOrEqual(200)
})

test('a stall that cannot be made is an error', async () => {
  const program = launch(['true'])
  await program.exited
  await expect(diskOf(program, tempFolder()).stall()).rejects.toThrow(/needs strace/)
})
