import { randomBytes } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { restoreToEtcd } from '@leasehold/server'
import { expect, test } from 'vitest'
import { cli } from '../cli/support/cli.ts'
import { siteFile } from '../config/support.ts'
import { clientOf, collect, serve, tempFolder } from '../support/fixtures.ts'
import { factsOf, metricOf, nodeWith, sharedEtcd } from './support/commands.ts'

const newStore = sharedEtcd()
const restore = (file, flags, env?) => cli({}, ['restore', file, ...flags], { env })

async function backUp(target) {
  const file = join(tempFolder(), 'store.backup')
  expect(await cli(target, ['backup', file])).toMatchObject({ code: 0 })
  return file
}

async function backupWith(entries) {
  const server = await serve()
  const client = await clientOf(server)
  for (const [key, value] of Object.entries(entries)) await client.set(key, value)
  return backUp(server)
}

async function contentOf(client) {
  const entries = await collect(client.list('data/'))
  return entries.map(({ key, value, version }) => [
    key,
    Buffer.from(value).toString('hex'),
    version,
  ])
}

async function tokenFrom(client) {
  return client.lock('pump-7').run((lease) => lease.token)
}

test('a store moves from a folder to etcd and back, with its versions, fences and rising tokens', async () => {
  const origin = await serve({ dataDir: tempFolder() })
  const first = await clientOf(origin)
  // Together they are larger than etcd takes in one request.
  for (const name of 'abc') await first.set(`data/${name}`, randomBytes(900_000))
  await first.lock('pump-7').run((lease) => first.set('data/fenced', '1450', { lease }))
  const [content, outward] = [await contentOf(first), await backUp(origin)]
  const tokens = [await tokenFrom(first)]

  const store = newStore()
  expect(await restore(outward, [...store, '--hold-off', '1ms'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`restored 4 keys to etcd at ${store[1]}\n`),
  })
  await nodeWith([...store, '--memory'])
  const follower = await nodeWith([...store, '--memory'])
  const second = await clientOf(follower)
  expect(await contentOf(second)).toEqual(content)
  await second.set('data/new', 'in etcd')
  const [later, homeward] = [await contentOf(second), await backUp(follower)]
  tokens.push(await tokenFrom(second))

  const dataDir = tempFolder()
  expect((await restore(homeward, ['--data-dir', dataDir, '--hold-off', '1ms'])).code).toBe(0)
  const third = await clientOf(await serve({ dataDir }))
  expect(await contentOf(third)).toEqual(later)
  await expect(third.set('data/fenced', '0')).rejects.toMatchObject({ code: 'FENCE_REQUIRED' })
  tokens.push(await tokenFrom(third))
  expect([...new Set(tokens)].sort()).toEqual(tokens)
})

test('a prefix is refused while it is served, and afterwards for its data', async () => {
  const [file, store] = [await backupWith({ speed: 'from the backup' }), newStore()]
  const node = await nodeWith([...store, '--memory'])
  await cli(node, 'set speed live')
  expect(await restore(file, store)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('prefix is in use'),
  })
  await node.stop()
  expect(await restore(file, store)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already holds a store'),
  })
  expect((await cli(await nodeWith([...store, '--memory']), 'get speed')).stdout).toMatch(/^live/)
})

test('a damaged file leaves the prefix free, and a restore that was cut off is not served', async () => {
  const [file, store] = [await backupWith({ speed: '1450' }), newStore()]
  const damaged = join(tempFolder(), 'damaged.backup')
  writeFileSync(damaged, readFileSync(file).subarray(0, -1))
  expect((await restore(damaged, store)).code).toBe(1)

  const etcd = { endpoints: [store[1]], prefix: store[3] }
  const cutOff = restoreToEtcd(file, etcd, { onError: expect.unreachable }, () => {
    throw new Error('cut off')
  })
  await expect(cutOff).rejects.toThrow('cut off')
  const refused = await cli({}, ['serve', '--port', '0', '--memory', ...store])
  expect(refused.stderr).toContain('Run the restore again')

  const settings = siteFile(`port: 7\netcd: { endpoints: ['${store[1]}'] }`)
  const env = { LEASEHOLD_ETCD_PREFIX: store[3] }
  expect((await restore(file, ['--etcd-config', settings], env)).code).toBe(0)
  expect((await cli(await nodeWith([...store, '--memory']), 'get speed')).stdout).toMatch(/^1450/)
})

test('the hold-off outlasts a failover, and shows in the log, the metrics and the page', async () => {
  const store = newStore()
  await restore(await backupWith({ speed: '1450' }), [...store, '--hold-off', '1h'])
  const primary = await nodeWith([...store, '--memory'])
  const next = await nodeWith([...store, '--memory'])
  expect(await metricOf(next, 'hold_off_seconds')).toBeUndefined()
  await primary.stop()

  await expect.poll(() => metricOf(next, 'hold_off_seconds')).toBeGreaterThan(3500)
  expect(await factsOf(next)).toContain('Restored: no grants for 59 min')
  for (const node of [primary, next]) {
    await expect.poll(() => node.stderr()).toMatch(/no lease is granted for 3\d{3} s/)
  }
  expect(await (await clientOf(next)).lock('pump-7').tryAcquire()).toBeUndefined()
})

test('a hold-off that is shortened through a follower stays so after a failover', async () => {
  const store = newStore()
  await restore(await backupWith({}), [...store, '--hold-off', '1d'])
  const primary = await nodeWith([...store, '--memory'])
  const next = await nodeWith([...store, '--memory'])

  expect((await cli(next, 'shorten-hold-off 1h')).code).toBe(0)
  await primary.stop()

  await expect.poll(() => metricOf(next, 'hold_off_seconds')).toBeGreaterThan(3500)
  expect(await metricOf(next, 'hold_off_seconds')).toBeLessThan(3600)
  const client = await clientOf(next)
  await client.shortenHoldOff(0)
  expect(await client.lock('pump-7').tryAcquire()).toBeDefined()
  await expect.poll(() => next.stderr()).toContain('The hold-off has ended')
})

test("a node's folder takes no restore", async () => {
  const here = ['--data-dir', tempFolder()]
  await (await nodeWith([...newStore(), ...here])).stop()
  const { stderr } = await restore(await backupWith({}), here)
  expect(stderr).toContain('belongs to a node of a cluster')
})
