import { createInterface } from 'node:readline'
import type { FaultProxy } from '../fault-proxy.ts'
import { nodeCommand, type Program } from '../program.ts'
import type { Ledger } from './ledger.ts'
import type { Report } from './reports.ts'
import type { Stage } from './stage.ts'
import type { WorkerSettings } from './worker-main.ts'

const WORKER_COUNT = 3

/** One worker process, as seen from outside. */
export interface Worker {
  readonly name: string
  readonly program: Program
  /** Its own way to each of the backend's URLs. A replacement inherits them. */
  readonly proxies: readonly FaultProxy[]
  /** How many reports of each type it has made. */
  readonly counts: Record<Report['type'], number>
}

/** The living workers. Their reports go to the ledger. */
export class Crew {
  readonly workers: Worker[] = []
  /** Grows with each acknowledged number. */
  acknowledgedCount = 0
  private lastSerial = 0

  constructor(
    private readonly stage: Stage,
    private readonly ledger: Ledger,
    private readonly settings: Pick<WorkerSettings, 'seed' | 'isGuarded' | 'longTtlMs'>,
  ) {}

  async start(urls: readonly string[]): Promise<void> {
    while (this.workers.length < WORKER_COUNT) {
      const proxies = await Promise.all(urls.map((url) => this.stage.proxyTo(url)))
      this.workers.push(this.launch(proxies))
    }
  }

  /** Kills a worker, and starts another in its place. */
  async replace(worker: Worker): Promise<void> {
    await this.stage.kill(worker.program)
    this.workers[this.workers.indexOf(worker)] = this.launch(worker.proxies)
  }

  /** Waits until every worker has had another number acknowledged. */
  async awaitProgress(): Promise<void> {
    for (const { name, counts } of this.workers) {
      const before = counts.acknowledged
      await this.stage.until(`${name} to add a number`, () => counts.acknowledged > before)
    }
  }

  async finish(): Promise<void> {
    await Promise.all(this.workers.map(({ name, program }) => this.stage.finish(name, program)))
  }

  private launch(proxies: readonly FaultProxy[]): Worker {
    const serial = ++this.lastSerial
    const name = `worker ${serial}`
    // Each begins at another URL, so that every node of a cluster has clients.
    const urls = proxies.map((_, index) => proxies[(serial + index) % proxies.length]!.url)
    const seed = this.settings.seed + serial
    const settings: WorkerSettings = { ...this.settings, urls, serial, seed }
    const command = nodeCommand(
      'packages/testkit/src/chaos/worker-main.ts',
      JSON.stringify(settings),
    )
    const program = this.stage.launch(name, command)
    const counts = {
      held: 0,
      'held long': 0,
      freezing: 0,
      writing: 0,
      acknowledged: 0,
      refused: 0,
      unknown: 0,
    }
    createInterface({ input: program.child.stdout }).on('line', (line) => {
      try {
        const report = JSON.parse(line) as Report
        counts[report.type]++
        if (report.type === 'acknowledged') this.acknowledgedCount++
        this.ledger.record(report)
      } catch (cause) {
        this.stage.fail(new Error(`no crash: ${name} printed ${line}`, { cause }))
      }
    })
    return { name, program, proxies, counts }
  }
}
