import {
  isUrgent,
  refusal,
  type Request,
  type Runtime,
  type StoreMessage,
} from '@leasehold/protocol'
import { Machine, type Time } from '../machine/machine.ts'
import type { Peer } from '../machine/peer.ts'
import type { State } from '../machine/state.ts'
import type { Observer } from '../observer.ts'
import type { Storage, StorageLost } from '../storage/storage.ts'
import { Batches } from './batches.ts'
import { Confirmations } from './confirmations.ts'
import { Inboxes } from './inboxes.ts'
import { claimEndedBy, claimRenewedBy, type Job, type RequestJob } from './job.ts'
import { Mailboxes } from './mailboxes.ts'
import { SYSTEM_PACING, Turn, type Pacing } from './turn.ts'

export interface LoopOptions {
  storage: Storage
  /** Told of failed commits and internal faults. The store carries on after both. */
  onError?: (error: Error) => void
  observer?: Observer
  pacing?: Pacing
}

const INBOX_FULL = refusal(
  'LIMIT_EXCEEDED',
  'This client has too many requests that wait for the store. Wait for replies.',
  'later',
)
/** Longer backlogs of changes become a gap when the store stops, so that it stops soon. */
const MAX_EVENTS_AT_STOP = 4096

/**
 * Runs the machine: applies requests as they arrive, commits them in batches, and sends each message
 * once what it shows is on disk. A renewal needs no commit, and so passes every queue in here.
 */
export class Loop {
  /** Set once another store may have taken over. From then on this one says nothing at all. */
  loss: StorageLost | undefined
  private readonly machine: Machine
  private readonly inboxes = new Inboxes()
  private readonly batches: Batches
  private readonly confirmations: Confirmations
  private readonly mailboxes: Mailboxes
  private readonly turn: Turn
  private readonly monotonicToUptimeMs: number
  /** More than one connection may have in flight. Only a client that keeps reconnecting gets there. */
  private readonly maxInboxWeight: number
  private timer: { atMs: number; cancel: () => void } | undefined
  private isAwake = false
  private isStopping = false
  private onIdle: (() => void) | undefined

  constructor(
    private readonly state: State,
    private readonly runtime: Runtime,
    private readonly options: LoopOptions,
  ) {
    const { storage, observer, pacing = SYSTEM_PACING } = options
    const { journal, meta, limits } = state
    if (observer)
      journal.onGrantChange = (change) => this.guard(() => observer.grantChanged(change))
    this.monotonicToUptimeMs = meta.uptimeMs - runtime.monotonicMs()
    this.maxInboxWeight = 32 * 1024 + 16 * limits.maxRequestsInFlightPerClient
    this.machine = new Machine(state, () => runtime.randomId())
    this.turn = new Turn(pacing, () => this.work())
    this.confirmations = new Confirmations(storage, (loss) => this.work(loss))
    this.mailboxes = new Mailboxes({
      reply: (job) => this.reply(job),
      send: (peer, message) => this.send(peer, message),
    })
    const { machine, confirmations, mailboxes } = this
    this.batches = new Batches(
      {
        ...{ machine, journal, storage, confirmations, mailboxes },
        now: () => this.now(),
        report: (error) => this.report(error),
        onCommit: (durationMs, hasSucceeded, loss) => {
          if (observer) this.guard(() => observer.committed(durationMs, hasSucceeded))
          this.work(loss)
        },
      },
      pacing.batchWork,
    )
  }

  get uptimeMs(): number {
    return this.runtime.monotonicMs() + this.monotonicToUptimeMs
  }

  get commitWaitMs(): number {
    const { flush } = this.batches
    return flush === undefined ? 0 : this.uptimeMs - flush.startMs
  }

  start(): void {
    this.work()
  }

  submit(peer: Peer, request: Request): void {
    const time = this.now()
    const job = {
      peer,
      request,
      arrivedAtMs: time.uptimeMs,
      outcome: undefined,
      keptClaim: undefined,
    }
    this.machine.begin(time)
    this.wake()
    if (this.answerFromDisk(job)) return
    if (this.inboxes.weightOf(peer) > this.maxInboxWeight) {
      return this.send(peer, { id: request.id, ...INBOX_FULL })
    }
    this.keepClaimOf(job)
    this.admit(job)
  }

  disconnect(peer: Peer): void {
    this.state.claims.noteLeaving(peer)
    this.mailboxes.dropChangesFor(peer)
    this.wake()
    this.admit({ peer })
  }

  /** Resolves once all that was submitted is answered, and the uptime saved. */
  async stop(): Promise<void> {
    this.isStopping = true
    this.timer?.cancel()
    await this.idle()
    if (!this.loss) this.batches.runUpkeep(true)
    await this.idle()
    await this.batches.flush?.ended
  }

  private idle(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve
      this.work()
    })
  }

  /** False if the request needs a commit, or must follow its client's earlier ones. */
  private answerFromDisk(job: RequestJob): boolean {
    const { peer, request } = job
    const overtakes = request.mayOvertake === true && isUrgent(request.command)
    if (overtakes ? this.inboxes.willEnd(peer, request.command) : this.inboxes.has(peer))
      return false
    job.outcome = this.guard(() => this.machine.answerFromDisk(peer, request))
    if (job.outcome === undefined) return false
    const barrier = this.confirmations.barrier()
    if (overtakes && barrier.isLifted) {
      this.reply(job)
      return true
    }
    this.keepClaimOf(job)
    if (overtakes) barrier.whenLifted(() => this.reply(job))
    else this.mailboxes.postReply(job, barrier)
    return true
  }

  private admit(job: Job): void {
    if (!this.inboxes.isEmpty && this.inboxes.has(job.peer)) return this.postpone(job)
    this.runUpkeep()
    if (!this.canApply || !this.apply(job)) this.postpone(job)
  }

  private postpone(job: Job): void {
    this.inboxes.add(job)
    if (job.request === undefined) return
    const id = claimEndedBy(job.request.command)
    if (id !== undefined) job.endingClaim = this.state.renewals.keep(job.peer, id)
  }

  private get canApply(): boolean {
    return this.turn.requests > 0 && this.batches.hasRoom
  }

  private apply(job: Job): boolean {
    this.turn.requests -= this.batches.apply(job)
    if (job.request === undefined) return true
    // An acquire has only now made its claim.
    this.keepClaimOf(job)
    if (job.outcome === undefined) return false
    if (job.endingClaim !== undefined) this.state.renewals.letGo(job.endingClaim, 0)
    return true
  }

  private keepClaimOf(job: RequestJob): void {
    const id = claimRenewedBy(job.request.command)
    if (id !== undefined) job.keptClaim ??= this.state.renewals.keep(job.peer, id)
  }

  /** In a microtask, so that the other requests in the same network chunk join the batch. */
  private wake(): void {
    if (this.isAwake) return
    this.isAwake = true
    void Promise.resolve().then(() => {
      this.isAwake = false
      this.work()
    })
  }

  /** Does all that can be done in this turn, and arranges to be called when there is more. */
  private work(loss?: StorageLost): void {
    this.loss ??= loss
    if (this.loss) return this.onIdle?.()
    const { turn, inboxes, batches, mailboxes } = this
    // First too, since a full batch may have been waiting for the commit before it.
    if (!batches.hasRoom) batches.commit()
    this.runUpkeep()
    while (!inboxes.isEmpty && this.canApply) inboxes.serveNext((job) => this.apply(job))
    batches.commit()
    if (this.isStopping) mailboxes.shedBeyond(MAX_EVENTS_AT_STOP)
    while (mailboxes.canDeliver && turn.deliveries > 0) turn.deliveries -= mailboxes.deliverSome()

    const hasMoreToApply = batches.hasRoom && (!inboxes.isEmpty || this.isUpkeepDue)
    if (hasMoreToApply || mailboxes.canDeliver) turn.end()
    else if (batches.hasRoom) this.armTimer()
    const isIdle = inboxes.isEmpty && batches.isIdle && mailboxes.isEmpty
    if (isIdle && !this.confirmations.isAsking) this.onIdle?.()
  }

  private get isUpkeepDue(): boolean {
    return !this.isStopping && this.batches.nextUpkeepMs <= this.uptimeMs
  }

  private runUpkeep(): void {
    const { turn, batches } = this
    if (turn.upkeep > 0 && batches.hasRoom && this.isUpkeepDue) turn.upkeep -= batches.runUpkeep()
  }

  /** One timer serves every deadline. One that has become too early is left to fire idly. */
  private armTimer(): void {
    const atMs = this.batches.nextUpkeepMs
    if (this.isStopping || atMs >= (this.timer?.atMs ?? Infinity)) return
    this.timer?.cancel()
    const cancel = this.runtime.setTimer(atMs - this.uptimeMs, () => {
      this.timer = undefined
      this.work()
    })
    this.timer = { atMs, cancel }
  }

  private now(): Time {
    return { uptimeMs: this.uptimeMs, wallMs: this.runtime.wallMs() }
  }

  private reply({ peer, request: { id }, arrivedAtMs, outcome, keptClaim }: RequestJob): void {
    if (keptClaim !== undefined) {
      const time = this.now()
      this.machine.begin(time)
      this.state.renewals.letGo(keptClaim, time.uptimeMs - arrivedAtMs)
    }
    this.send(peer, outcome!.ok ? { id, ok: true, result: outcome!.result } : { id, ...outcome! })
  }

  private send(peer: Peer, message: StoreMessage): void {
    if (this.loss) return
    try {
      peer.send(message)
    } catch (error) {
      this.report(error)
    }
  }

  private guard<T>(action: () => T): T | undefined {
    try {
      return action()
    } catch (error) {
      this.report(error)
      return undefined
    }
  }

  private report(error: unknown): void {
    try {
      this.options.onError?.(error instanceof Error ? error : new Error(String(error)))
    } catch {
      // A failing listener must not stop the loop, and there is nobody left to tell.
    }
  }
}
