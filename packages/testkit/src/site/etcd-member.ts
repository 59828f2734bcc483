import { request, type IncomingMessage } from 'node:http'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { text } from 'node:stream/consumers'
import type { Stage } from '../chaos/stage.ts'
import { Program } from '../program.ts'
import { SlowDisk } from '../slow-disk.ts'
import type { Host } from './network.ts'

export const ETCD_PORT = 2379
const PEER_PORT = 2380
const CALL_TIMEOUT_MS = 10_000

interface Status {
  header: { member_id: string }
  leader?: string
}

/** A gateway's member of etcd, started as docs/cluster.md says. */
export class EtcdMember {
  readonly url: string
  /** When it last won one of etcd's elections, on `performance.now()`. */
  electedAtMs = -Infinity
  private readonly folder: string
  private running: { program: Program; disk: SlowDisk } | undefined

  constructor(
    private readonly stage: Stage,
    private readonly host: Host,
    private readonly hosts: readonly Host[],
  ) {
    this.url = `http://${host.address}:${ETCD_PORT}`
    this.folder = join(stage.folder, `etcd-${host.address}`)
  }

  /** Resolves once it serves clients, for which it needs a quorum. */
  async start(): Promise<void> {
    const { stage, host, url } = this
    const peerUrlOf = ({ address }: Host): string => `http://${address}:${PEER_PORT}`
    const cluster = this.hosts.map((each) => `${each.address}=${peerUrlOf(each)}`).join(',')
    stage.signal.throwIfAborted()
    const program = new Program(
      host.namespace.inside([
        ...['etcd', '--name', host.address, '--data-dir', this.folder, '--pre-vote'],
        ...['--listen-client-urls', url, '--advertise-client-urls', url],
        ...['--listen-peer-urls', peerUrlOf(host)],
        ...['--initial-advertise-peer-urls', peerUrlOf(host), '--initial-cluster', cluster],
      ]),
    )
    this.running = { program, disk: new SlowDisk(program, this.folder) }
    createInterface({ input: program.child.stderr }).on('line', (line) => {
      if (!line.includes('became leader at term')) return
      this.electedAtMs = performance.now()
      stage.trace?.(`etcd at ${host.address} leads`)
    })
    void program.exited.then(() => {
      if (this.running?.program !== program) return
      stage.fail(new Error(`etcd ended. Is etcd-server installed?\n${program.stderr.slice(-2000)}`))
    })
    await stage.until(`etcd at ${host.address} to serve`, () =>
      program.stderr.includes('ready to serve client requests'),
    )
  }

  /** A leader hands over first. */
  stop(): Promise<void> {
    return this.end('SIGTERM')
  }

  kill(): Promise<void> {
    return this.end('SIGKILL')
  }

  /** Until `healDisk`, or its next start. */
  slowFlushes(delayMs: number): Promise<void> {
    return this.running!.disk.slowFlushes(delayMs)
  }

  healDisk(): Promise<void> {
    return this.running!.disk.heal()
  }

  async status(): Promise<{ id: string; isLeader: boolean }> {
    const { header, leader } = await this.call<Status>('maintenance/status', {})
    return { id: header.member_id, isLeader: leader === header.member_id }
  }

  /** To its clients, since it started. */
  async sentBytes(): Promise<number> {
    const metrics = await this.ask('metrics')
    return Number(/^etcd_network_client_grpc_sent_bytes_total (.+)$/m.exec(metrics)![1])
  }

  /** Calls etcd's JSON API. */
  async call<T>(path: string, body: object): Promise<T> {
    return JSON.parse(await this.ask(`v3/${path}`, JSON.stringify(body))) as T
  }

  close(): Promise<void> {
    return this.kill()
  }

  /** On a new connection, since a fault may have broken the last. */
  private async ask(path: string, body?: string): Promise<string> {
    const method = body === undefined ? 'GET' : 'POST'
    const signal = AbortSignal.timeout(CALL_TIMEOUT_MS)
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { method, agent: false, signal }
      request(`${this.url}/${path}`, options, resolve).on('error', reject).end(body)
    })
    const answer = await text(response)
    if (response.statusCode !== 200) throw new Error(`etcd refused ${path}: ${answer}`)
    return answer
  }

  private async end(signal: NodeJS.Signals): Promise<void> {
    const { running } = this
    this.running = undefined
    running?.program.signal(signal)
    await running?.disk.heal()
    await running?.program.exited
  }
}
