import type { Role, Service, ServiceObserver } from '@leasehold/broker'
import { optional } from '@leasehold/protocol'
import type { GrantChange } from '@leasehold/store'
import type { Access, AccessOptions, Rules } from '../access/access.ts'
import { checkPort, type Listeners } from '../listeners/listeners.ts'
import type { Log } from '../log.ts'
import { GrantCounts } from './grant-counts.ts'
import { GrantLog } from './grant-log.ts'
import { HoldOffLog } from './hold-off-log.ts'
import { checkHostNames } from './hosts.ts'
import type { HttpListener } from './http-listener.ts'
import { isStandardFile } from './log-outlet.ts'
import type { Metrics } from './metrics.ts'
import { SlowCommitLog } from './slow-commit-log.ts'
import { Timeline } from './timeline.ts'

export interface MonitorOptions {
  /** Serves health checks, metrics and the status page. With 0 the system picks a free port. */
  httpPort?: number
  /** The names, beside the server's own addresses, under which that port may be reached. */
  httpHosts?: readonly string[]
}

export const MONITOR_OPTION_NAMES = ['httpPort', 'httpHosts']

const ROLE_MESSAGES: Record<Role, string> = {
  primary: 'This node is the primary',
  follower: 'This node follows the primary',
  none: 'This node has no primary',
}

/** What a server shows of itself. Making it checks the options, and opens nothing. */
export class Monitor {
  url: string | undefined
  /** Undefined if nobody would see what it is told, which spares the store the telling. */
  readonly observer: ServiceObserver | undefined
  private readonly port: number | undefined
  private readonly hostNames: string[]
  private readonly grantLog: GrantLog
  private readonly counts = new GrantCounts()
  private readonly timeline = new Timeline()
  /** The default log makes process warnings, and Node.js writes those to a file synchronously. */
  private readonly logWaitsForDisk: boolean
  private users: AccessOptions['users']
  private holdOffLog: HoldOffLog | undefined
  private slowCommitLog: SlowCommitLog | undefined
  private metrics: Metrics | undefined
  private listener: HttpListener | undefined

  constructor(
    private readonly host: string,
    options: MonitorOptions & AccessOptions & { log?: Log },
    private readonly log: Log,
  ) {
    this.port = optional(checkPort, options.httpPort, 'httpPort')
    this.hostNames = optional(checkHostNames, options.httpHosts, 'httpHosts') ?? []
    this.users = options.users
    this.logWaitsForDisk = options.log === undefined && isStandardFile(process.stderr)
    this.grantLog = new GrantLog(log)
    if (this.port === undefined && !this.grantLog.isEnabled) return
    this.observer = {
      grantChanged: (change) => this.grantChanged(change),
      roleChanged: (role) => this.roleChanged(role),
      committed: (durationMs, hasSucceeded) => {
        if (!hasSucceeded) this.counts.commitFailures++
        this.metrics?.committed(durationMs)
      },
    }
  }

  /** A sidecar has no listeners. */
  async open(parts: { service: Service; access: Access; listeners?: Listeners }): Promise<void> {
    const { host, port, log, timeline } = this
    this.holdOffLog = new HoldOffLog(parts.service, log)
    this.holdOffLog.look()
    this.slowCommitLog = new SlowCommitLog(parts.service, log, this.logWaitsForDisk)
    if (port === undefined) return
    const [{ Metrics }, { HttpListener }, { answer }] = await Promise.all([
      import('./metrics.ts'),
      import('./http-listener.ts'),
      import('./routes.ts'),
    ])
    const { service, access, listeners } = parts
    const metrics = new Metrics(this.counts, service, listeners)
    const rulesOf = (user = ''): Rules => this.users?.[user] ?? {}
    const site = { service, access, metrics, timeline, rulesOf }
    const names = ['localhost', host, ...this.hostNames]
    this.metrics = metrics
    this.listener = new HttpListener({ names, listeners, log }, (visit) => answer(site, visit))
    this.url = await this.listener.open(host, port)
  }

  /** Call it after a reload. Users' rules tell the page under which prefixes to look. */
  follow({ users }: AccessOptions): void {
    this.users = users
  }

  async close(): Promise<void> {
    this.holdOffLog?.stop()
    this.slowCommitLog?.stop()
    await this.listener?.close()
    await this.grantLog.drained()
  }

  private roleChanged(role: Role): void {
    this.counts.roleChanges++
    this.log.info({ role }, ROLE_MESSAGES[role])
    this.holdOffLog?.look()
  }

  private grantChanged(change: GrantChange): void {
    this.grantLog.add(change)
    if (this.port === undefined) return
    this.counts.add(change)
    this.timeline.add(change)
  }
}
