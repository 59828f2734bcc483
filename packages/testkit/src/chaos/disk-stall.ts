import { connect } from '@leasehold/client'
import { Bystanders } from '../bystanders.ts'
import type { SlowDisk } from '../slow-disk.ts'
import type { Stage } from './stage.ts'

export const BYSTANDER_TTL_MS = 2000
const PROBE_KEY = 'chaos/probe'

export interface DiskStall {
  /** Leads straight to the server, so that no link fault reaches the bystanders. */
  readonly url: string
  readonly disk: Pick<SlowDisk, 'stall' | 'heal'>
  readonly durationMs: number
}

/**
 * Stalls the disk while bystanders hold leases, and gives the violations. They come for this one
 * fault, since a frozen or killed server may rightly cost them their leases.
 */
export async function stallDisk(stage: Stage, stall: DiskStall): Promise<string[]> {
  const settings = { url: stall.url, holders: 10, waiters: 3, ttlMs: BYSTANDER_TTL_MS }
  const bystanders = new Bystanders(settings, (command) => stage.launch('the bystanders', command))
  await stage.until('the bystanders to hold their leases', () => bystanders.areReady)
  const hasHeldWrite = await holdWrite(stage, stall)
  await stage.finish('the bystanders', bystanders.program)
  const violations = bystanders.harms.map((harm) => `healthy holders: ${harm}`)
  if (!hasHeldWrite) violations.push('on disk first: a write was answered during a stall')
  return violations
}

/** Resolves to whether a write went unanswered for the whole stall. */
async function holdWrite(stage: Stage, { url, disk, durationMs }: DiskStall): Promise<boolean> {
  const { signal } = stage
  const client = await connect(url, { signal, requestTimeoutMs: durationMs + stage.patienceMs })
  try {
    await disk.stall()
    const write = client.increment(PROBE_KEY, 1, { signal })
    let isAnswered = false
    const note = (): void => void (isAnswered = true)
    write.then(note, note)
    await stage.sleep(durationMs)
    const wasHeld = !isAnswered
    await disk.heal()
    await write
    return wasHeld
  } finally {
    await disk.heal()
    await client.close()
  }
}
