import { Stage } from '../chaos/stage.ts'
import { Holders } from '../site/holders.ts'
import { Site } from '../site/site.ts'
import { markdownTable, median } from './figures.ts'
import { measureOutage, type Cost, type Scene } from './measure-outage.ts'
import { measureSlowFlushes } from './measure-slow-flushes.ts'
import { measureWrites } from './measure-writes.ts'
import type { Outage } from './outages.ts'

const WRITER_COUNTS = [1, 64]

export interface Run {
  readonly signal: AbortSignal
  /** Gets a line as each fault begins and ends, and those that the nodes log. */
  readonly trace?: (line: string) => void
}

/** A Markdown table of what each outage costs. Those with the same number of keys share a site. */
export async function outageTable(
  outages: readonly Outage[],
  rounds: number,
  run: Run,
): Promise<string> {
  const rows: string[][] = []
  for (const size of new Set(outages.map(({ keyCount = 0 }) => keyCount))) {
    await withScene(size, run, async (scene) => {
      for (const outage of outages.filter(({ keyCount = 0 }) => keyCount === size)) {
        const costs: Cost[][] = []
        while (costs.length < rounds) costs.push(await measureOutage(scene, outage))
        for (const [index, { name }] of outage.steps.entries())
          rows.push(
            ...rowsOf(
              name,
              costs.map((round) => round[index]!),
            ),
          )
      }
    })
  }
  const header = ['Fault', 'On a follower', 'On the primary', 'Leases lost', 'Changes of primary']
  return markdownTable(header, rows)
}

function rowsOf(name: string, costs: Cost[]): string[][] {
  const gaps = (of: Cost[], lessMs: (cost: Cost) => number): string[] => [
    medianAndLongest(of.map((cost) => cost.onFollowerMs - lessMs(cost))),
    medianAndLongest(of.map((cost) => cost.onPrimaryMs - lessMs(cost))),
  ]
  const total = (field: 'leasesLost' | 'primaryChanges'): string =>
    String(costs.reduce((sum, cost) => sum + cost[field], 0))
  const row = [name, ...gaps(costs, () => 0), total('leasesLost'), total('primaryChanges')]
  if (costs[0]!.electionMs === undefined) return [row]
  const elections = medianAndLongest(costs.map(({ electionMs }) => electionMs!))
  return [
    row,
    ["Of that, etcd's election", elections, elections, '', ''],
    ['Of that, the rest', ...gaps(costs, ({ electionMs }) => electionMs!), '', ''],
  ]
}

/** A Markdown table of how a site with writers fares while every flush of etcd is slow. */
export function slowFlushTable(flushMs: number, rounds: number, run: Run): Promise<string> {
  return withScene(0, run, async (scene) => {
    const cost = await measureSlowFlushes(scene, flushMs, rounds)
    const { commitWrites } = cost
    return markdownTable(
      ['Figure', 'Measured'],
      [
        ['A renewal', medianAndLongest(cost.renewalsMs)],
        ['A write', medianAndLongest(cost.writesMs)],
        ['A read from etcd itself', medianAndLongest(cost.etcdReadsMs)],
        ['Commits', String(commitWrites.length)],
        ['Times that etcd stored them', String(commitWrites.reduce((sum, n) => sum + n, 0))],
        ['Leases lost', String(cost.leasesLost)],
        ['Changes of primary', String(cost.primaryChanges)],
      ],
    )
  })
}

/** A Markdown table of write speed. */
export function writeTable(durationMs: number, run: Run): Promise<string> {
  return withStage(run, async (stage) => {
    const { primary, followers } = await (await Site.start(stage)).settled()
    const ways = { 'on the primary': primary.node, 'through a follower': followers[0]!.node }
    const rows: string[][] = []
    for (const writerCount of WRITER_COUNTS) {
      for (const [way, { url }] of Object.entries(ways)) {
        const { perSecond, medianMs } = await measureWrites(stage, { url, writerCount, durationMs })
        const rate = Math.round(perSecond).toLocaleString('en-US')
        rows.push([`${writerCount} ${way}`, rate, `${medianMs.toFixed(1)} ms`])
      }
    }
    return markdownTable(['Writers', 'Writes a second', 'Median write'], rows)
  })
}

function medianAndLongest(timesMs: number[]): string {
  const figures = [median(timesMs), timesMs.reduce((a, b) => Math.max(a, b))]
  return figures.map((ms) => `${(ms / 1000).toFixed(2)} s`).join(', ')
}

function withScene<T>(keyCount: number, run: Run, work: (scene: Scene) => Promise<T>): Promise<T> {
  return withStage(run, async (stage) => {
    const site = await Site.start(stage, keyCount)
    return work({ stage, site, holders: await Holders.start(stage, site) })
  })
}

async function withStage<T>(run: Run, work: (stage: Stage) => Promise<T>): Promise<T> {
  const stage = new Stage(run.signal, run.trace)
  try {
    return await work(stage)
  } finally {
    await stage.close()
  }
}
