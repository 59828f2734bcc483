import { onTestFinished } from 'vitest'
import { Stage } from '../../../packages/testkit/src/chaos/stage.ts'
import { Holders } from '../../../packages/testkit/src/site/holders.ts'
import { Site } from '../../../packages/testkit/src/site/site.ts'

/** Three gateways and twenty holders of default leases, until the test ends. */
export async function startScene(keyCount = 0) {
  const stage = new Stage()
  onTestFinished(() => stage.close())
  const site = await Site.start(stage, keyCount)
  const holders = await Holders.start(stage, site)
  return { stage, site, holders, ...(await site.settled()) }
}
