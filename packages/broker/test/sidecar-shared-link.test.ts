import { setImmediate as settled } from 'node:timers/promises'
import { replyTopic, requestTopic, systemRuntime } from '@leasehold/protocol'
import { expect, it, onTestFinished } from 'vitest'
import { Conversations } from '../src/sidecar/conversations.ts'
import { SharedLink } from '../src/sidecar/shared-link.ts'
import { gatedStore } from './support/gated-store.ts'

const claim = 'c'.repeat(16)
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** Some clients watch `k`, and the first holds a lock. The socket is full from `fill` until `drain`. */
async function setUp(watcherCount = 20) {
  const disk = await gatedStore()
  const sent = []
  let waiting
  const link = new SharedLink((topic, payload, done) => {
    sent.push({ topic, ...JSON.parse(Buffer.from(payload).toString()) })
    if (waiting) waiting.push(done)
    else done()
  }, expect.unreachable)
  const conversations = new Conversations(disk.store, link, () => {}, systemRuntime)
  onTestFinished(() => conversations.close())
  const ask = (clientId, request) =>
    conversations.receive(requestTopic(clientId), Buffer.from(JSON.stringify(request)))
  times(watcherCount, (index) =>
    ask(`${index}`, { id: 'watch', op: 'watch', watch: 'w', key: 'k' }),
  )
  ask('0', { id: 'acquire', op: 'acquire', name: 'pump', claim, ttlMs: 600_000 })
  await expect.poll(() => sent).toHaveLength(watcherCount + 1)
  sent.length = 0
  function drain() {
    const callbacks = waiting
    waiting = undefined
    for (const done of callbacks) done()
  }
  async function write(count, padding = '') {
    times(count, (index) => ask('writer', { op: 'set', key: 'k', value: `${index}${padding}` }))
    for (let turn = 0; turn < 20; turn++) await settled()
  }
  return { ...disk, link, sent, ask, write, drain, fill: () => void (waiting = []) }
}

it("sends a renewal's reply ahead of everyone's backlog, its own client's too", async () => {
  const { link, sent, ask, write, fill, drain } = await setUp()
  fill()
  await write(100, ' '.repeat(4000))
  ask('0', { id: 'renew', op: 'renew', claim })
  expect(sent.map(({ id }) => id)).toEqual([undefined, 'renew'])

  drain()
  await link.rota.emptied()
  const values = sent.filter(({ topic, event }) => event && topic === replyTopic('0'))
  expect(values.map(({ entry }) => Number(entry.value))).toEqual(times(100, (index) => index))
})

it('sends a backlog in turns, and gives each client a share of them', async () => {
  const { sent, write, fill, drain } = await setUp()
  fill()
  await write(300)
  drain()
  let mostInOneTurn = 0
  while (sent.length < 21 * 300) {
    const before = sent.length
    await settled()
    mostInOneTurn = Math.max(mostInOneTurn, sent.length - before)
  }
  expect(mostInOneTurn).toBeLessThan(2200)
  expect(new Set(sent.slice(0, 1500).map(({ topic }) => topic)).size).toBe(21)
})

it('gives a gap in place of a backlog that grows too long', async () => {
  const { sent, write, fill, drain } = await setUp(1)
  fill()
  for (let round = 0; round < 3; round++) await write(8, ' '.repeat(1_000_000))
  drain()
  await expect.poll(() => sent.filter(({ event }) => event === 'gap').length).toBe(1)
})

it("answers a renewal while its client's write waits for the disk", async () => {
  const { sent, ask, stall, heal } = await setUp()
  stall()
  ask('0', { id: 'set', op: 'set', key: 'other', value: 'v' })
  await settled()
  ask('0', { id: 'renew', op: 'renew', claim })
  await settled()
  expect(sent).toMatchObject([{ id: 'renew', result: { state: 'granted' } }])
  heal()
  await expect.poll(() => sent.map(({ id }) => id)).toEqual(['renew', 'set'])
})
