import { execFileSync } from 'node:child_process'
import { connectAsync } from 'mqtt'
import { expect, onTestFinished, test } from 'vitest'
import { clientOf, collect, failureOf, serveInProcess, tempFolder } from '../support/fixtures.ts'

const VALUE = new Uint8Array(64 * 1024).fill(7)

/** Has the kernel refuse the server's writes past this offset of any file. */
function limitFileSize({ program }, bytes) {
  execFileSync('prlimit', ['--pid', String(program.child.pid), `--fsize=${bytes}:`])
}

async function keysOf(client) {
  return (await collect(client.list('data/'))).map(({ key }) => key)
}

async function echoThrough({ url }, text) {
  const plain = await connectAsync(url, { reconnectPeriod: 0 })
  onTestFinished(() => plain.endAsync(true))
  const received = new Promise((resolve) => plain.on('message', (_, payload) => resolve(payload)))
  await plain.subscribeAsync('news')
  await plain.publishAsync('news', text)
  return String(await received)
}

test('a full disk fails writes without a trace, and all works again once there is room', async () => {
  const dataDir = tempFolder()
  const server = await serveInProcess('--data-dir', dataDir)
  const client = await clientOf(server)
  const lease = await client.lock('pump', { ttlMs: 600_000 }).acquire()
  const stored = ['data/00']
  await client.set('data/00', VALUE)
  const feed = client.watch({ prefix: 'data/' })
  await feed.next()

  limitFileSize(server, 4 * VALUE.length)
  let error
  while (error === undefined && stored.length < 50) {
    const key = `data/${String(stored.length).padStart(2, '0')}`
    const outcome = await failureOf(client.set(key, VALUE))
    if (outcome instanceof Error) error = outcome
    else stored.push(key)
  }
  expect(error?.code).toBe('STORAGE_FAILED')

  // Now not even a small commit fits.
  limitFileSize(server, 0)
  const refused = [
    client.set('data/00', 'overwritten'),
    client.delete('data/00'),
    client.increment('data/count'),
    client.lock('data/lock').tryAcquire(),
  ]
  const codes = (await Promise.all(refused.map(failureOf))).map(({ code }) => code)
  expect(codes).toEqual(refused.map(() => 'STORAGE_FAILED'))
  expect(await keysOf(client)).toEqual(stored)
  await lease.renew()
  expect(await echoThrough(server, 'still here')).toBe('still here')

  limitFileSize(server, 'unlimited')
  await client.set('data/after', VALUE, { lease })
  stored.push('data/after')
  const changes = await collect(feed, stored.length - 1)
  expect(changes.map(({ key }) => key)).toEqual(stored.slice(1))
  await client.close()

  await server.program.kill()
  const reader = await clientOf(await serveInProcess('--data-dir', dataDir))
  expect(await keysOf(reader)).toEqual(stored)
  expect(Buffer.compare((await reader.get('data/00')).value, VALUE)).toBe(0)
})
