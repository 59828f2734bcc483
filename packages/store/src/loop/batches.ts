import { hasCode, LeaseholdError, messageOf, refusal, type Outcome } from '@leasehold/protocol'
import type { Journal } from '../machine/journal.ts'
import type { Machine, Time } from '../machine/machine.ts'
import { StorageLost, type Storage, type Writes } from '../storage/storage.ts'
import { Barrier } from './barrier.ts'
import type { Confirmations } from './confirmations.ts'
import { weightOfReply, type Job, type RequestJob } from './job.ts'
import type { Mailboxes } from './mailboxes.ts'

/** What is applied together, and stored by one commit. Its messages wait for that commit. */
class Batch extends Barrier {
  readonly jobs: Job[] = []
  /** Those that took a step here, and need more. */
  readonly unfinished: RequestJob[] = []
  work = 0
}

export interface BatchesContext {
  readonly machine: Machine
  readonly journal: Journal
  readonly storage: Storage
  readonly confirmations: Confirmations
  readonly mailboxes: Mailboxes
  now(): Time
  report(error: unknown): void
  /** A commit has ended. With a loss, this store must say nothing more. */
  onCommit(durationMs: number, hasSucceeded: boolean, loss?: StorageLost): void
}

const INTERNAL_FAULT = refusal('UNAVAILABLE', 'Internal fault.', 'later')
const UPKEEP_RETRY_MS = 500

/** The commit pipeline: one batch may be on its way to the disk while the next one fills. */
export class Batches {
  /** The commit under way. */
  flush: { readonly startMs: number; readonly ended: Promise<void> } | undefined
  private open = new Batch()
  private upkeepPausedUntilMs = 0

  constructor(
    private readonly context: BatchesContext,
    private readonly maxWork: number,
  ) {}

  get hasRoom(): boolean {
    return this.open.work < this.maxWork
  }

  get isIdle(): boolean {
    return this.flush === undefined && this.open.work === 0
  }

  /** The uptime at which `runUpkeep` next has work, or Infinity. */
  get nextUpkeepMs(): number {
    return Math.max(this.context.machine.upkeep.nextMs, this.upkeepPausedUntilMs)
  }

  /** Applies a job in the open batch, and returns the work. One with no outcome yet needs more. */
  apply(job: Job): number {
    const { machine, mailboxes } = this.context
    machine.begin(this.context.now())
    if (job.request === undefined) machine.disconnect(job.peer)
    else job.outcome = this.decide(job)
    const work = this.endStep()
    if (job.request === undefined) {
      this.open.jobs.push(job)
      return work
    }
    if (job.outcome === undefined) {
      this.open.unfinished.push(job)
      return work
    }
    this.open.jobs.push(job)
    mailboxes.postReply(job, this.open)
    const weight = weightOfReply(job.outcome)
    this.open.work += weight
    return work + weight
  }

  /** Returns the work done. */
  runUpkeep(isLast = false): number {
    const { machine } = this.context
    const time = this.context.now()
    machine.begin(time)
    const fault = this.guard(
      () => void (isLast ? machine.upkeep.saveUptime() : machine.upkeep.run()),
    )
    if (fault !== undefined) this.upkeepPausedUntilMs = time.uptimeMs + UPKEEP_RETRY_MS
    return this.endStep()
  }

  /** Starts to store the open batch, unless it is empty or must wait for the one before. */
  commit(): void {
    if (this.flush !== undefined || this.open.work === 0) return
    const batch = this.open
    this.open = new Batch()
    const writes = this.context.machine.seal()
    if (writes === undefined) return this.liftOnceConfirmed(batch)
    const startMs = this.context.now().uptimeMs
    this.flush = { startMs, ended: this.store(batch, writes, startMs) }
  }

  private decide({ peer, request, failure }: RequestJob): Outcome | undefined {
    const { machine } = this.context
    return this.guard(() =>
      failure ? machine.applyWithoutWriting(peer, request, failure) : machine.apply(peer, request),
    )
  }

  /** Posts the step's news. Telling costs the turn, but takes no room in the commit. */
  private endStep(): number {
    const { journal, mailboxes } = this.context
    let audienceSize = 0
    for (const news of journal.takeNews()) {
      mailboxes.postNews(news, this.open)
      if ('audience' in news) audienceSize += news.audience.length
    }
    this.open.work += 1 + journal.work - audienceSize
    return 1 + journal.work
  }

  /** A fault in one step costs that step alone. */
  private guard(step: () => Outcome | undefined): Outcome | undefined {
    try {
      return step()
    } catch (fault) {
      this.context.machine.rollBackStep()
      this.context.report(fault)
      return INTERNAL_FAULT
    }
  }

  private async store(batch: Batch, writes: Writes, startMs: number): Promise<void> {
    const { context } = this
    const failure = await this.write(writes).then(
      () => undefined,
      (cause: unknown) => ({ cause }),
    )
    this.flush = undefined
    const durationMs = context.now().uptimeMs - startMs
    if (failure?.cause instanceof StorageLost)
      return context.onCommit(durationMs, false, failure.cause)
    if (failure === undefined) {
      context.machine.finish()
      batch.lift()
    } else {
      this.salvage(batch, failure.cause)
    }
    context.onCommit(durationMs, failure === undefined)
  }

  /** Async, so that a storage that throws at once fails like any other. */
  private async write(writes: Writes): Promise<void> {
    await this.context.storage.commit(writes)
  }

  /** Undoes a failed batch and the open one, but still serves their reads and renewals. */
  private salvage(failed: Batch, cause: unknown): void {
    const { machine } = this.context
    const message = `The store could not save a change, so it was not applied: ${messageOf(cause)}.${hasCode(cause, 'STORAGE_FAILED') ? '' : ' Check its disk.'}`
    const failure = { code: 'STORAGE_FAILED', message } as const
    const time = this.context.now()
    const batches = [failed, this.open]
    this.open = new Batch()
    this.upkeepPausedUntilMs = time.uptimeMs + UPKEEP_RETRY_MS
    machine.rollBack()
    for (const job of batches.flatMap(({ jobs }) => jobs)) {
      machine.begin(time)
      if (job.request === undefined) machine.disconnect(job.peer)
      else
        job.outcome = this.guard(() => machine.applyWithoutWriting(job.peer, job.request, failure))
    }
    machine.seal()
    for (const batch of batches) {
      for (const job of batch.unfinished) job.failure = failure
      batch.isUndone = true
      this.liftOnceConfirmed(batch)
    }
    this.context.report(new LeaseholdError('STORAGE_FAILED', message, { cause }))
  }

  private liftOnceConfirmed(batch: Batch): void {
    this.context.confirmations.barrier().whenLifted(() => batch.lift())
  }
}
