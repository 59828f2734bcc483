// A server in its own process, on a disk that can be slowed, with holders that must not notice.
import { Bystanders, SlowDisk } from '@leasehold/testkit'
import { expect, onTestFinished } from 'vitest'
import { visit } from '../../../packages/server/test/monitor/support.ts'
import { launch, serveInProcess, tempFolder } from '../../support/fixtures.ts'

export const TTL_MS = 2000
/** For a client whose calls should outlast whatever the test does to the server. */
export const PATIENT = { requestTimeoutMs: 170_000 }

export function diskOf(program, folder) {
  const disk = new SlowDisk(program, folder)
  onTestFinished(() => disk.heal())
  return disk
}

export async function serverOnDisk(...flags) {
  const dataDir = tempFolder()
  const server = await serveInProcess('--data-dir', dataDir, ...flags)
  return { ...server, dataDir, disk: diskOf(server.program, dataDir) }
}

/** Of a server that was started with `--http-port`. */
export async function siteOf({ program }) {
  const [, httpUrl] = await program.prints(/"httpUrl":"(.*?)"/, 'stderr')
  return { httpUrl }
}

export async function metric(site, name) {
  const { body } = await visit(site, '/metrics')
  return Number(body.split(`\nleasehold_${name} `)[1].split('\n')[0])
}

/** 100 holders and 10 waiters. `harms` ends them, and gives each lost lease or place. */
export async function bystandersOf({ url }) {
  const bystanders = new Bystanders({ url, holders: 100, waiters: 10, ttlMs: TTL_MS }, launch)
  const { program } = bystanders
  await program.prints(/^ready$/m)
  return {
    async harms() {
      program.child.stdin.end()
      expect(await program.exited, program.stderr).toEqual({ code: 0, signal: null })
      return bystanders.harms
    },
  }
}

/** The promise, with an `isSettled` that can be read without waiting. */
export function tracked(promise) {
  const settle = () => (promise.isSettled = true)
  promise.then(settle, settle)
  return Object.assign(promise, { isSettled: false })
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
