import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Stage } from '../chaos/stage.ts'
import { leaseholdCommand, type Program } from '../program.ts'
import type { Host } from './network.ts'

export const MQTT_PORT = 1883
export const LINK_PORT = 1884

/** A gateway's `leasehold serve --etcd`, with default settings. */
export class NodeProcess {
  /** The last that it logged. A frozen node's is out of date. */
  role = 'none'
  /** How often it has become the primary. */
  termCount = 0
  readonly name: string
  readonly url: string
  private program!: Program

  constructor(
    private readonly stage: Stage,
    private readonly host: Host,
    private readonly etcdUrls: readonly string[],
  ) {
    this.name = `node ${host.address}`
    this.url = `mqtt://${host.address}:${MQTT_PORT}`
  }

  async start(): Promise<void> {
    const { address, namespace } = this.host
    const command = leaseholdCommand(
      ...['serve', '--host', address, '--port', String(MQTT_PORT), '--allow-anonymous'],
      ...['--etcd', this.etcdUrls.join(','), '--advertise', `tcp://${address}:${LINK_PORT}`],
      ...['--data-dir', join(this.stage.folder, `node-${address}`)],
    )
    const program = (this.program = this.stage.launch(this.name, namespace.inside(command)))
    createInterface({ input: program.child.stderr }).on('line', (line) => {
      const role = /"role":"(\w+)"/.exec(line)?.[1]
      if (role === 'primary') this.termCount++
      this.role = role ?? this.role
    })
    await this.stage.until(`${this.name} to listen`, () => /listening on .*\n/.test(program.stdout))
  }

  async kill(): Promise<void> {
    await this.stage.kill(this.program)
    this.role = 'none'
  }

  /** The run fails unless it exits with 0. */
  async stop(): Promise<void> {
    await this.stage.stop(this.name, this.program)
    this.role = 'none'
  }

  freeze(): void {
    this.program.signal('SIGSTOP')
  }

  resume(): void {
    this.program.signal('SIGCONT')
  }
}
