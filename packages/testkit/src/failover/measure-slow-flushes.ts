import { awaitAnswers, Probe } from '../site/probe.ts'
import type { Scene } from './measure-outage.ts'

export interface SlowFlushCost {
  /** How long each took, of those that began while flushes were slow. */
  readonly renewalsMs: number[]
  readonly writesMs: number[]
  /** Linearizable reads straight from etcd, of which a renewal needs one. */
  readonly etcdReadsMs: number[]
  /** How many times etcd stored each commit. */
  readonly commitWrites: number[]
  readonly leasesLost: number
  readonly primaryChanges: number
}

/**
 * Slows every flush of etcd while one client on each node writes, and one renews without a pause.
 * In a round, every holder renews and every writer is answered.
 */
export async function measureSlowFlushes(
  { stage, site, holders }: Scene,
  flushMs: number,
  rounds: number,
): Promise<SlowFlushCost> {
  const lists = site.gateways.map((gateway) => site.urlsFrom(gateway))
  const renewers = await Promise.all(lists.map((urls) => Probe.renewing(stage, urls)))
  const earlier = await site.commitWrites()
  const { termCount } = site
  await site.slowFlushes(flushMs)
  const beganMs = performance.now()
  const writers = await Promise.all(lists.map((urls) => Probe.writing(stage, urls)))
  const probes = [...renewers, ...writers]
  const etcdReadsMs: number[] = []
  const readEtcd = async (round: number): Promise<void> => {
    const { member } = site.gateways[round % site.gateways.length]!
    const sentMs = performance.now()
    await member.call('kv/range', { key: btoa('absent') })
    etcdReadsMs.push(performance.now() - sentMs)
  }
  let leasesLost = 0
  for (let round = 0; round < rounds; round++) {
    await Promise.all([holders.awaitRenewals(), awaitAnswers(stage, probes), readEtcd(round)])
    leasesLost += await holders.replaceLost()
  }
  const timesOf = ({ answers }: Probe): number[] =>
    answers.filter(({ sentMs }) => sentMs > beganMs).map((each) => each.answeredMs - each.sentMs)
  const [renewalsMs, writesMs] = [renewers.flatMap(timesOf), writers.flatMap(timesOf)]
  const last = Math.max(0, ...earlier.keys())
  const commitWrites = [...(await site.commitWrites())]
    .filter(([number]) => number > last)
    .map(([, count]) => count)
  await site.healDisks()
  await Promise.all(probes.map((probe) => probe.close()))
  const primaryChanges = site.termCount - termCount
  return { renewalsMs, writesMs, etcdReadsMs, commitWrites, leasesLost, primaryChanges }
}
