// What the release stored opens whole in the present code.
import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { compareTokens } from 'leasehold'
import { expect, test } from 'vitest'
import { lasting, publish, wireTo } from '../../packages/server/test/support/wire.ts'
import { collect, tempFolder } from '../support/fixtures.ts'
import { present, release } from './support/versions.ts'

/** Enough for a tree of several levels, with the longest key and the largest value. */
async function fill(client) {
  const small = Array.from({ length: 500 }, (_, index) => [`key/${index}`, `${index}`.repeat(40)])
  const unusual = [
    [`key/${'é'.repeat(4000)}`, 'long key'],
    ['key/empty', ''],
    ['key/large', Buffer.alloc(1024 * 1024, 'large')],
  ]
  await Promise.all([...small, ...unusual].map(([key, value]) => client.set(key, value)))
  await client.delete('key/7')
  return contentsOf(client)
}

async function contentsOf(client) {
  const entries = await collect(client.list('key/'))
  expect(entries).toHaveLength(502)
  return entries.map((entry) => [entry.key, entry.version, entry.text()])
}

async function stop({ program }, signal) {
  program.signal(signal)
  await program.exited
}

test.each(['SIGTERM', 'SIGKILL'])(
  'an upgrade after %s keeps keys, fences, live leases, waiters and MQTT sessions',
  async (signal) => {
    const dataDir = tempFolder()
    const before = await release.serve(dataDir)
    const holder = await release.connect(before)
    const contents = await fill(holder)
    const pump = (client) => client.lock('pump', { ttlMs: 60_000 })
    const lease = await pump(holder).acquire()
    await holder.set('speed', '1450', { lease })
    const waiters = async (client) => (await pump(client).inspect()).waiters.map((w) => w.holder)
    const turns = []
    for (const name of ['first', 'second']) {
      turns.push(pump(await release.connect(before, { holder: name })).acquire())
      await expect.poll(() => waiters(holder)).toContain(name)
    }
    await (await wireTo(before, 'sensor', lasting())).subscribe(['orders/#'])
    await stop(before, signal)

    // The first start upgrades the folder, and the second reads what that one wrote.
    await stop(await present.serve(dataDir, before.port), signal)
    const after = await present.serve(dataDir, before.port)
    const client = await present.connect(after)
    expect(await contentsOf(client)).toEqual(contents)
    await expect(client.set('speed', '0')).rejects.toMatchObject({ code: 'FENCE_REQUIRED' })
    expect(await pump(client).tryAcquire()).toBeFalsy()
    expect(await waiters(client)).toEqual(['first', 'second'])

    await lease.renew()
    expect((await holder.set('speed', '900', { lease })).applied).toBe(true)
    let last = lease
    for (const turn of turns) {
      await last.release()
      const next = await turn
      expect(compareTokens(next.token, last.token)).toBeGreaterThan(0)
      last = next
    }

    const sensor = await wireTo(after, 'sensor', lasting())
    expect(sensor.sessionPresent).toBe(true)
    sensor.send(publish('orders/7'))
    expect((await sensor.next('publish')).topic).toBe('orders/7')
  },
)

test.each([
  ['the present code restores and serves it', present],
  ['the release restores it, and the present code serves it', release],
])('a backup of the release: %s', async (_, restorer) => {
  const before = await release.serve(tempFolder())
  const contents = await fill(await release.connect(before))
  const [file, dataDir] = [join(tempFolder(), 'store.backup'), tempFolder()]
  expect(await release.run('backup', file, '--url', before.url)).toMatchObject({ code: 0 })
  expect(await restorer.run('restore', file, '--data-dir', dataDir)).toMatchObject({ code: 0 })

  const client = await present.connect(await present.serve(dataDir))
  expect(await contentsOf(client)).toEqual(contents)
  expect(await client.lock('held-off').tryAcquire()).toBeFalsy()
})

test('a backup is the way back to the release', async () => {
  const before = await present.serve(tempFolder())
  const contents = await fill(await present.connect(before))
  const [file, dataDir] = [join(tempFolder(), 'store.backup'), tempFolder()]
  expect(await present.run('backup', file, '--url', before.url)).toMatchObject({ code: 0 })
  expect(await release.run('restore', file, '--data-dir', dataDir)).toMatchObject({ code: 0 })
  expect(await contentsOf(await release.connect(await release.serve(dataDir)))).toEqual(contents)
})

test.each(['SIGTERM', 'SIGKILL'])(
  'the release refuses by name, and leaves whole, a folder that the present code left on %s',
  async (signal) => {
    const dataDir = tempFolder()
    // One folder is new, and the other is an upgraded one.
    if (signal === 'SIGKILL') await stop(await release.serve(dataDir), 'SIGTERM')
    const server = await present.serve(dataDir)
    const lease = await (await present.connect(server)).lock('pump', { ttlMs: 60_000 }).acquire()
    await stop(server, signal)
    const storeFiles = () =>
      readdirSync(dataDir)
        .filter((name) => name.startsWith('store') && !name.endsWith('-lock'))
        .map((name) => [name, readFileSync(join(dataDir, name), 'latin1')])
    const before = storeFiles()

    const { code, stdout, stderr } = await release.run(
      'serve',
      '--port',
      '0',
      '--data-dir',
      dataDir,
    )
    expect([code, stdout]).toEqual([1, ''])
    expect(stderr).toMatch(/^leasehold: .*format 2.*\n$/)
    expect(storeFiles()).toEqual(before)

    await present.serve(dataDir, server.port)
    await lease.renew()
    await lease.release()
  },
)

test('the release reads the MQTT sessions of the present code, as after the downgrade of a node', async () => {
  const [dataDir, copy] = [tempFolder(), tempFolder()]
  const server = await present.serve(dataDir)
  await (await wireTo(server, 'sensor', lasting())).subscribe(['orders/#'])
  await stop(server, 'SIGTERM')
  copyFileSync(join(dataDir, 'sessions.mdb'), join(copy, 'sessions.mdb'))
  const sensor = await wireTo(await release.serve(copy), 'sensor', lasting())
  sensor.send(publish('orders/7'))
  expect((await sensor.next('publish')).topic).toBe('orders/7')
})

test.each([
  ['the release keeps the present code', release, present],
  ['the present code keeps the release', present, release],
])('%s out of a folder that it serves', async (_, first, second) => {
  const dataDir = tempFolder()
  const server = await first.serve(dataDir)
  const refusal = `another store (process ${server.program.child.pid})`
  await expect(second.serve(dataDir)).rejects.toThrow(refusal)
  expect((await (await first.connect(server)).set('speed', '1450')).applied).toBe(true)
})
