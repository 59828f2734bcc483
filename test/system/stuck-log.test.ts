import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { addressOf, leaseholdCommand, nodeCommand } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { clientOf, launch, serveInProcess, tempFolder } from '../support/fixtures.ts'
import { diskOf } from './support/bad-day.ts'

const FLAGS = ['--memory', '--port', '0', '--log-level', 'debug']

async function serverThatLogsToFile() {
  const folder = tempFolder()
  const file = join(folder, 'server.log')
  const program = launch([
    'sh',
    '-c',
    'exec "$@" 2>"$0"',
    file,
    ...leaseholdCommand('serve', ...FLAGS),
  ])
  const client = await clientOf(await addressOf(program))
  return { program, client, disk: diskOf(program, folder), log: () => readFileSync(file, 'utf8') }
}

/** Makes two records of about 8 kB for each cycle. */
async function cycleLock(client, count) {
  for (let cycle = 0; cycle < count; cycle++) await client.lock('x'.repeat(8000)).run(() => {})
}

test('a log file on a stalled disk holds up no request, and tells what it dropped', async () => {
  const { client, disk, log } = await serverThatLogsToFile()
  await disk.stall()
  await cycleLock(client, 300)
  expect(log()).not.toContain('Lease granted')
  await disk.heal()

  await expect.poll(log).toMatch(/"dropped":\d+.*\n/)
  const records = log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const { dropped } = records.find((record) => record.dropped)
  expect(records.filter((record) => record.token).length + dropped).toBe(600)
})

test('a log file goes on once its full disk has room again', async () => {
  const { program, client, log } = await serverThatLogsToFile()
  const limitFileSize = (bytes) =>
    execFileSync('prlimit', ['--pid', String(program.child.pid), `--fsize=${bytes}:`])
  limitFileSize(0)
  await cycleLock(client, 50)
  limitFileSize('unlimited')
  await client.lock('afterwards').acquire()
  await expect.poll(log).toContain('afterwards')
  await expect.poll(log).toMatch(/"dropped":[1-9]/)
})

test('a log file gets the last records before an exit', async () => {
  const file = join(tempFolder(), 'server.log')
  const command = nodeCommand('test/system/support/log-and-exit.ts')
  await launch(['sh', '-c', 'exec "$@" >"$0"', file, ...command]).exited
  expect(readFileSync(file, 'utf8')).toMatch(/^.*"one".*\n.*"two".*\n.*"three".*\n$/)
})

test('a log pipe that nobody reads holds up no request', async () => {
  const server = await serveInProcess(...FLAGS)
  const { program } = server
  program.child.stderr.pause()
  await cycleLock(await clientOf(server), 400).finally(() => program.child.stderr.resume())
  await expect.poll(() => /"dropped":[1-9]/.test(program.stderr)).toBe(true)
})

test('nor does it block once a child process has shared it', async () => {
  const program = launch(nodeCommand('test/system/support/log-after-child.ts'))
  program.child.stderr.pause()
  await expect
    .poll(() => program.stdout)
    .toBe('logged\n')
    .finally(() => program.child.stderr.resume())
})
