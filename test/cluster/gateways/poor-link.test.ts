import { expect, it } from 'vitest'
import { Probe } from '../../../packages/testkit/src/site/probe.ts'
import { startScene } from '../support/scene.ts'

/** Each spell is long enough for either node to depose the other. */
const SPELL_COUNT = 5
const SPELL_MS = 2000
const BREAK_MS = 1000

const HARMS = {
  flapping: (one, other) => one.cutFromNode(other),
  slow: (one, other) =>
    Promise.all([one.throttleToNode(other, 800), other.throttleToNode(one, 800)]),
}

it.each(Object.keys(HARMS))('does not have primaries take turns over a %s link', async (kind) => {
  const { stage, site, holders, primary, followers } = await startScene()
  const pair = [primary, followers[0]]
  for (const gateway of pair) await Probe.writing(stage, [gateway.node.url])
  const { termCount } = site

  for (let spell = 0; spell < SPELL_COUNT; spell++) {
    await HARMS[kind](...pair)
    await stage.sleep(SPELL_MS)
    await Promise.all(pair.map(({ host }) => host.heal()))
    await stage.sleep(BREAK_MS)
  }
  await site.settled()
  // None would mean that the link was never poor enough to matter.
  expect(site.termCount - termCount).toBeOneOf([1, 2])
  expect(holders.lostCount).toBe(0)
})
