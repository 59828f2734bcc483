import type { Stage } from '../chaos/stage.ts'
import type { Holders } from '../site/holders.ts'
import { awaitAnswers, Probe } from '../site/probe.ts'
import type { Site } from '../site/site.ts'
import { longestGapMs } from './figures.ts'
import type { Outage } from './outages.ts'

/** Spreads the strikes over the nodes' beats. */
const MAX_LEAD_MS = 300

export interface Scene {
  readonly stage: Stage
  readonly site: Site
  readonly holders: Holders
}

/** What one step cost in one round. */
export interface Cost {
  /** The longest gap between answered writes, by where the client was when the round began. */
  readonly onFollowerMs: number
  readonly onPrimaryMs: number
  /** From the fault until etcd had a new leader. */
  readonly electionMs: number | undefined
  readonly leasesLost: number
  readonly primaryChanges: number
}

/** Lets an outage happen once to a healthy site, and repairs it. Gives the cost of each step. */
export async function measureOutage(scene: Scene, outage: Outage): Promise<Cost[]> {
  const { stage, site, holders } = scene
  const { primary, followers } = await site.settled()
  await outage.prepare?.(primary, site)
  const follower = followers[Math.floor(Math.random() * followers.length)]!
  const probes = await Promise.all(
    [follower, primary].map((first) => Probe.writing(stage, site.urlsFrom(first))),
  )
  await awaitAnswers(stage, probes)
  if (outage.flushMs) await site.slowFlushes(outage.flushMs)
  await stage.sleep((outage.flushMs ?? 0) + Math.random() * MAX_LEAD_MS)

  const costs: Cost[] = []
  for (const step of outage.steps) {
    const { termCount } = site
    const beganMs = performance.now()
    stage.trace?.(`begins: ${step.name}`)
    await step.act(primary, site)
    // A holder notices a silent node only when it next renews, so the fault lasts until then.
    const renewals = holders.awaitRenewals()
    await Promise.all([renewals, step.isRecovery ? site.settled() : site.awaitSuccessor(primary)])
    await awaitAnswers(stage, probes)
    const [onFollowerMs, onPrimaryMs] = probes.map(({ answers }) =>
      longestGapMs(
        answers.map(({ answeredMs }) => answeredMs),
        beganMs,
      ),
    )
    const electedAtMs = Math.max(...site.gateways.map(({ member }) => member.electedAtMs))
    const cost = {
      onFollowerMs: onFollowerMs!,
      onPrimaryMs: onPrimaryMs!,
      electionMs: step.endsEtcdLeader ? electedAtMs - beganMs : undefined,
      leasesLost: await holders.replaceLost(),
      primaryChanges: site.termCount - termCount,
    }
    stage.trace?.(`is over: ${step.name}: ${JSON.stringify(cost)}`)
    costs.push(cost)
  }
  await site.healDisks()
  await Promise.all(probes.map((probe) => probe.close()))
  await outage.repair?.(primary, site)
  await site.settled()
  return costs
}
