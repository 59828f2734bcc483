import { expect, it } from 'vitest'
import { measureSlowFlushes } from '../../../packages/testkit/src/failover/measure-slow-flushes.ts'
import { startScene } from '../support/scene.ts'

it('loses no lease, and writes each commit once, when flushes take 400 ms', async () => {
  const cost = await measureSlowFlushes(await startScene(), 400, 3)
  // Or the disks were not slow.
  expect(Math.min(...cost.writesMs)).toBeGreaterThanOrEqual(400)
  expect(cost).toMatchObject({ leasesLost: 0, primaryChanges: 0 })
  expect(new Set(cost.commitWrites)).toEqual(new Set([1]))
})

it.each(['kill', 'stop'])(
  'loses no lease to a %s of the primary when flushes take 300 ms',
  async (end) => {
    const { site, holders, primary } = await startScene()
    await site.slowFlushes(300)
    await primary.node[end]()
    await site.awaitSuccessor(primary)
    await holders.awaitRenewals()
    expect(holders.lostCount).toBe(0)
  },
)
