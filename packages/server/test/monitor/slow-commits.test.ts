import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { REPOSITORY } from '@leasehold/testkit'
import { expect, onTestFinished, test, vi } from 'vitest'
import { serve } from '../../../../test/support/fixtures.ts'
import { SlowCommitLog } from '../../src/monitor/slow-commit-log.ts'
import { visit } from './support.ts'

/** A log of slow commits on a faked clock. `commit` lets one take so long. */
function watched({ role = undefined, logWaitsForDisk = false, log = undefined } = {}) {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const lines = []
  const into = (level) => (_, text) => lines.push(`${level}: ${text}`)
  let startMs
  const service = {
    role,
    get totals() {
      if (this.role === 'none') return undefined
      return { commitWaitMs: startMs === undefined ? 0 : performance.now() - startMs }
    },
  }
  new SlowCommitLog(service, log ?? { warn: into('warn'), info: into('info') }, logWaitsForDisk)
  function commit(durationMs) {
    startMs = performance.now()
    vi.advanceTimersByTime(durationMs)
    startMs = undefined
  }
  return { lines, service, commit, idle: vi.advanceTimersByTime }
}

const warning = (seconds, storage = 'the disk') =>
  `warn: A commit has waited ${seconds} s for ${storage}. Writes and grants wait with it`
const recovery = (seconds, level = 'info') =>
  `${level}: Commits are quick again. The slowest waited ${seconds} s for the disk`

test('commits of under a second are not logged', () => {
  const { lines, commit } = watched()
  for (let count = 0; count < 100; count++) commit(900)
  expect(lines).toEqual([])
})

test('a stall is warned of while it lasts, and its end is told once', () => {
  const { lines, commit, idle } = watched()
  commit(150_000)
  expect(lines).toEqual([warning(1), warning(10), warning(70), warning(130)])
  idle(600_000)
  expect(lines.slice(4)).toEqual([recovery(150)])
})

test('a quick commit between slow ones is no recovery', () => {
  const { lines, commit } = watched()
  for (let count = 0; count < 10; count++) [2000, 500].forEach(commit)
  expect(lines).toEqual([warning(1)])
})

test('a disk that is slow now and then gets one warning a minute, but a stall is told at once', () => {
  const { lines, commit, idle } = watched()
  for (let count = 0; count < 8; count++) {
    commit(2000)
    idle(8000)
  }
  expect(lines).toEqual([warning(1), recovery(2), warning(1), recovery(2)])
  commit(11_000)
  expect(lines.slice(4)).toEqual([warning(10)])
})

test('a primary names etcd, and claims no recovery once it is deposed', () => {
  const { lines, service, commit, idle } = watched({ role: 'primary' })
  commit(2000)
  service.role = 'none'
  idle(10_000)
  service.role = 'primary'
  idle(10_000)
  expect(lines).toEqual([warning(1, 'etcd')])
})

test('a log that would wait for the disk is warned only afterwards', () => {
  const { lines, commit, idle } = watched({ logWaitsForDisk: true })
  commit(30_000)
  idle(10_000)
  expect(lines).toEqual([recovery(30, 'warn')])
})

test('a log that throws does no harm', () => {
  const warn = vi.fn().mockImplementation(() => {
    throw new Error('broken')
  })
  watched({ log: { warn } }).commit(2000)
  expect(warn).toHaveBeenCalledOnce()
})

test('the alert rules name only series that a server has', async () => {
  const rules = readFileSync(join(REPOSITORY, 'deploy/alerts.yaml'), 'utf8')
  const { body } = await visit(await serve({ httpPort: 0 }), '/metrics')
  const series = rules.match(/leasehold_\w+(\{.*?\})?/g)
  expect(series).toContain('leasehold_commit_wait_seconds')
  for (const name of series) expect(body).toContain(`\n${name} `)
})
