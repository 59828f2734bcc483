import { describe, it } from 'vitest'
import { startCluster } from '../../packages/testkit/src/chaos/cluster.ts'
import { runChaos } from '../../packages/testkit/src/chaos/run.ts'
import { Site } from '../../packages/testkit/src/site/site.ts'

describe('a chaos run on a cluster', { timeout: 300_000 }, () => {
  it('keeps the guarantees through one of each fault', async ({ expect, signal }) => {
    const outcome = await runChaos({ seconds: 0, seed: 1, startBackend: startCluster, signal })
    expect(outcome.violations).toEqual([])
    expect(outcome.lost).toBe(0)
    expect(outcome.acknowledged).toBeGreaterThan(0)
    expect(
      Object.keys(outcome.faults).filter((name) => /primary|follower|etcd/.test(name)),
    ).toHaveLength(15)
  })

  it('fails if no fault hit a primary', async ({ expect, signal }) => {
    const startBackend = async (stage, awaitWrite) => {
      const backend = await startCluster(stage, awaitWrite)
      return { ...backend, faults: backend.faults.filter(({ name }) => name === 'follower killed') }
    }
    const { violations } = await runChaos({ seconds: 0, seed: 1, startBackend, signal })
    expect(violations).toEqual(['failover: no fault made a primary give way'])
  })

  it('fails if the cluster stops answering', async ({ expect, signal }) => {
    const startBackend = async (stage, awaitWrite) => {
      const { gateways } = await Site.start(stage)
      const inject = async () => {
        await Promise.all(gateways.slice(1).map(({ member }) => member.kill()))
        stage.patienceMs = 2000
        await awaitWrite()
      }
      const urls = gateways.map(({ node }) => node.url)
      return { urls, faults: [{ name: 'quorum lost for good', inject }] }
    }
    const { violations } = await runChaos({ seconds: 0, seed: 1, startBackend, signal })
    expect(violations).toEqual([expect.stringMatching(/^progress: waited 2 s /)])
  })
})
