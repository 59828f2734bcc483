import { join } from 'node:path'
import { addressOf, leaseholdCommand, type Program } from '../program.ts'
import { SlowDisk } from '../slow-disk.ts'
import type { Backend } from './backend.ts'
import { BYSTANDER_TTL_MS, stallDisk } from './disk-stall.ts'
import { outageMs, type Fault } from './fault.ts'
import type { Stage } from './stage.ts'

/** One `leasehold serve` on a data folder. */
export async function startSingleServer(stage: Stage): Promise<Backend> {
  let server = await serve(stage, 0)
  const { url, port } = await addressOf(server)
  const violations: string[] = []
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
  const stall: Fault = {
    name: 'disk stalled',
    async inject(random) {
      const disk = new SlowDisk(server, dataDirOf(stage))
      const durationMs = random.integer(1.2 * BYSTANDER_TTL_MS, 4 * BYSTANDER_TTL_MS)
      violations.push(...(await stallDisk(stage, { url, disk, durationMs })))
    },
  }
  // The held writes never reach their files, so a reply that left ahead of one loses a number.
  const killInStall: Fault = {
    name: 'server killed during a disk stall',
    async inject(random) {
      const disk = new SlowDisk(server, dataDirOf(stage))
      try {
        await disk.stall()
        await stage.sleep(outageMs(random))
        // In this order, so that the kill comes before the held calls go on.
        await Promise.all([stage.kill(server), disk.heal()])
      } finally {
        await disk.heal()
      }
      server = await serve(stage, port)
    },
  }
  return { urls: [url], faults: [kill, freeze, stall, killInStall], check: () => violations }
}

function dataDirOf(stage: Stage): string {
  return join(stage.folder, 'data')
}

async function serve(stage: Stage, port: number): Promise<Program> {
  const flags = ['--port', String(port), '--data-dir', dataDirOf(stage)]
  const server = stage.launch('the server', leaseholdCommand('serve', ...flags))
  await stage.until('the server to listen', () => /listening on .*\n/.test(server.stdout))
  return server
}
