import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { connectAsync } from 'mqtt'
import { expect, onTestFinished, test, vi } from 'vitest'
import { clientOf, failureOf, serve, tempFolder } from '../../../test/support/fixtures.ts'
import { SessionDatabase } from '../src/sessions/session-database.ts'
import { SessionFile } from '../src/sessions/session-file.ts'
import { readSessions } from '../src/sessions/session-records.ts'
import { lasting, wireTo } from './support/wire.ts'

const PAGE_BYTES = 4096
const SAMPLE = readFileSync(new URL('samples/format-1/sessions.mdb', import.meta.url))

const sessionOf = (clientId, topic = 'orders/#') => ({
  clientId,
  expirySeconds: 600,
  subscriptions: [{ topic, qos: 1 }],
})
const save = (file, session) => file.save(session.clientId, () => session)
const openIn = (folder) => SessionFile.open(folder, (error) => expect.fail(error.message))

/** A file with branches, a large value and free pages. */
async function usedFile() {
  const folder = tempFolder()
  const path = join(folder, 'sessions.mdb')
  const file = await openIn(folder)
  await Promise.all(Array.from({ length: 40 }, (_, n) => save(file, sessionOf(`sensor-${n}`))))
  await save(file, sessionOf('large', 't'.repeat(5000)))
  await save(file, sessionOf('sensor-7', 'changed'))
  await file.close()
  return { folder, path, bytes: readFileSync(path), sessions: readSessions(path).sessions }
}

function changed(bytes, before, after) {
  expect(bytes.includes(before)).toBe(true)
  return Buffer.from(bytes.toString('latin1').replaceAll(before, after), 'latin1')
}

test.each([
  ['emptied', () => ''],
  ['cut', (bytes) => bytes.subarray(0, 3 * PAGE_BYTES)],
  ['zeroed after its meta pages', (bytes) => bytes.fill(0, 2 * PAGE_BYTES)],
  ['changed in a topic', (bytes) => changed(bytes, 'orders/#', 'others/#')],
  ['changed in the name of its checksums', (bytes) => changed(bytes, 'checksum', 'checksun')],
  ['changed in its format', (bytes) => changed(bytes, 'format1', 'format?')],
  ['from 0.1.0, and changed in a client id', () => changed(SAMPLE, 'gateway', 'getaway')],
  ['from 0.1.0, and changed in a field', () => changed(SAMPLE, '"user"', '"usez"')],
])('a file that is %s is refused by name, and deleting it is the way out', async (_, damage) => {
  const { folder: dataDir, path, bytes } = await usedFile()
  const damaged = Buffer.from(damage(bytes))
  writeFileSync(path, damaged)
  const { code, message } = await failureOf(serve({ dataDir }))
  expect(code).toBe('STORAGE_FAILED')
  expect(message).toMatch(new RegExp(`^${path} is damaged: .+\\. Delete that file .+$`))
  expect(readFileSync(path).equals(damaged)).toBe(true)
  rmSync(path)
  await serve({ dataDir })
})

test('any page that is zeroed or scrambled is refused, or does no harm to later writes', async () => {
  const { folder, path, bytes, sessions } = await usedFile()
  const outcomes = new Set()
  for (let start = 0; start < bytes.length; start += PAGE_BYTES) {
    for (const [filler, skipped] of [
      [0, 0],
      [0x03, 24],
    ]) {
      writeFileSync(path, Buffer.from(bytes).fill(filler, start + skipped, start + PAGE_BYTES))
      const file = await openIn(folder).catch(({ message }) => {
        expect(message).toContain(`${path} is damaged`)
      })
      outcomes.add(file ? 'opened' : 'refused')
      if (!file) continue
      expect(file.recovered).toEqual(sessions)
      await save(file, sessionOf('new'))
      await file.close()
      expect(readSessions(path).sessions).toHaveLength(sessions.length + 1)
    }
  }
  expect(outcomes).toEqual(new Set(['opened', 'refused']))
})

test.each(['sessions.mdb-lock', 'sessions.mdb.new', 'sessions.mdb.new-lock'])(
  'rubbish in %s does no harm',
  async (name) => {
    const { folder, sessions } = await usedFile()
    writeFileSync(join(folder, name), Buffer.alloc(100, 0xff))
    const file = await openIn(folder)
    await file.close()
    expect([file.recovered, existsSync(join(folder, name))]).toEqual([sessions, false])
  },
)

test.each([
  ['emptied', (path) => truncateSync(path, 0)],
  ['deleted', (path) => rmSync(path)],
])('a file that is %s while it is open is written anew', async (_, damage) => {
  const { folder, path, sessions } = await usedFile()
  const file = await openIn(folder)
  await save(file, sessionOf('before'))
  damage(path)
  await save(file, sessionOf('after'))
  await file.close()
  expect(readSessions(path).sessions).toHaveLength(sessions.length + 2)
})

test('a file that cannot be written anew is served, and written once it can be', async () => {
  const { folder: dataDir, path, sessions } = await usedFile()
  const errors = []
  const create = vi.spyOn(SessionDatabase, 'create').mockRejectedValue(new Error('disk full'))
  onTestFinished(() => create.mockRestore())
  const onError = ({ message }) => errors.push(message)
  const server = await serve({ dataDir, mqtt5: true, onError })
  expect((await wireTo(server, 'large', lasting(600))).sessionPresent).toBe(true)
  expect(errors).toContain(`Cannot save MQTT sessions to ${path}: disk full.`)
  create.mockRestore()
  await wireTo(server, 'new', lasting())
  await server.close()
  expect(readSessions(path).sessions).toHaveLength(sessions.length + 1)
})

/** Holds every write of sessions until the returned function is called, or the test ends. */
function stallWrites() {
  let heal
  const healed = new Promise((resolve) => (heal = resolve))
  const { write } = SessionDatabase.prototype
  const held = vi.spyOn(SessionDatabase.prototype, 'write')
  held.mockImplementation(async function (writes) {
    await healed
    return write.call(this, writes)
  })
  onTestFinished(() => {
    held.mockRestore()
    heal()
  })
  return heal
}

test.each([
  ['MQTT 3.1.1', false, { protocolVersion: 4, clean: false }],
  ['MQTT 5', true, lasting(600)],
])('in %s, only a change to a session waits for a stalled disk', async (_, mqtt5, fields) => {
  const options = { dataDir: tempFolder(), mqtt5 }
  const first = await serve(options)
  await (await wireTo(first, 'gateway', fields)).subscribe(['a', 'b'])
  await first.close()
  const server = await serve(options)
  const heal = stallWrites()

  await (await wireTo(server, 'gateway', fields)).leave()
  const wire = await wireTo(server, 'gateway', fields)
  expect(await wire.subscribe(['a', 'b'])).toEqual([1, 1])
  wire.send({ cmd: 'unsubscribe', messageId: 2, unsubscriptions: ['absent'] })
  await wire.next('unsuback')

  const confirmed = []
  const changes = [wire.subscribe([{ topic: 'a', qos: 0 }]), wireTo(server, 'new', fields)]
  for (const change of changes) void change.then(() => confirmed.push(change))
  await (await clientOf(server)).set('key', 'a flush of the store')
  expect(confirmed).toEqual([])
  heal()
  await Promise.all(changes)
})

test('a client that has ended its session comes back without waiting for the disk', async () => {
  const server = await serve({ dataDir: tempFolder(), mqtt5: true })
  await wireTo(server, 'gateway', lasting())
  await wireTo(server, 'gateway', { clean: true })
  stallWrites()
  await (await wireTo(server, 'gateway', { clean: true })).leave()
  expect((await wireTo(server, 'gateway', { clean: true })).sessionPresent).toBe(false)
})

test('a holder renews while its own new subscription waits for the disk', async () => {
  const server = await serve({ dataDir: tempFolder() })
  const own = await connectAsync(server.url, { clientId: 'gateway', clean: false })
  onTestFinished(() => own.endAsync(true))
  const lease = await (await clientOf(own)).lock('pump').acquire()
  stallWrites()
  own.subscribe('orders/#', () => undefined)
  await lease.renew()
  await lease.renew()
  expect(lease.isHeld).toBe(true)
})
