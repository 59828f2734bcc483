import { describe, expect, it } from 'vitest'
import { clientOf, failureOf, proxyTo, serve } from '../support/fixtures.ts'

const isRequest = (op) => (passing) => passing.direction === 'up' && passing.op === op
const setMany = (client, count) => Array.from({ length: count }, (_, n) => client.set('k', `${n}`))
const versionsOf = async (writes) => (await Promise.all(writes)).map(({ version }) => version)

describe("one client's writes apply in the order of its calls", () => {
  it('when the first is lost', async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy)
    void proxy.holdNext(isRequest('set'))
    const versions = await versionsOf([...setMany(client, 50), client.delete('k')])
    expect(versions).toEqual(versions.toSorted())
    expect(await client.get('k')).toBeUndefined()
  })

  it('when the store turns some away', async () => {
    const proxy = await proxyTo(await serve({ limits: { maxRequestsInFlightPerClient: 4 } }))
    const client = await clientOf(proxy, { requestTimeoutMs: 50_000 })
    const versions = await versionsOf([...setMany(client, 40), client.delete('k')])
    expect(versions).toEqual(versions.toSorted())
    expect(proxy.requests('set').length).toBeGreaterThan(40)
  })

  it('when a write under a lease is lost, and its release is not', async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy)
    const lease = await client.lock('l').acquire()
    void proxy.holdNext(isRequest('set'))
    const [write] = await Promise.all([client.set('k', 'v', { lease }), lease.release()])
    expect(write.applied).toBe(true)
  })

  it("when one changes a lease's data", async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy)
    const lease = await client.lock('l').acquire()
    await lease.setData('first')
    await Promise.all([lease.setData('second'), client.set('k', 'v')])
    expect(proxy.requests().slice(-2)).toMatchObject([{ op: 'amend' }, { op: 'set' }])
  })

  it('when a cancelled write arrives after the next', async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy)
    const controller = new AbortController()
    const held = proxy.holdNext(isRequest('set'))
    const cancelled = failureOf(client.set('k', 'old', { signal: controller.signal }))
    const late = await held
    const next = client.set('k', 'new')
    controller.abort()
    await Promise.all([cancelled, next])
    late.deliver()
    expect((await client.get('k')).text()).toBe('new')
  })
})

describe('a write that is not answered', () => {
  it('does not cost a connection whose store still answers', async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy, { requestTimeoutMs: 6000 })
    const hellosBefore = proxy.requests('hello').length
    const stopHolding = proxy.intercept(isRequest('set'))
    const write = client.set('k', 'v')
    await expect.poll(() => proxy.requests('hello').length).toBeGreaterThan(hellosBefore + 1)
    stopHolding()
    await write
    expect(proxy.connectionCount).toBe(1)
  })

  it('is sent again only once a later reply shows that it was lost, if many wait', async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy, { requestTimeoutMs: 50_000 })
    const stopHolding = proxy.intercept(
      ({ direction, op }) => direction === 'down' && op !== 'hello',
    )
    const writes = setMany(client, 20)
    await expect.poll(() => proxy.requests('check').length).toBeGreaterThan(1)
    expect(proxy.requests('set')).toHaveLength(20)
    stopHolding()
    const versions = await versionsOf(writes)
    expect(versions).toEqual(versions.toSorted())
  })

  it('holds back large writes behind it, but no renewal', async () => {
    const proxy = await proxyTo(await serve())
    const client = await clientOf(proxy, { requestTimeoutMs: 50_000 })
    const lease = await client.lock('l').acquire()
    const held = []
    const stopHolding = proxy.intercept(
      (passing) => isRequest('set')(passing) && held.push(passing) > 0,
    )
    const writes = Array.from({ length: 12 }, () => client.set('k', new Uint8Array(1024 * 1024)))
    await lease.renew()
    expect(new Set(held.map(({ message }) => message.id)).size).toBe(8)
    stopHolding()
    for (const { deliver } of held) deliver()
    const versions = await versionsOf(writes)
    expect(versions).toEqual(versions.toSorted())
  })
})
