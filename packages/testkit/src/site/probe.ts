import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { connect, type Client } from '@leasehold/client'
import { hasCode } from '@leasehold/protocol'
import type { Stage } from '../chaos/stage.ts'

const PAUSE_MS = 10

/** A client with default settings that makes one request after another, and notes each answer. */
export class Probe {
  /** On `performance.now()`. */
  readonly answers: { sentMs: number; answeredMs: number }[] = []
  private isStopping = false
  private readonly asking: Promise<void>

  private constructor(
    stage: Stage,
    private readonly client: Client,
    ask: () => Promise<unknown>,
  ) {
    this.asking = this.keepAsking(ask).catch((error: unknown) => stage.fail(error))
    stage.own(this)
  }

  static async writing(stage: Stage, urls: string[]): Promise<Probe> {
    const client = await connect(urls, { signal: stage.signal })
    return new Probe(stage, client, () => client.set('probe', 'value'))
  }

  /** The run fails if it loses its lease. */
  static async renewing(stage: Stage, urls: string[]): Promise<Probe> {
    const client = stage.own(await connect(urls, { signal: stage.signal }))
    const lease = await client.lock(`probe/${randomUUID()}`).acquire({ signal: stage.signal })
    return new Probe(stage, client, () => lease.renew())
  }

  /** Whether a request that left at this time or later has been answered. */
  isAnsweredSince(timeMs: number): boolean {
    return (this.answers.at(-1)?.sentMs ?? -Infinity) >= timeMs
  }

  async close(): Promise<void> {
    this.isStopping = true
    await this.client.close()
    await this.asking
  }

  private async keepAsking(ask: () => Promise<unknown>): Promise<void> {
    while (!this.isStopping) {
      const sentMs = performance.now()
      try {
        await ask()
        this.answers.push({ sentMs, answeredMs: performance.now() })
      } catch (error) {
        const isOutage = hasCode(error, 'UNAVAILABLE') || hasCode(error, 'OUTCOME_UNKNOWN')
        if (!isOutage && !this.isStopping) throw error
      }
      await sleep(PAUSE_MS)
    }
  }
}

/** Waits until each probe has had an answer to a request that left after the call. */
export function awaitAnswers(stage: Stage, probes: readonly Probe[]): Promise<void> {
  const nowMs = performance.now()
  return stage.until('answers', () => probes.every((probe) => probe.isAnsweredSince(nowMs)))
}
