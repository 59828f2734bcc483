import { connect } from 'leasehold'
import { expect, it, onTestFinished } from 'vitest'
import { Stage } from '../../packages/testkit/src/chaos/stage.ts'
import { Site } from '../../packages/testkit/src/site/site.ts'

const DEFAULT_TTL_MS = 10_000

it('costs no holder its lease when the primary is killed', { timeout: 180_000 }, async () => {
  const stage = new Stage()
  onTestFinished(() => stage.close())
  const site = await Site.start(stage)
  const { primary, followers } = await site.settled()

  const addresses = [site.urlsFrom(primary), ...followers.map(({ node }) => node.url)]
  const holders = await Promise.all(
    addresses.map(async (urls, index) => {
      const client = stage.own(await connect(urls))
      const name = `pump-${index}`
      const lease = await client.lock(name).acquire()
      await client.set(`${name}/state`, 'before', { lease })
      return { client, name, lease, token: lease.token }
    }),
  )
  const rival = stage.own(await connect(followers[0].node.url))
  const queued = rival.lock(holders[0].name).acquire()
  queued.catch(() => undefined)

  await primary.node.kill()
  // Past any deadline that the dead primary confirmed, so only its successor's renewals count.
  await stage.sleep(DEFAULT_TTL_MS)

  for (const { client, name, lease, token } of holders) {
    expect(lease.isHeld).toBe(true)
    expect(await rival.lock(name).holder()).toMatchObject({ token })
    expect((await client.get(`${name}/state`)).text()).toBe('before')
    expect(await client.set(`${name}/state`, 'after', { lease })).toMatchObject({ applied: true })
  }
  expect(await holders[0].lease.release()).toBe(true)
  const { token } = await queued
  expect(holders.filter((holder) => holder.token >= token)).toEqual([])
})
