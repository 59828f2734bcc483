import { readdir, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { toText } from '@leasehold/protocol'
import { describe, expect, test } from 'vitest'
import { planRestore, restore, Store, verifyBackup, writeBackup } from '../src/index.ts'
import { backUp, emptyBackup, startRestored } from './support/backups.ts'
import { pagesFrom } from './support/pages.ts'
import { startRig } from './support/rig.ts'
import { storages, temporaryFolder } from './support/storages.ts'
import { claimId, refused } from './support/test-peer.ts'

const [memory] = storages
const HOUR_MS = 3_600_000

function fill(peer, count, value = 'old') {
  return Promise.all(Array.from({ length: count }, (_, index) => peer.set(`k${index}`, value)))
}

describe('a snapshot', () => {
  test('shows one moment, however often its pages are asked for', async () => {
    const { peer } = await startRig(memory)
    await fill(peer, 300)
    const first = await peer.call('backup', { snapshot: 'a' })
    await fill(peer, 400, 'new')
    await peer.call('delete', { key: 'k99' })

    expect(await peer.call('backup', { snapshot: 'a' })).toEqual(first)
    const last = await peer.call('backup', { snapshot: 'a', after: first.next })
    const values = [...first.entries, ...last.entries].map(({ value }) => toText(value))
    expect([values, last.next]).toEqual([Array(300).fill('old'), undefined])
  })

  test('never shows a write whose commit failed, and works on a full disk', async () => {
    const { rig, peer } = await startRig(memory)
    await peer.set('speed', 'saved')
    rig.isDiskFull = true
    const failure = peer.set('speed', 'lost').catch((error) => error)
    const { entries } = await peer.call('backup', { snapshot: 'a' })

    expect(await failure).toMatchObject(refused('STORAGE_FAILED'))
    expect(toText(entries[0].value)).toBe('saved')
  })

  test('is one of at most four, and lapses when nobody reads it', async () => {
    const { rig, peer } = await startRig(memory)
    const take = (snapshot, fields?) => peer.call('backup', { snapshot, ...fields })
    for (const snapshot of 'abcd') await take(snapshot)
    await expect(take('e')).rejects.toMatchObject(refused('LIMIT_EXCEEDED'))
    expect(await take('d', { close: true })).toEqual({ closed: true })
    await take('e')

    await rig.advance(59_000)
    await take('a')
    await rig.advance(1000)
    await take('a', { after: 'k' })
    await expect(take('b', { after: 'k' })).rejects.toMatchObject(refused('UNAVAILABLE'))
  })
})

describe('a backup file', () => {
  test('holds no lease, claim id or session, even when leases fill whole pages', async () => {
    const { peer } = await startRig(memory)
    const { session } = await peer.call('hello')
    await Promise.all(
      Array.from({ length: 300 }, (_, n) => peer.acquire(`h${n}`, { name: `${n}` })),
    )
    await peer.set('speed', '1', { session, seq: 1 })
    const file = await backUp(peer)

    const text = await readFile(file, 'latin1')
    expect([text.includes(claimId('h1')), text.includes(session)]).toEqual([false, false])
    expect((await verifyBackup(file)).keys).toBe(1)
  })

  test('is refused if a byte is changed, missing or added', async () => {
    const { peer } = await startRig(memory)
    await peer.set('speed', '1450')
    const file = await backUp(peer)
    const whole = await readFile(file)
    const expectRefusal = async (bytes, problem) => {
      await writeFile(file, bytes)
      await expect(verifyBackup(file)).rejects.toThrow(problem)
    }

    for (let index = 0; index < whole.length; index += 5) {
      await expectRefusal(whole.subarray(0, index), `${file} is truncated`)
      await expectRefusal(whole.with(index, whole[index] ^ 1), `${file} is `)
    }
    await expectRefusal(Buffer.concat([whole, Buffer.of(0)]), 'data follows its end')
    await expectRefusal(whole.with(19, 2), 'is in backup format 2')
    await expectRefusal('speed=1450', 'is not a Leasehold backup')
    await expect(verifyBackup(`${file}.gone`)).rejects.toThrow('Cannot read')
  })

  test('does not replace a file that appears while it is written', async () => {
    const { peer } = await startRig(memory)
    const folder = await temporaryFolder()
    const file = join(folder, 'taken')
    async function* pages() {
      await writeFile(file, 'theirs')
      yield* pagesFrom(peer)
    }

    await expect(writeBackup(file, pages())).rejects.toThrow('already exists')
    expect([await readdir(folder), await readFile(file, 'utf8')]).toEqual([['taken'], 'theirs'])
  })
})

describe.each(storages)('a restore into $name', (storage) => {
  test('keeps versions, fences and time left, under a new store id', async () => {
    const old = await startRig(memory)
    const { token } = await old.peer.acquire('a')
    const key = Uint8Array.of(0, 255)
    await old.peer.set(key, new Uint8Array(1024 * 1024), { token, ttlMs: 5000 })
    await old.rig.advance(500)
    const before = await old.peer.get(key)
    const file = await backUp(old.peer)

    const { peer } = await startRestored(storage, file, { wallMs: old.rig.runtime.wallMs() })

    const { value, ...rest } = await peer.get(key)
    expect(Buffer.compare(value, before.value)).toBe(0)
    expect(rest).toMatchObject({ version: before.version, remainingMs: 4500 })
    await expect(peer.set(key, 'x')).rejects.toMatchObject(refused('FENCE_REQUIRED'))
    expect(await peer.get('pump')).toBeUndefined()
    expect((await peer.call('hello')).store).not.toBe((await old.peer.call('hello')).store)
  })

  test('cannot be served if it was cut short, and can be redone with another file', async () => {
    const old = await startRig(memory)
    const { runtime } = old.rig
    const small = await backUp(old.peer)
    await fill(old.peer, 5, 'x'.repeat(600_000))
    const plan = await planRestore(await backUp(old.peer), { runtime })

    for (const goodCommits of [1, 2, 4]) {
      const open = await storage.prepare()
      const real = await open()
      let left = goodCommits
      const commit = (writes) => (left-- > 0 ? real.commit(writes) : Promise.reject(Error('cut')))
      await expect(restore({ load: real.load.bind(real), commit }, plan)).rejects.toThrow('cut')
      await expect(Store.open({ storage: real })).rejects.toThrow('Run the restore again')

      const again = await open()
      await restore(again, await planRestore(small, { runtime }))
      await expect(restore(again, plan)).rejects.toThrow('already holds a store')
      const store = await Store.open({ storage: again })
      expect(store.totals.keys).toBe(0)
      await store.close()
    }
  })

  test('holds off across restarts and clock steps, then grants waiters in order', async () => {
    const { rig, peer } = await startRestored(storage, await emptyBackup(), {})
    const wait = { wait: true, ttlMs: HOUR_MS }
    expect(await peer.acquire('a', wait)).toEqual({ state: 'waiting' })
    await peer.acquire('b', wait)
    await rig.advance(30_000)
    rig.runtime.wallOffsetMs += HOUR_MS
    await rig.restart()
    await rig.advance(29_999)
    expect(await peer.renew('a')).toEqual({ state: 'waiting' })
    expect(await peer.acquire('c', { name: 'other' })).toEqual({ state: 'busy' })
    await expect(peer.acquire('c', { force: true })).rejects.toMatchObject(refused('UNAVAILABLE'))

    await rig.advance(1)

    expect(peer.events).toMatchObject([{ event: 'granted', claim: claimId('a') }])
    await rig.crash()
    expect(await peer.acquire('c', { name: 'other' })).toMatchObject({ state: 'granted' })
  })

  test('keeps a shortened hold-off through a crash, counted from its first start', async () => {
    const { rig, peer } = await startRestored(storage, await emptyBackup(), { holdOffMs: HOUR_MS })
    await peer.acquire('a', { wait: true, ttlMs: HOUR_MS })
    await rig.advance(30_000)
    const shorten = (holdOffMs) => peer.call('shorten', { holdOffMs })

    expect(await shorten(90_000)).toEqual({ shortened: true, remainingMs: 60_000 })
    await rig.crash()
    expect(await shorten(HOUR_MS)).toEqual({ shortened: false, remainingMs: 60_000 })
    await rig.advance(59_999)
    expect(await peer.renew('a')).toEqual({ state: 'waiting' })
    await rig.advance(1)

    expect(peer.events).toMatchObject([{ event: 'granted', claim: claimId('a') }])
    expect(await shorten(0)).toEqual({ shortened: false, remainingMs: 0 })
  })
})
