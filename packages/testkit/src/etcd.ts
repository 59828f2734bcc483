import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Program, REPOSITORY } from './program.ts'

const START_TIMEOUT_MS = 60_000

/** Debian's, and the one that `buildEtcd` makes. */
const PROGRAMS = { '3.4': 'etcd', '3.6': `${REPOSITORY}node_modules/.cache/etcd-3.6/etcd` }
export type EtcdVersion = keyof typeof PROGRAMS
export const ETCD_VERSIONS = Object.keys(PROGRAMS) as EtcdVersion[]

/** Builds etcd 3.6 from its Go module. The first time takes minutes. */
export function buildEtcd(): void {
  const cwd = `${REPOSITORY}packages/testkit/etcd-3.6`
  try {
    execFileSync('go', ['build', '-buildvcs=false', '-o', PROGRAMS['3.6']], {
      cwd,
      stdio: 'inherit',
    })
  } catch (cause) {
    throw new Error('Cannot build etcd 3.6. Is Go installed?', { cause })
  }
}

/** Ports that were free a moment ago, below the range from which the system picks its own. */
export async function freePorts(count: number): Promise<number[]> {
  const ports = new Set<number>()
  while (ports.size < count) {
    const server = createServer().listen(10_000 + Math.floor(Math.random() * 20_000), '127.0.0.1')
    if (!(await once(server, 'listening').catch(() => false))) continue
    ports.add((server.address() as AddressInfo).port)
    await once(server.close(), 'close')
  }
  return [...ports]
}

export interface EtcdClusterOptions {
  /** Default 3. */
  size?: number
  /** Default 3.4. For 3.6, call `buildEtcd` first. */
  version?: EtcdVersion
  /** Added to each member's command line. */
  flags?: string[]
  /** Of the client URLs. With `https`, `flags` must name the certificates. */
  scheme?: 'http' | 'https'
}

/** Real etcd members on loopback. */
export class EtcdCluster {
  readonly urls: string[]
  private readonly members: (Program | undefined)[] = []
  private readonly folder = mkdtempSync(join(tmpdir(), 'leasehold-etcd-'))

  private constructor(
    readonly ports: number[],
    private readonly peerPorts: number[],
    private readonly options: EtcdClusterOptions,
  ) {
    this.urls = ports.map((port) => `${options.scheme ?? 'http'}://127.0.0.1:${port}`)
  }

  /** Rejects if `etcd` is not installed. */
  static async start(options: EtcdClusterOptions = {}): Promise<EtcdCluster> {
    const { size = 3 } = options
    const ports = await freePorts(size * 2)
    const cluster = new EtcdCluster(ports.slice(0, size), ports.slice(size), options)
    try {
      await Promise.all(cluster.urls.map((_, index) => cluster.startMember(index)))
      return cluster
    } catch (error) {
      await cluster.close()
      throw error
    }
  }

  /** Resolves once the member serves clients, for which it needs a quorum. */
  async startMember(index: number): Promise<void> {
    const peerUrls = this.peerPorts.map((port) => `http://127.0.0.1:${port}`)
    const member = new Program([
      PROGRAMS[this.options.version ?? '3.4'],
      ...['--name', `m${index}`, '--data-dir', join(this.folder, `m${index}`)],
      ...['--listen-client-urls', this.urls[index]!, '--advertise-client-urls', this.urls[index]!],
      ...[
        '--listen-peer-urls',
        peerUrls[index]!,
        '--initial-advertise-peer-urls',
        peerUrls[index]!,
      ],
      ...['--initial-cluster', peerUrls.map((url, each) => `m${each}=${url}`).join(',')],
      ...(this.options.flags ?? []),
    ])
    this.members[index] = member
    let hasExited = false
    void member.exited.then(() => (hasExited = true))
    const giveUpAtMs = performance.now() + START_TIMEOUT_MS
    while (!member.stderr.includes('ready to serve client requests')) {
      if (hasExited || performance.now() > giveUpAtMs) {
        throw new Error(
          `etcd did not start. Is etcd-server installed?\n${member.stderr.slice(-2000)}`,
        )
      }
      await sleep(20)
    }
  }

  member(index: number): Program {
    return this.members[index]!
  }

  async killMember(index: number): Promise<void> {
    await this.members[index]?.kill()
  }

  async close(): Promise<void> {
    await Promise.all(this.urls.map((_, index) => this.killMember(index)))
    rmSync(this.folder, { recursive: true, force: true })
  }
}
