import type { Role, Service } from '@leasehold/broker'
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'
import type { Listeners } from '../listeners/listeners.ts'
import type { GrantCounts } from './grant-counts.ts'

/** From an SSD's flush to an SD card's stall. */
const COMMIT_BUCKETS = [
  0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300,
]

const ROLES: readonly Role[] = ['primary', 'follower', 'none']

let processRegistry: Registry | undefined

/** Made once for all servers, since prom-client's collectors cannot be stopped. */
function processMetrics(): Registry {
  if (processRegistry === undefined) {
    processRegistry = new Registry()
    collectDefaultMetrics({ register: processRegistry })
  }
  return processRegistry
}

/** Prometheus metrics. No label carries a key, a client or a user. */
export class Metrics {
  readonly contentType = Registry.PROMETHEUS_CONTENT_TYPE
  private readonly registry = new Registry()
  private readonly commitSeconds = new Histogram({
    ...this.named('commit_duration_seconds', 'Time to flush one batch of changes.'),
    buckets: COMMIT_BUCKETS,
  })

  constructor(counts: GrantCounts, service: Service, listeners: Listeners | undefined) {
    this.counter('grants_total', 'Leases granted.', () => counts.grants)
    this.counter('commit_failures_total', 'Batches not saved.', () => counts.commitFailures)
    new Counter({
      ...this.named('grant_ends_total', 'Leases ended, by reason.'),
      labelNames: ['reason'],
      collect() {
        this.reset()
        for (const [reason, count] of Object.entries(counts.ends)) this.inc({ reason }, count)
      },
    })
    this.gauge('ready', '1 while requests are answered.', () => Number(service.isReady))
    this.gauge('keys', 'Stored keys.', () => service.totals?.keys)
    this.gauge('stored_bytes', 'Bytes of keys and values.', () => service.totals?.bytes)
    this.gauge('claims', 'Holders and waiters.', () => service.totals?.claims)
    this.gauge('sessions', 'Clients that have written lately.', () => service.totals?.sessions)
    this.gauge('connections', 'Open MQTT connections.', () => listeners?.connectionCount)
    this.gauge('commit_wait_seconds', 'How long the commit under way has waited.', () => {
      const { totals } = service
      return totals && totals.commitWaitMs / 1000
    })
    this.gauge('hold_off_seconds', 'Time until a restored store grants.', () => {
      const { totals } = service
      return totals && (totals.holdOffMs ?? 0) / 1000
    })
    if (service.role !== undefined) this.addCluster(counts, service)
    processMetrics()
  }

  committed(durationMs: number): void {
    this.commitSeconds.observe(durationMs / 1000)
  }

  async text(): Promise<string> {
    return `${await this.registry.metrics()}\n${await processMetrics().metrics()}`
  }

  private addCluster(counts: GrantCounts, service: Service): void {
    this.counter('role_changes_total', "Changes of this node's role.", () => counts.roleChanges)
    new Gauge({
      ...this.named('role', '1 for the role that this node has in its cluster.'),
      labelNames: ['role'],
      collect() {
        for (const role of ROLES) this.set({ role }, Number(role === service.role))
      },
    })
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `leasehold_${name}`, help, registers: [this.registry] }
  }

  private counter(name: string, help: string, read: () => number): void {
    new Counter({
      ...this.named(name, help),
      collect() {
        this.reset()
        this.inc(read())
      },
    })
  }

  /** A value that this process does not know has no sample, since 0 would be a lie. */
  private gauge(name: string, help: string, read: () => number | undefined): void {
    new Gauge({
      ...this.named(name, help),
      collect() {
        const value = read()
        if (value === undefined) this.remove()
        else this.set(value)
      },
    })
  }
}
