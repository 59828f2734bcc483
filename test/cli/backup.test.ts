import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { abortOf, clientOf, collect, serve, tempFolder } from '../support/fixtures.ts'
import { cli, start } from './support/cli.ts'

async function backedUp(prepare?) {
  const server = await serve()
  const client = await clientOf(server)
  await client.set('speed', '1450')
  await prepare?.(client)
  const folder = tempFolder()
  const [file, dataDir] = [join(folder, 'site.backup'), join(folder, 'data')]
  expect(await cli(server, ['backup', file])).toEqual({
    code: 0,
    stdout: `saved 1 key to ${file}\n`,
    stderr: expect.stringMatching(/^(leasehold: read .*\n)*$/),
  })
  const restore = (...flags) => cli(server, ['restore', file, '--data-dir', dataDir, ...flags])
  return { server, client, folder, file, dataDir, restore }
}

test('a restore onto a store in format 1 is refused, and does not upgrade it', async () => {
  const { dataDir, restore } = await backedUp()
  const sample = '../../packages/store/test/samples/format-1/data/store.mdb'
  const [original, copy] = [new URL(sample, import.meta.url), join(dataDir, 'store.mdb')]
  cpSync(original, copy)
  expect(await restore()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already holds a store'),
  })
  expect(readdirSync(dataDir).filter((name) => !name.startsWith('owner.'))).toEqual(['store.mdb'])
  expect(readFileSync(copy).equals(readFileSync(original))).toBe(true)
})

test('a restored store has the keys of the backup, and grants nothing yet', async () => {
  const { client, folder, file, dataDir, restore } = await backedUp()
  expect(readdirSync(folder)).toEqual(['site.backup'])
  expect(statSync(file).mode & 0o777).toBe(0o600)

  const { code, stdout, stderr } = await restore()

  expect(stderr).not.toContain('hold-off')
  expect([code, stdout]).toEqual([0, expect.stringContaining('until the store has run for 1m')])
  const restored = await clientOf(await serve({ dataDir }))
  expect(await collect(restored.list())).toEqual(await collect(client.list()))
  expect(await restored.lock('pump').tryAcquire()).toBeUndefined()
})

test('a short --hold-off is warned of, and tokens still pass those since the backup', async () => {
  const { client, dataDir, restore } = await backedUp()
  const old = await client.lock('pump').acquire()

  expect((await restore('--hold-off', '200ms')).stderr).toContain('below the advised 1m')

  const lease = await (await clientOf(await serve({ dataDir }))).lock('pump').acquire()
  expect(lease.token > old.token).toBe(true)
})

test('a hold-off of a year is warned of, and can be shortened on the running store', async () => {
  const { dataDir, restore } = await backedUp(async (client) => {
    await client.set('seen', '1', { ifAbsent: true, ttlMs: 365 * 86_400_000 })
    await client.delete('seen')
  })
  expect((await restore()).stderr).toMatch(
    /365d, because a write with ifAbsent .*--hold-off.*shorten-hold-off/,
  )
  const server = await serve({ dataDir })
  const client = await clientOf(server)
  const acquired = client.lock('pump').acquire()

  expect((await cli(server, 'shorten-hold-off 2h')).stdout).toContain('for another 2h')
  expect(await cli(server, 'shorten-hold-off 3h')).toMatchObject({
    stdout: expect.stringContaining('for another 2h'),
    stderr: expect.stringContaining('Nothing changed'),
  })
  expect(await client.lock('fan').tryAcquire()).toBeUndefined()
  expect((await cli(server, 'shorten-hold-off 0s')).stdout).toContain('leases are granted')
  expect((await acquired).isHeld).toBe(true)
  await expect(client.shortenHoldOff(-1)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' })
})

test('a backup never overwrites a file, and names a folder that is missing', async () => {
  const { server, client, folder, file } = await backedUp()
  const before = readFileSync(file)
  await client.set('speed', '0')

  expect(await cli(server, ['backup', file])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already exists'),
  })
  expect(readFileSync(file)).toEqual(before)
  expect((await cli(server, ['backup', join(folder, 'no', 'x')])).stderr).toContain('Cannot write')
})

test('an interrupted backup fails and leaves no file', async () => {
  const server = await serve()
  const client = await clientOf(server)
  const value = new Uint8Array(300_000)
  await Promise.all(Array.from({ length: 20 }, (_, index) => client.set(`k${index}`, value)))
  const folder = tempFolder()

  const command = start(server, ['backup', join(folder, 'site.backup')])
  while (readdirSync(folder).length === 0) await new Promise(setImmediate)
  command.signal('SIGINT')

  expect(await command.exited).toBe(130)
  expect(readdirSync(folder)).toEqual([])
})

test('a damaged file is refused by name before the folder is made', async () => {
  const { file, dataDir, restore } = await backedUp()
  writeFileSync(file, readFileSync(file, 'latin1').replace('1450', '9450'), 'latin1')

  expect(await restore()).toMatchObject({
    code: 1,
    stderr: `leasehold: ${file} is damaged: its checksum does not match.\n`,
  })
  expect(existsSync(dataDir)).toBe(false)
})

test('a folder that is in use, or holds a store, is refused and keeps its data', async () => {
  const { dataDir, restore } = await backedUp()
  const other = await serve({ dataDir })
  await cli(other, 'set speed 7')

  expect(await restore()).toMatchObject({ code: 1, stderr: expect.stringContaining('is using it') })
  await other.close()
  expect(await restore()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('holds a store'),
  })
  expect((await cli(await serve({ dataDir }), 'get speed')).stdout).toBe('7')
})

test('a client that stays up across a restore loses its lease and sees the old value', async () => {
  const { server, client, dataDir, restore } = await backedUp()
  await client.set('speed', '0')
  const lease = await client.lock('pump', { ttlMs: 600_000 }).acquire()
  const changes = client.watch('speed')
  expect((await changes.next()).value.entry.text()).toBe('0')

  await server.close()
  await restore()
  await serve({ dataDir, port: server.port })

  expect((await changes.next()).value.entry.text()).toBe('1450')
  expect(await abortOf(lease.signal)).toMatchObject({ code: 'LEASE_LOST' })
})
