import { cborCodec, LeaseholdError } from '@leasehold/protocol'
import { describe, expect, it } from 'vitest'
import { ManualRuntime } from '../../store/test/support/manual-runtime.ts'
import { Connection } from '../src/connection/connection.ts'
import { Alarms } from '../src/time/alarms.ts'

/** Nodes a, b and c on a manual clock. Each takes `openMs` to connect and `answerMs` to answer. */
function site(settings = {}, { isOneBroker = false, names = ['a', 'b', 'c'] } = {}) {
  const runtime = new ManualRuntime()
  const nodes = Object.fromEntries(
    names.map((name) => [name, { openMs: 3, answerMs: 1, holdsUntilMs: 0, ...settings[name] }]),
  )
  const [dials, events, links] = [[], [], new Set()]
  const dial = (index, listener) => {
    const [address, node] = [names[index], nodes[names[index]]]
    const later = (delayMs, task) => runtime.setTimer(delayMs, () => links.has(link) && task())
    const tell = (message) => listener.received(cborCodec.encode(message))
    const link = {
      address,
      partialBytes: 0,
      hangUp: () => listener.closed(new LeaseholdError('UNAVAILABLE', `${address} hung up.`)),
      close: async () => void links.delete(link),
      send(payload) {
        const { id } = cborCodec.decode(payload)
        if (node.givesTickets) later(1, () => tell({ event: 'ticket', ticket: 't' }))
        const result = { store: 's', run: 'r', session: 'x' }
        const delayMs = Math.max(node.holdsUntilMs - runtime.nowMs, 0) + node.answerMs
        later(delayMs, () => tell({ id, ok: true, result }))
      },
    }
    links.add(link)
    dials.push(`${address} at ${Math.round(runtime.nowMs)}`)
    later(node.openMs / 2, () => {
      if (!isOneBroker) return
      for (const other of links) if (other.isAtBroker) other.hangUp()
      link.isAtBroker = true
    })
    later(node.openMs, () => (node.refuses ? link.hangUp() : listener.opened()))
    return link
  }
  const transport = { clientId: 'c', addressCount: names.length, dial }
  const connection = new Connection(transport, runtime, new Alarms(runtime), 10_000)
  connection.listener = {
    connected: (address) => events.push(`connected ${address} at ${Math.round(runtime.nowMs)}`),
    disconnected: (address) => events.push(`disconnected ${address}`),
    ready() {},
    replied() {},
    notified() {},
  }
  const runTo = (atMs) => {
    while (runtime.fireNext(atMs));
    runtime.nowMs = atMs
  }
  const ask = () => connection.send({ id: 'q', command: { op: 'check', watch: 'w' } })
  return { nodes, dials, events, links, connection, runTo, ask, opened: connection.open() }
}

/** Connected to a, at 1000 ms, with nothing on record. */
function connectedSite(options) {
  const made = site({}, options)
  made.runTo(1000)
  made.dials.length = made.events.length = 0
  return made
}

describe('a first connect', () => {
  it('tries the next address after half a second of silence, and keeps one link', () => {
    const { runTo, events, links } = site({ a: { openMs: Infinity }, b: { answerMs: Infinity } })
    runTo(20_000)
    expect([events, links.size]).toEqual([['connected c at 1007'], 1])
  })

  it('does not give up on a slow address', () => {
    const { runTo, events } = site({
      a: { openMs: 4000 },
      b: { refuses: true },
      c: { openMs: 1e9 },
    })
    runTo(20_000)
    expect(events).toEqual(['connected a at 4001'])
  })

  it('gets through on slow links that end each other at one broker', () => {
    const slow = { openMs: 2000, answerMs: 700 }
    const { runTo, events } = site({ a: slow, b: slow, c: slow }, { isOneBroker: true })
    runTo(20_000)
    expect(events).toEqual(['connected c at 3700'])
  })

  it('says what went wrong at each address, in their order', async () => {
    const { runTo, opened } = site({
      a: { openMs: 1e9 },
      b: { answerMs: 1e9 },
      c: { refuses: true },
    })
    runTo(6000)
    await expect(opened).rejects.toThrow(
      /at a: it did not answer.* b is an MQTT broker.* c hung up/,
    )
  })
})

describe('a silent node', () => {
  it.each([
    ['as the next one takes over', {}, {}, 'b at 2001'],
    ['though it still gives tickets', { givesTickets: true }, {}, 'b at 2001'],
    ['for the third, if the second is silent too', {}, { openMs: Infinity }, 'c at 2104'],
  ])('is left %s', (_, a, b, arrival) => {
    const { nodes, ask, runTo, events, links } = connectedSite()
    Object.assign(nodes.a, { answerMs: Infinity }, a)
    Object.assign(nodes.b, { holdsUntilMs: 1900 }, b)
    ask()
    runTo(20_000)
    expect([events, links.size]).toEqual([['disconnected a', `connected ${arrival}`], 1])
  })

  it('is left when it holds the hello that it asked for', () => {
    const { nodes, connection, runTo, events } = connectedSite()
    nodes.a.answerMs = Infinity
    connection.greetAgain()
    runTo(20_000)
    expect(events).toEqual(['disconnected a', 'connected b at 1604'])
  })

  it('is kept if it answers at about the same moment as the next', () => {
    const { nodes, ask, runTo, events, links } = connectedSite()
    nodes.a.holdsUntilMs = 1950
    nodes.b.holdsUntilMs = 1900
    ask()
    runTo(20_000)
    expect([events, links.size]).toEqual([[], 1])
  })

  it('is dialled again if no other can be reached', () => {
    const { nodes, ask, runTo, events } = connectedSite()
    nodes.a.answerMs = Infinity
    nodes.b.refuses = nodes.c.refuses = true
    ask()
    runTo(3000)
    nodes.a.answerMs = 1
    runTo(3600)
    expect(events).toEqual(['disconnected a', expect.stringContaining('connected a')])
  })

  it.each([
    ['is the only one', { names: ['a'] }, false],
    ['has something tied to its connection', {}, true],
  ])('gets the usual patience if it %s', (_, options, isTied) => {
    const { nodes, connection, ask, runTo, dials, events } = connectedSite(options)
    connection.listener.isTied = () => isTied
    nodes.a.answerMs = Infinity
    ask()
    runTo(3499)
    expect([dials, events]).toEqual([[], []])
    runTo(3501)
    expect(events).toEqual(['disconnected a'])
  })

  it('leaves no link open when the client closes in mid-search', async () => {
    const { nodes, connection, ask, runTo, links, dials } = connectedSite()
    for (const node of Object.values(nodes)) node.answerMs = Infinity
    ask()
    runTo(1700)
    await connection.close()
    runTo(20_000)
    expect([links.size, dials]).toEqual([0, ['b at 1500']])
  })
})

describe('a cluster that takes 3 s to answer', () => {
  function askSlowly(made) {
    for (const node of Object.values(made.nodes)) node.answerMs = 3000
    for (let atMs = 5000; atMs <= 61_000; atMs += 4000) {
      made.ask()
      made.runTo(atMs)
    }
  }

  it('is dialled once more at each node, and the client stays where it is', () => {
    const made = connectedSite()
    askSlowly(made)
    expect([made.dials, made.events]).toEqual([['b at 1500', 'c at 2003'], []])
  })

  it('is held to half a second again once it has recovered', () => {
    const made = connectedSite()
    askSlowly(made)
    for (const node of Object.values(made.nodes)) node.answerMs = 1
    made.runTo(80_000)
    made.ask()
    made.runTo(81_000)
    made.nodes.a.answerMs = Infinity
    made.ask()
    made.runTo(82_000)
    expect(made.events).toEqual(['disconnected a', 'connected b at 81604'])
  })

  it.each([false, true])('is reached again after a drop (one broker: %s)', (isOneBroker) => {
    const { nodes, links, runTo, events, dials } = connectedSite({ isOneBroker })
    for (const node of Object.values(nodes)) node.answerMs = 3000
    for (const link of links) link.hangUp()
    runTo(60_000)
    expect(events).toEqual(['disconnected a', expect.stringMatching(/^connected/)])
    expect(dials.length).toBeLessThanOrEqual(isOneBroker ? 18 : 3)
  })
})
