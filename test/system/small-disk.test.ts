import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync, statfsSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { leaseholdCommand } from '@leasehold/testkit'
import { startServer } from 'leasehold/server'
import { describe, expect, onTestFinished, test } from 'vitest'
import { clientOf, launch, tempFolder } from '../support/fixtures.ts'

const VALUE = new Uint8Array(20_000).fill(7)

/** A file system of this size, which lasts as long as the process in whose namespace it is mounted. */
async function smallDisk(bytes) {
  const path = tempFolder()
  const script = 'mount -t tmpfs -o size=$0 none "$1" && echo mounted && exec cat'
  const keeper = spawn('unshare', ['-rm', 'sh', '-c', script, String(bytes), path])
  onTestFinished(() => void keeper.kill())
  const [said] = await Promise.race([once(keeper.stdout, 'data'), once(keeper.stderr, 'data')])
  expect(String(said)).toBe('mounted\n')
  const disk = `/proc/${keeper.pid}/root${path}`
  const [dataDir, filler] = [join(disk, 'data'), join(disk, 'filler')]
  const errors = []
  async function start() {
    const onError = ({ message }) => errors.push(message)
    const server = await startServer({ dataDir, port: 0, onError })
    onTestFinished(() => server.close())
    const client = await clientOf(server)
    return { client, stop: () => client.close().then(() => server.close()) }
  }
  function fill() {
    const write = () => writeFileSync(filler, Buffer.alloc(bytes), { flag: 'a' })
    expect(write).toThrow('ENOSPC')
  }
  return { dataDir, errors, start, fill }
}

describe('on a small disk', () => {
  test.each([1, 50])(
    'with room for 2.5 times the state, keys can be overwritten %d at a time, and deleted',
    async (atOnce) => {
      const keys = Array.from({ length: 300 }, (_, n) => `key/${n}`)
      const disk = await smallDisk(2.5 * keys.length * VALUE.length + 1_200_000)
      const { client } = await disk.start()
      for (let done = 0; done < 6 * keys.length; done += atOnce) {
        const some = keys.slice(done % keys.length).slice(0, atOnce)
        await Promise.all(some.map((key) => client.set(key, VALUE)))
      }
      for (const key of keys) await client.delete(key)
      expect(disk.errors.filter((message) => !message.includes('short of room'))).toEqual([])
    },
  )

  test('a state that outgrows its room is reported once, while it can still be deleted', async () => {
    const disk = await smallDisk(12_000_000)
    const { client } = await disk.start()
    let count = 0
    while (disk.errors.length === 0) await client.set(`key/${count++}`, VALUE)
    expect(count * VALUE.length).toBeGreaterThan(4_000_000)
    while (count > 0) await client.delete(`key/${--count}`)
    expect(disk.errors).toEqual([expect.stringMatching(/short of room.*delete keys/)])
    await expect.poll(() => statfsSync(disk.dataDir).bavail * 4096).toBeGreaterThan(6_000_000)
  })

  test('a small store goes on when another file fills the disk, also after a restart', async () => {
    const disk = await smallDisk(8_000_000)
    const first = await disk.start()
    await first.client.set('speed', '1450')
    disk.fill()
    // Several times the reserve.
    for (let round = 0; round < 200; round++) await first.client.set('picture', VALUE)
    expect(disk.errors).toEqual([expect.stringContaining('is using its reserve')])
    await first.stop()

    disk.fill()
    const { client } = await disk.start()
    await client.delete('speed')
    await (await client.lock('pump').acquire()).release()
  })

  test.each([
    ['owner.mdb', rmSync],
    ['owner.mdb', truncateSync],
    ['owner.mdb-lock', rmSync],
    ['owner.mdb-lock', truncateSync],
  ])('a start that has no room to make %s anew gives one line', async (name, spoil) => {
    const disk = await smallDisk(4_000_000)
    await (await disk.start()).stop()
    spoil(join(disk.dataDir, name))
    disk.fill()
    const server = launch(leaseholdCommand('serve', '--port', '0', '--data-dir', disk.dataDir))
    expect(await server.exited).toEqual({ code: 1, signal: null })
    expect(server.stderr).toMatch(/^leasehold: .*: its disk is full\.\n$/)
  })

  test('a start that has no room to make the sessions file says so, and serves', async () => {
    const disk = await smallDisk(4_000_000)
    await (await disk.start()).stop()
    rmSync(join(disk.dataDir, 'sessions.mdb'), { force: true })
    disk.fill()
    await (await disk.start()).client.set('speed', '1450')
    expect(disk.errors).toContainEqual(expect.stringMatching(/MQTT sessions.*ENOSPC/))
  })
})
