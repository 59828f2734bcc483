import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { addressOf, leaseholdCommand } from '@leasehold/testkit'
import { hashPassword } from 'leasehold/server'
import { connectAsync } from 'mqtt'
import { expect, onTestFinished, test } from 'vitest'
import { visit } from '../../../packages/server/test/monitor/support.ts'
import { clientOf, failureOf, launch, proxyTo, tempFolder } from '../../support/fixtures.ts'
import {
  bystandersOf,
  diskOf,
  metric,
  PATIENT,
  serverOnDisk,
  siteOf,
  times,
  tracked,
  TTL_MS,
} from '../support/bad-day.ts'

test('a stall of 30 s costs no lease, delays writes, and is seen', async () => {
  const server = await serverOnDisk('--http-port', '0')
  const { program, disk } = server
  const site = await siteOf(server)
  const writer = await clientOf(server, PATIENT)
  const bystanders = await bystandersOf(server)

  await disk.stall()
  const calls = [tracked(writer.lock('late').acquire())]
  for (let count = 0; count < 300; count++) {
    calls.push(tracked(writer.increment('count')))
    await sleep(100)
  }
  expect(program.stderr).toMatch(/"warn".*A commit has waited \d+ s for the disk/)
  expect(program.stderr).not.toContain('quick again')
  expect(await metric(site, 'commit_wait_seconds')).toBeGreaterThan(25)
  expect((await visit(site, '/readyz')).status).toBe(200)
  expect((await visit(site, '/?view=timeline')).body).toContain('Slow storage')
  expect(calls.filter((call) => call.isSettled)).toEqual([])
  await disk.heal()

  const [lease, ...counts] = await Promise.all(calls)
  expect(counts).toEqual(times(300, (index) => index + 1))
  await expect.poll(() => program.stderr).toContain('quick again')
  expect(lease.isHeld).toBe(true)
  expect(await bystanders.harms()).toEqual([])
  const commitsUpTo = (seconds) => metric(site, `commit_duration_seconds_bucket{le="${seconds}"}`)
  expect(await commitsUpTo(300)).toBeGreaterThan(await commitsUpTo(10))
})

test('a holder with releaseOnDisconnect outlasts its own stalled write', async () => {
  const server = await serverOnDisk()
  const client = await clientOf(server)
  const lease = await client.lock('pump', { ttlMs: TTL_MS, releaseOnDisconnect: true }).acquire()

  await server.disk.stall()
  const failure = await failureOf(client.set('pump/speed', '1450', { lease }))
  expect(failure.code).toBe('OUTCOME_UNKNOWN')
  await sleep(TTL_MS)
  expect(lease.isHeld).toBe(true)
  await server.disk.heal()

  expect(await client.set('pump/speed', '900', { lease })).toMatchObject({ applied: true })
  expect((await client.get('pump/speed')).text()).toBe('900')
})

test('a holder outlasts more stalled writes than the store takes in', async () => {
  const server = await serverOnDisk()
  const [client, neighbour] = await Promise.all(times(2, () => clientOf(server, PATIENT)))
  const lease = await client.lock('pump', { ttlMs: TTL_MS }).acquire()
  const image = new Uint8Array(1024 * 1024)

  await server.disk.stall()
  const images = [client, neighbour].flatMap((writer) =>
    times(24, () => writer.set('image', image)),
  )
  const counts = times(3000, () => client.increment('count', 1, { lease }))
  const first = tracked(Promise.race([...images, ...counts]))
  await sleep(2 * TTL_MS)
  expect(first.isSettled).toBe(false)
  await server.disk.heal()

  await Promise.all(images)
  expect(await Promise.all(counts)).toEqual(times(3000, (index) => index + 1))
  expect(lease.isHeld).toBe(true)
})

test('waiters keep their order when a lock is released and asked for in a stall', async () => {
  const server = await serverOnDisk()
  const clients = await Promise.all(times(5, () => clientOf(server, PATIENT)))
  const [own, ...locks] = clients.map((client) => client.lock('pump', { ttlMs: TTL_MS }))
  const lease = await own.acquire()
  const served = []
  const takeTurn = (index, lock = locks[index]) => lock.run(() => void served.push(index))
  const turns = []
  for (const index of [0, 1]) {
    turns.push(takeTurn(index))
    await expect.poll(async () => (await own.inspect()).waiters).toHaveLength(index + 1)
  }

  await server.disk.stall()
  turns.push(lease.release(), takeTurn(2))
  await sleep(TTL_MS / 2)
  // This place is too long to lapse, so a waiter that had to queue again would come after it.
  turns.push(takeTurn(3, clients[4].lock('pump', { ttlMs: 3_600_000 })))
  await sleep(2 * TTL_MS)
  expect(served).toEqual([])
  await server.disk.heal()

  await Promise.all(turns)
  expect(served).toEqual([0, 1, 2, 3])
})

/** A server with one user, whose log is a file in its data folder. */
async function serverThatLogsToItsDisk(login) {
  const dataDir = tempFolder()
  const [config, logFile] = [join(tempFolder(), 'leasehold.yaml'), join(dataDir, 'server.log')]
  const user = {
    passwordHash: await hashPassword(login.password),
    admin: [''],
    publish: ['#'],
    subscribe: ['#'],
  }
  writeFileSync(config, JSON.stringify({ users: { [login.username]: user } }))
  const serve = leaseholdCommand('serve', '--port', '0', '--data-dir', dataDir, '--config', config)
  const program = launch(['sh', '-c', 'exec "$@" 2>"$0"', logFile, ...serve])
  const address = await addressOf(program)
  return { ...address, disk: diskOf(program, dataDir), log: () => readFileSync(logFile, 'utf8') }
}

test('a holder logs in again while the store, the sessions and the log all wait', async () => {
  const login = { username: 'gateway', password: 'correct horse' }
  const server = await serverThatLogsToItsDisk(login)
  const proxy = await proxyTo(server)
  const client = await clientOf(proxy, { ...login, ...PATIENT })
  const device = await connectAsync(server.url, { ...login, clientId: 'device', clean: false })
  onTestFinished(() => device.endAsync(true))
  const lease = await client.lock('pump', { ttlMs: TTL_MS }).acquire()

  await server.disk.stall()
  const calls = [client.increment('pump/starts', 1, { lease }), device.subscribeAsync('news')]
  calls.forEach(tracked)
  for (let count = 0; count < 2; count++) {
    await sleep(TTL_MS)
    proxy.cut()
    proxy.heal()
  }
  await sleep(TTL_MS)
  expect(lease.isHeld).toBe(true)
  expect(proxy.connectionCount).toBeGreaterThanOrEqual(3)
  expect(calls.filter((call) => call.isSettled)).toEqual([])
  expect(server.log()).not.toContain('A commit has waited')
  await server.disk.heal()

  expect(await Promise.all(calls)).toMatchObject([1, [{ topic: 'news' }]])
  await expect.poll(server.log).toContain('A commit has waited')
  expect(lease.isHeld).toBe(true)
})
