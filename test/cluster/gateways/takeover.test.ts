import { expect, it } from 'vitest'
import { startScene } from '../support/scene.ts'

it("loses no lease when the gateway with the primary and etcd's leader goes, or returns", async () => {
  const { site, holders, primary } = await startScene()
  await site.moveEtcdLeader(primary)

  await primary.host.pullCable()
  await site.awaitSuccessor(primary)
  await holders.awaitRenewals()
  expect(holders.lostCount).toBe(0)

  const electionsOf = () => site.gateways.map(({ member }) => member.electedAtMs)
  const [elections, { termCount }] = [electionsOf(), site]
  await primary.host.heal()
  expect((await site.settled()).followers).toContain(primary)
  await holders.awaitRenewals()
  expect(holders.lostCount).toBe(0)
  expect(site.termCount).toBe(termCount)
  expect(electionsOf()).toEqual(elections)
})

it('replaces a primary that is cut off from nodes and clients, but not from etcd', async () => {
  const { stage, site, holders, primary } = await startScene()
  await primary.cutFromNodesAndClients()
  await site.awaitSuccessor(primary)
  await stage.until('the old primary to step down', () => primary.node.role === 'none')
  const { termCount } = site

  await holders.awaitRenewals()
  await holders.awaitRenewals()
  expect(holders.lostCount).toBe(0)
  // The old primary cannot reach its successor either, and must not take the role back.
  expect(site.termCount).toBe(termCount)
})

it('loads the store again neither on the new primary nor on the deposed one', async () => {
  const { site, holders, primary } = await startScene(100_000)
  async function bytesReadBy(work) {
    const before = await site.etcdSentBytes()
    await work()
    return (await site.etcdSentBytes()) - before
  }
  const takeoverBytes = await bytesReadBy(async () => {
    primary.node.freeze()
    await site.awaitSuccessor(primary)
    primary.node.resume()
    await site.settled()
    await holders.awaitRenewals()
  })
  await primary.node.kill()
  const loadBytes = await bytesReadBy(() => primary.node.start())
  expect(takeoverBytes).toBeLessThan(loadBytes / 4)
  expect(holders.lostCount).toBe(0)
})
