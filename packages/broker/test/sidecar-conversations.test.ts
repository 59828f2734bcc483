import { replyTopic, requestTopic } from '@leasehold/protocol'
import { MemoryStorage, Store } from '@leasehold/store'
import { setImmediate as settled } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { ManualRuntime } from '../../store/test/support/manual-runtime.ts'
import { Audience, NOTE_PREFIX } from '../src/sidecar/audience.ts'
import { Conversations, IDLE_MS } from '../src/sidecar/conversations.ts'
import { SharedLink } from '../src/sidecar/shared-link.ts'

async function setUp(maxCount?) {
  const runtime = new ManualRuntime()
  const store = await Store.open({ storage: new MemoryStorage(), runtime })
  onTestFinished(() => store.close())
  const sent = []
  const publish = (topic, payload, done) => {
    sent.push({ topic, ...JSON.parse(Buffer.from(payload).toString()) })
    done()
  }
  const notes = new Map()
  const send = (topic, payload, retain) => {
    if (!retain) publish(topic, payload, () => {})
    else if (payload === '') notes.delete(topic)
    else notes.set(topic, payload)
  }
  const audience = new Audience(send, runtime, maxCount)
  audience.writeNotes()
  const heard = audience.heard.bind(audience)
  const conversations = new Conversations(
    store,
    new SharedLink(publish, expect.unreachable),
    heard,
    runtime,
    maxCount,
  )
  async function ask(clientId, request, topic = requestTopic(clientId)) {
    conversations.receive(topic, Buffer.from(JSON.stringify(request)))
    await settled()
    return sent.findLast((message) => message.topic === replyTopic(clientId))
  }
  async function pass(ms) {
    const untilMs = runtime.nowMs + ms
    while (runtime.fireNext(untilMs)) await settled()
    runtime.nowMs = untilMs
  }
  const told = () => sent.filter(({ event }) => event === 'gap').map(({ topic }) => topic)
  return { conversations, audience, notes, sent, told, ask, pass }
}

const acquire = (id, more) => ({
  op: 'acquire',
  name: 'l',
  claim: id.repeat(16),
  ttlMs: 10 * IDLE_MS,
  ...more,
})

it.each([undefined, 10 * IDLE_MS])('ends an unchecked watch with a TTL of %s', async (ttlMs) => {
  const { sent, ask, pass } = await setUp()
  await ask('a', { op: 'watch', watch: 'w', key: 'k', ttlMs })
  await ask('b', { op: 'set', key: 'k', value: 'seen' })
  await pass(IDLE_MS + 1)
  await ask('b', { op: 'set', key: 'k', value: 'unseen' })
  expect(sent.filter(({ event }) => event).map(({ entry }) => entry.value)).toEqual(['seen'])
})

it('forgets idle clients, but keeps their leases and tells them of their grants', async () => {
  const { conversations, sent, ask, pass } = await setUp()
  await ask('a', acquire('a', { releaseOnDisconnect: true }))
  await ask('b', acquire('b', { wait: true }))
  await pass(IDLE_MS + 1)
  expect(conversations.count).toBe(0)
  expect((await ask('a', { op: 'release', claim: 'a'.repeat(16) })).result.released).toBe(true)
  expect(sent).toContainEqual(expect.objectContaining({ topic: replyTopic('b'), event: 'granted' }))
})

it('answers any number of clients while it keeps a bounded number', async () => {
  const { conversations, ask } = await setUp(3)
  for (let n = 0; n < 10; n++) expect((await ask(`site/${n}`, { op: 'hello' })).ok).toBe(true)
  expect(conversations.count).toBe(3)
})

it.each(['%61', '%', '', 'a'.repeat(1025)])('ignores misspelt client id %#', async (level) => {
  const { conversations, sent, ask } = await setUp()
  await ask('a', { op: 'hello' }, `leasehold/v1/request/${level}`)
  expect([sent, conversations.count]).toEqual([[], 0])
})

it('tells of a gap for as long as a claim or a watch can last, and then clears the note', async () => {
  const { audience, notes, told, ask, pass } = await setUp()
  await ask('waiter', acquire('a', { wait: true }))
  await ask('watcher', { op: 'watch', watch: 'w', key: 'k' })
  await ask('reader', { op: 'get', key: 'k' })
  expect([...notes.keys()]).toEqual([`${NOTE_PREFIX}json/waiter`, `${NOTE_PREFIX}json/watcher`])
  await pass(9 * IDLE_MS)

  audience.linked()
  audience.writeNotes()

  expect(told()).toEqual([replyTopic('waiter')])
  await pass(3 * IDLE_MS)
  expect(notes.size).toBe(0)
})

it("keeps the TTL from an earlier sidecar's note, and tells its client once", async () => {
  const before = await setUp()
  await before.ask('site/1', acquire('a'))
  const { audience, told, ask, pass } = await setUp()
  const read = () =>
    before.notes.forEach((note, topic) => audience.readNote(topic, Buffer.from(note)))

  read()
  await ask('site/1', { op: 'renew', claim: 'a'.repeat(16) })
  await pass(9 * IDLE_MS)
  expect(told()).toEqual([replyTopic('site/1')])
  audience.linked()
  read()
  expect(told()).toHaveLength(2)
  await pass(3 * IDLE_MS)
  audience.linked()
  expect(told()).toHaveLength(2)
})

it('keeps a bounded number of notes, and ignores those that it cannot read', async () => {
  const { audience, notes, told, ask } = await setUp(3)
  for (let n = 0; n < 10; n++) await ask(`${n}`, { op: 'watch', watch: 'w', key: 'k' })
  for (const rest of ['xml/a', 'json/%', 'json/']) {
    audience.readNote(NOTE_PREFIX + rest, Buffer.from('{}'))
  }
  expect([notes.size, told()]).toEqual([3, []])
})
