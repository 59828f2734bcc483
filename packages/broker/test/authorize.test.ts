import { randomUUID } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { tempFolder } from '../../../test/support/fixtures.ts'
import { objectionTo } from '../src/access/rights.ts'
import { callerOf, OK, startStore } from './azure/support.ts'
import { acquire, deviceOf } from './support/device.ts'
import { attach, hostWithStore, startHost } from './support/host.ts'

const ALL = ['read', 'write', 'lock', 'admin']
const REFUSED = { ok: false, error: { code: 'NOT_AUTHORIZED' } }
const identify = (client) => client.id.split('-')[0]

/** `root` may do anything, and `guest` what is in `rights`, except under `secret/`. */
async function setUp(...actions) {
  const rights = new Set(actions)
  const authorize = ({ user, action, key }) =>
    user === 'root' || (rights.has(action) && !key.startsWith('secret/'))
  const host = await hostWithStore({ identify, authorize })
  return { rights, root: await deviceOf(host, 'root'), guest: await deviceOf(host, 'guest') }
}

async function sessionOf(device) {
  return (await device.request({ op: 'hello' })).result.session
}

describe('each command needs exactly its rights', () => {
  const cases = [
    [{ op: 'list', prefix: 'k' }, ['read']],
    [{ op: 'watch', watch: 'w', prefix: 'k' }, ['read']],
    [{ op: 'set', key: 'k', value: '1' }, ['write']],
    [{ op: 'set', key: 'k', value: '1', ifAbsentOrEqual: true }, ['write', 'read']],
    [{ op: 'increment', key: 'k' }, ['write', 'read']],
    [{ op: 'delete', key: 'k' }, ['write']],
    [{ op: 'delete', key: 'k', ifValue: '' }, ['write', 'read']],
    [{ op: 'delete', key: 'k', force: true }, ['write', 'admin']],
    [acquire('k'), ['lock']],
    [acquire('k', { read: 'v' }), ['lock', 'read']],
    [acquire('k', { force: true }), ['lock', 'admin']],
    [{ op: 'revoke', name: 'k' }, ['admin']],
    [{ op: 'backup', snapshot: 's' }, ['admin']],
    [{ op: 'shorten', holdOffMs: 0 }, ['admin']],
  ]
  test.for(cases)('%o', async ([command, needed]) => {
    const { rights, guest } = await setUp()
    const only = (actions) => {
      rights.clear()
      for (const action of actions) rights.add(action)
      return guest.request(command)
    }
    for (const missing of needed) {
      expect(await only(ALL.filter((action) => action !== missing))).toMatchObject(REFUSED)
    }
    expect(await only(needed)).toMatchObject({ ok: true })
  })
})

test('an operation that the table does not know is refused', () => {
  for (const op of ['compact', 'constructor']) {
    expect(objectionTo({ op }, { may: () => true })).toContain('No right allows')
  }
})

test('lock shows a lock by get, watch and inspect, but no plain value', async () => {
  const { root, guest, rights } = await setUp('write')
  await root.request(acquire('pump'))
  await root.request({ op: 'set', key: 'recipe', value: 'sugar' })
  const looks = [
    { op: 'get', key: 'pump' },
    { op: 'watch', watch: 'w', key: 'pump' },
    { op: 'inspect', name: 'pump' },
    { op: 'inspect', prefix: 'p' },
  ]
  for (const look of looks) expect(await guest.request(look)).toMatchObject(REFUSED)

  rights.add('lock')
  for (const look of looks) expect(await guest.request(look)).toMatchObject({ ok: true })
  expect(await guest.request({ op: 'get', key: 'recipe' })).toMatchObject(REFUSED)
  expect(await guest.request({ op: 'watch', watch: 'r', key: 'recipe' })).toMatchObject(REFUSED)
  expect((await guest.request({ op: 'check', watch: 'r' })).result.active).toBe(false)
})

test('a lock on several names needs the right on each, and takes none otherwise', async () => {
  const { root, guest } = await setUp('lock')
  expect(await guest.request(acquire(['a', 'secret/b']))).toMatchObject(REFUSED)
  expect((await root.request({ op: 'inspect', prefix: '' })).result.claims).toEqual([])
})

test('a hook that overlooks isPrefix still leaks no hidden key', async () => {
  const { root, guest } = await setUp('read')
  await guest.request({ op: 'watch', watch: 'w', prefix: '' })
  await root.request(acquire('secret/name'))

  expect(await guest.request({ op: 'list', prefix: '' })).toMatchObject(REFUSED)
  expect(await guest.request({ op: 'inspect', prefix: '' })).toMatchObject(REFUSED)
  expect(guest.messages.filter(({ event }) => event)).toEqual([{ event: 'gap' }])
  expect(guest.published.some(({ payload }) => payload.includes('secret/'))).toBe(false)
})

test('a write to a held name does not name the holder to one who may only write', async () => {
  const { root, guest, rights } = await setUp('write')
  await root.request(acquire('pump', { holder: 'gateway-9' }))
  const write = async () => (await guest.request({ op: 'set', key: 'pump', value: '' })).error

  const hidden = await write()
  rights.add('read')
  const shown = await write()

  expect(shown).toMatchObject({ code: 'LEASE_HELD', version: expect.any(String) })
  expect(shown.message).toContain('gateway-9')
  expect(hidden).toEqual({ ...shown, message: expect.not.stringMatching(/gate/) })
})

test('nor does the stored result of that write, whatever request repeats its number', async () => {
  const { root, guest } = await setUp('write')
  const { claim } = acquire('pump')
  await root.request(acquire('pump', { holder: 'gateway-9' }))
  const number = { session: await sessionOf(guest), seq: 1, ack: 1 }
  await guest.request({ op: 'set', key: 'pump', value: '', ...number })

  const { error } = await guest.request({ op: 'release', claim, ...number })

  expect(error).toMatchObject({ code: 'LEASE_HELD', message: expect.not.stringMatching(/gate/) })
})

test('a grant leaves out its value if read was taken away during the wait', async () => {
  const { root, guest, rights } = await setUp('lock', 'read')
  const held = acquire('pump')
  await root.request({ op: 'set', key: 'speed', value: '1450' })
  await root.request(held)
  await guest.request(acquire('pump', { wait: true, read: 'speed' }))
  rights.delete('read')
  await root.request({ op: 'release', claim: held.claim })

  const grant = await guest.until(() => guest.messages.find(({ event }) => event === 'granted'))
  expect(grant.read).toBeUndefined()
})

test('refusals keep their place among the replies', async () => {
  const { guest } = await setUp('write')
  const keys = ['a', 'secret/a', 'b', 'secret/b']
  const ids = keys.map((key) => guest.send({ op: 'set', key, value: '' }))
  await guest.replyTo(ids.at(-1))
  expect(guest.messages.map(({ id }) => id)).toEqual(ids)
  expect(guest.messages.map(({ ok }) => ok)).toEqual([true, false, true, false])
})

test('a repeated write gets its first result, whichever way the right has changed', async () => {
  const { root, guest, rights } = await setUp('write')
  const write = { op: 'set', key: 'k', session: await sessionOf(guest), ack: 1 }
  const first = await guest.request({ ...write, value: 'one', seq: 1 })
  rights.clear()
  expect((await guest.request({ ...write, value: 'one', seq: 1 })).result).toEqual(first.result)

  expect(await guest.request({ ...write, value: 'two', seq: 2 })).toMatchObject(REFUSED)
  rights.add('write')
  expect(await guest.request({ ...write, value: 'two', seq: 2 })).toMatchObject(REFUSED)
  expect(await root.read('k')).toBe('one')
})

test('a leaked claim or session id is of no use to another user, even after a restart', async () => {
  const options = { dataDir: tempFolder(), identify }
  let host = await hostWithStore(options)
  const owner = await deviceOf(host, 'ann-1')
  const session = await sessionOf(owner)
  const held = acquire('pump', { session, seq: 1 })
  const { claim } = held
  await owner.request(held)

  for (const isRestarted of [false, true]) {
    if (isRestarted) {
      await host.store.close()
      host = await hostWithStore(options)
    }
    const other = await deviceOf(host, 'bob-1')
    for (const command of [
      ...['renew', 'status', 'amend', 'release'].map((op) => ({ op, claim })),
      { op: 'adopt', from: claim, claim: randomUUID(), ttlMs: 1000 },
      { op: 'set', key: 'k', value: '', claim },
      acquire('pump', { claim }),
      { op: 'set', key: 'k', value: '', session, seq: 1 },
    ]) {
      expect(await other.request(command)).toMatchObject(REFUSED)
    }
    const resume = { op: 'hello', resume: session }
    expect((await other.request(resume)).result.session).not.toBe(session)

    const again = await deviceOf(host, 'ann-2')
    expect((await again.request(resume)).result.session).toBe(session)
    expect((await again.request({ op: 'renew', claim })).result.state).toBe('granted')
  }
})

const fail = () => {
  throw new Error('The directory is down.')
}
test.for([
  ['authorize throws', { authorize: fail }],
  ['authorize returns a promise', { authorize: () => Promise.resolve(true) }],
  ['authorize rejects', { authorize: () => Promise.reject(new Error('Late.')) }],
  ['identify throws', { identify: fail }],
  ['identify returns a promise', { identify: () => Promise.resolve('ann') }],
  ['identify returns a number', { identify: () => 7 }],
])('when %s, requests are refused and the host is told once', async ([, hooks]) => {
  const errors = []
  const host = await hostWithStore({ ...hooks, onError: (error) => errors.push(error) })
  const device = await deviceOf(host, 'a')
  expect(await device.request({ op: 'get', key: 'k' })).toMatchObject(REFUSED)
  expect(await device.request(acquire('k'))).toMatchObject(REFUSED)
  expect(errors).toHaveLength(1)
})

test('a hook that is no function stops the start', async () => {
  await expect(attach(await startHost(), { authorize: true })).rejects.toThrow('a function')
})

test('the Azure dialect follows the same rights, and keeps its connection', async () => {
  const host = await startStore({ authorize: ({ key }) => key === 'mine' })
  const caller = await callerOf(host, 'app')
  for (const words of ['GET k', 'SET k v', 'DEL k', 'VDEL k v', 'KEYNOTIFY k']) {
    expect(await caller.bytes(words.split(' '))).toBe('-ERR not authorized\r\n')
  }
  expect(await caller.bytes(['SET', 'mine', 'v'])).toBe(OK)
})

test("an Azure request's stored result is not given to another user", async () => {
  let user = 'ann'
  const host = await startStore({ identify: () => user })
  const repeat = async () =>
    (await callerOf(host, 'app')).bytes(['SET', 'k', 'v', 'NX'], {
      correlationData: Buffer.alloc(16, 1),
    })
  expect([await repeat(), await repeat()]).toEqual([OK, OK])
  user = 'bob'
  expect(await repeat()).toBe(':-1\r\n')
})
