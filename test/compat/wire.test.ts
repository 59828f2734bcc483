// Devices and servers are not upgraded on the same day.
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { abortOf, collect, tempFolder } from '../support/fixtures.ts'
import { present, release } from './support/versions.ts'

describe.each([
  ['the released client, on the present server', release, present],
  ['the present client, on the released server', present, release],
])('%s', (_, device, host) => {
  test('reads, writes, lists and watches keys', async () => {
    const client = await device.connect(await host.serve(tempFolder()))
    const { version } = await client.set('line/a', 'one', { ifAbsent: true })
    const changes = client.watch({ prefix: 'line/' })[Symbol.asyncIterator]()
    expect((await changes.next()).value.entry.text()).toBe('one')

    expect((await client.set('line/a', 'no', { ifAbsent: true })).applied).toBe(false)
    expect((await client.set('line/a', 'two', { ifVersion: version })).applied).toBe(true)
    expect((await changes.next()).value.entry.text()).toBe('two')
    expect((await client.delete('line/a', { ifValue: 'two' })).applied).toBe(true)
    expect((await changes.next()).value).toMatchObject({ type: 'delete', key: 'line/a' })
    await changes.return()

    // Sent together, so they travel in bundles.
    const counts = await Promise.all(Array.from({ length: 50 }, () => client.increment('n', 1)))
    expect(counts).toEqual(Array.from({ length: 50 }, (_, index) => index + 1))
    const large = Buffer.alloc(1024 * 1024, 'large')
    await Promise.all([client.set('big/1', large), client.set('big/2', large)])
    expect(large.equals((await client.get('big/2')).value)).toBe(true)
    expect((await collect(client.list('big/'))).map(({ key }) => key)).toEqual(['big/1', 'big/2'])
    await client.set('brief', 'x', { ttlMs: 100 })
    await expect.poll(() => client.get('brief')).toBeUndefined()
  })

  test('shares locks and elections with a client of the other version', async () => {
    const server = await host.serve(tempFolder())
    const client = await device.connect(server, { holder: 'device' })
    const other = await host.connect(server, { holder: 'other' })
    const lease = await client.lock('pump').acquire()
    await lease.renew()
    await client.set('speed', '1450', { lease })
    await expect(client.set('speed', '0')).rejects.toMatchObject({ code: 'FENCE_REQUIRED' })
    expect(await other.lock('pump').tryAcquire()).toBeFalsy()

    const theirs = other.lock('pump').acquire()
    await lease.release()
    const { compareTokens } = await device.load('index')
    expect(compareTokens((await theirs).token, lease.token)).toBeGreaterThan(0)
    const ours = client.lock('pump').acquire()
    await expect.poll(async () => (await other.lock('pump').inspect()).waiters).toHaveLength(1)
    await (await theirs).release()
    const lost = abortOf((await ours).signal)
    await other.lock('pump').revoke()
    expect(await lost).toMatchObject({ code: 'LEASE_LOST' })

    await client.election('site').campaign()
    expect(await other.election('site').leader()).toMatchObject({ holder: 'device' })
    await client.lock('counter').acquireAndUpdate('starts', () => '1')
    expect((await other.get('starts')).text()).toBe('1')
  })

  test('speaks the Azure dialect', async () => {
    const client = await device.connect(await host.serve(tempFolder()), {}, 'azure')
    await client.lock('pump').run((lease) => client.set('speed', '1450', { lease }))
    expect((await client.get('speed')).text()).toBe('1450')
    await expect(client.set('speed', '0')).rejects.toMatchObject({ code: 'FENCE_REQUIRED' })
  })

  test('runs its commands', async () => {
    const server = await host.serve(tempFolder())
    const run = (name, ...args) => device.run(name, '--url', server.url, ...args)
    const client = await host.connect(server, { holder: 'gateway' })
    await client.lock('pump').acquire()
    await client.set('old', 'x')
    const file = join(tempFolder(), 'store.backup')

    expect((await run('set', 'speed', '1450')).code).toBe(0)
    expect((await run('del', 'old')).code).toBe(0)
    const [get, absent, ls, locks, leader, taken, free, backup] = await Promise.all([
      run('get', 'speed'),
      run('get', 'old'),
      run('ls', 'sp'),
      run('locks'),
      run('leader', 'pump'),
      run('run', 'pump', '--no-wait', '--', 'true'),
      run('run', 'valve', '--', 'sh', '-c', 'echo $LEASEHOLD_NAME'),
      run('backup', file),
    ])
    expect([get.stdout, ls.stdout, free.stdout]).toEqual(['1450', 'speed\n', 'valve\n'])
    expect([absent.code, taken.code, free.code, backup.code]).toEqual([3, 75, 0, 0])
    for (const { stdout } of [locks, leader]) expect(stdout).toContain('gateway')

    const watch = device.start('watch', '--url', server.url, 'speed')
    await watch.prints(/1450/)
    await client.set('speed', '900')
    await watch.prints(/900\n/)
    expect((await run('revoke', 'pump', '--force')).code).toBe(0)
    expect((await client.lock('pump').inspect()).holders).toEqual([])
  })
})
