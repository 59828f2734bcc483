import { join } from 'node:path'
import { addressOf, leaseholdCommand, type Program } from '../program.ts'
import type { Backend } from './backend.ts'
import { outageMs, type Fault } from './fault.ts'
import type { Stage } from './stage.ts'

/** One `leasehold serve` on a data folder. */
export async function startSingleServer(stage: Stage): Promise<Backend> {
  let server = await serve(stage, 0)
  const { port } = await addressOf(server)
  const kill: Fault = {
    name: 'server killed',
    async inject() {
      await stage.kill(server)
      server = await serve(stage, port)
    },
  }
  const freeze: Fault = {
    name: 'server frozen',
    async inject(random) {
      server.signal('SIGSTOP')
      await stage.sleep(outageMs(random))
      server.signal('SIGCONT')
    },
  }
  return { ports: [port], faults: [kill, freeze] }
}

async function serve(stage: Stage, port: number): Promise<Program> {
  const flags = ['--port', String(port), '--data-dir', join(stage.folder, 'data')]
  const server = stage.launch('the server', leaseholdCommand('serve', ...flags))
  await stage.until('the server to listen', () => /listening on .*\n/.test(server.stdout))
  return server
}
