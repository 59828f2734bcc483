import { connect } from '@leasehold/client'
import { messageOf } from '@leasehold/protocol'
import { Random } from '../sim/world/random.ts'
import type { Backend, StartBackend } from './backend.ts'
import { Crew } from './crew.ts'
import type { Fault } from './fault.ts'
import { Ledger } from './ledger.ts'
import { linkFaults } from './link-faults.ts'
import { SET_KEY } from './reports.ts'
import { startSingleServer } from './single-server.ts'
import { Stage } from './stage.ts'
import { holderFreeze, workerFaults } from './worker-faults.ts'

export interface ChaosOptions {
  /** How long new faults begin. The run goes on until each kind has happened once. */
  seconds: number
  /** Picks the faults. Their timing is the machine's, so no run repeats exactly. */
  seed: number
  /** With false, the workers still take the lock but write without their lease. */
  isGuarded?: boolean
  startBackend?: StartBackend
  /** Ends the run, which cleans up and rejects with the signal's reason. */
  signal?: AbortSignal
  /** Gets a line as each fault begins and ends, and those that the servers log. */
  trace?: (line: string) => void
}

export interface ChaosOutcome {
  /** How often each fault happened, by name. */
  faults: Record<string, number>
  grants: number
  acknowledged: number
  refused: number
  unknown: number
  /** Acknowledged numbers that are not in the set. Undefined if the run did not get that far. */
  lost: number | undefined
  violations: string[]
}

/** Runs real workers against a real backend under faults, and checks what they report. */
export async function runChaos(options: ChaosOptions): Promise<ChaosOutcome> {
  const stage = new Stage(options.signal, options.trace)
  const ledger = new Ledger()
  const faults: Record<string, number> = {}
  const violations: string[] = []
  let lost: number | undefined
  try {
    const { finalSet, backend } = await perform(stage, ledger, faults, options)
    lost = ledger.lostFrom(finalSet).length
    violations.push(...ledger.checkSet(finalSet), ...(backend.check?.() ?? []))
  } catch (error) {
    violations.push(messageOf(error))
  } finally {
    await stage.close()
  }
  options.signal?.throwIfAborted()
  return {
    faults,
    grants: ledger.grantCount,
    acknowledged: ledger.numbers('acknowledged').length,
    refused: ledger.numbers('refused').length,
    unknown: ledger.numbers('unknown').length,
    lost,
    violations: [...ledger.checkGrants(), ...violations],
  }
}

async function perform(
  stage: Stage,
  ledger: Ledger,
  counts: Record<string, number>,
  { seconds, seed, isGuarded = true, startBackend = startSingleServer }: ChaosOptions,
): Promise<{ finalSet: number[]; backend: Backend }> {
  const awaitWrite = (): Promise<void> => stage.until('a write', ledger.expectWrite())
  const backend = await startBackend(stage, awaitWrite)
  const crew = new Crew(stage, ledger, { seed, isGuarded, longTtlMs: backend.longTtlMs })
  await crew.start(backend.urls)
  await crew.awaitProgress()

  const endMs = performance.now() + seconds * 1000
  const seeds = new Random(seed)
  const inject = async (fault: Fault, random: Random): Promise<void> => {
    counts[fault.name] = (counts[fault.name] ?? 0) + 1
    stage.trace?.(`begins: ${fault.name}`)
    const isBackends = backend.faults.includes(fault)
    if (isBackends) stage.isBackendDown = true
    await fault.inject(random)
    if (isBackends) stage.isBackendDown = false
    stage.trace?.(`is over: ${fault.name}`)
  }
  const keepInjecting = async (faults: readonly Fault[], maxGapMs: number): Promise<void> => {
    const random = new Random(seeds.integer(0, 2 ** 30))
    const untried = new Set(faults)
    while (untried.size > 0 || performance.now() < endMs) {
      await stage.sleep(random.between(0, maxGapMs))
      const fault = random.pick(untried.size > 0 ? [...untried] : faults)
      untried.delete(fault)
      await inject(fault, random)
    }
  }

  // Alone at first, so that no other fault can save an unguarded run from its late write.
  await inject(holderFreeze(stage, crew), seeds)
  const lanes = [
    keepInjecting(backend.faults, 4000),
    keepInjecting(workerFaults(stage, crew), 1500),
    keepInjecting(linkFaults(stage, crew), 1000),
  ]
  await Promise.all(lanes.map((lane) => lane.catch((error: unknown) => stage.fail(error))))
  stage.signal.throwIfAborted()

  await crew.awaitProgress()
  await crew.finish()
  return { finalSet: await readSet(backend, stage.signal), backend }
}

async function readSet({ urls }: Backend, signal: AbortSignal): Promise<number[]> {
  const client = await connect([...urls], { signal })
  try {
    return (await client.get(SET_KEY, { signal }))?.json<number[]>() ?? []
  } finally {
    await client.close()
  }
}
