import { once } from 'node:events'
import { createServer } from 'node:net'
import { describe, expect, it, onTestFinished } from 'vitest'
import { clientOf, proxyTo, serve } from '../support/fixtures.ts'
import { LONG } from './support/lines.ts'

/** So long that no wait derived from it ends within a test. */
const PATIENT = { requestTimeoutMs: 600_000 }

/** A client whose first URL is in use, and whose second leads to the same broker. */
async function twoWays(options = {}) {
  const server = await serve()
  const [first, second] = [await proxyTo(server), await proxyTo(server)]
  second.cut()
  const client = await clientOf([first.url, second.url], { ...PATIENT, ...options })
  second.heal()
  return { first, second, client }
}

describe('with several URLs', () => {
  it.each([
    ['CONNECT', (proxy) => proxy.swallow()],
    ['hello', (proxy) => proxy.intercept(() => true)],
  ])('connect passes over one that does not answer %s', async (_, silence) => {
    const server = await serve()
    const silent = await proxyTo(server)
    silence(silent)
    const client = await clientOf([silent.url, server.url], PATIENT)
    expect(await client.increment('n')).toBe(1)
  })

  it('connect still waits for a slow one, and then hangs up on the next', async () => {
    const slow = await proxyTo(await serve())
    slow.stall()
    const mute = createServer().listen(0, '127.0.0.1')
    await once(mute, 'listening')
    onTestFinished(() => void mute.close())
    const connecting = clientOf([slow.url, `mqtt://127.0.0.1:${mute.address().port}`], PATIENT)
    const [spare] = await once(mute, 'connection')
    const hungUp = new Promise((resolve) =>
      spare.on('error', resolve).on('close', resolve).resume(),
    )
    slow.heal()
    expect(await (await connecting).increment('n')).toBe(1)
    await hungUp
    expect(slow.connectionCount).toBe(1)
  })

  it.each([true, false])(
    'a client leaves a silent link with its lease (clean: %s)',
    async (clean) => {
      const { first, second, client } = await twoWays({ mqtt: { clean } })
      const lease = await client.lock('l', LONG).acquire()
      const events = []
      for (const name of ['connected', 'disconnected']) client.on(name, () => events.push(name))
      first.swallow()
      expect(await client.increment('n')).toBe(1)
      await lease.renew()
      expect(events.slice(0, 2)).toEqual(['disconnected', 'connected'])
      expect(second.requests('increment').length).toBeGreaterThan(0)
    },
  )

  it('a releaseOnDisconnect lease outlasts a pause', async () => {
    const { first, second, client } = await twoWays()
    const lease = await client.lock('l', { ...LONG, releaseOnDisconnect: true }).acquire()
    await pauseReplies(first, client)
    await lease.renew()
    expect([lease.isHeld, second.connectionCount]).toEqual([true, 0])
  })

  it('a client with a will makes no second connection, which would publish it', async () => {
    const { first, second, client } = await twoWays({
      mqtt: { will: { topic: 'gone', payload: 'x' } },
    })
    await pauseReplies(first, client)
    expect([first.connectionCount, second.connectionCount]).toEqual([1, 0])
  })
})

/** Until a read has been sent for the third time, which is well after a spare would be dialled. */
async function pauseReplies(proxy, client) {
  proxy.stall('down')
  const read = client.get('k')
  await expect.poll(() => proxy.requests('get').length).toBeGreaterThan(2)
  proxy.heal()
  await read
}
