import {
  isMutation,
  LeaseholdError,
  refusal,
  toByteString,
  type Command,
  type Granted,
  type HelloResult,
  type Outcome,
  type Request,
  type Sequence,
  type Stamp,
  type WireError,
} from '@leasehold/protocol'
import { META_KEY, type MetaRecord } from '../records.ts'
import type { Writes } from '../storage/storage.ts'
import { DetailedRefusal, stampAhead } from './detailed-refusal.ts'
import { execute } from './execute.ts'
import type { Peer } from './peer.ts'
import type { State } from './state.ts'
import { Unfinished } from './unfinished.ts'
import { Upkeep } from './upkeep.ts'

const RESTARTED = refusal('UNAVAILABLE', 'The store has restarted. Send hello.', 'after-hello')

export interface Time {
  readonly uptimeMs: number
  readonly wallMs: number
}

/**
 * The store as a synchronous state machine. It does no I/O and reads no clock.
 *
 * Each step starts with `begin`. `seal` closes a batch of steps and says what to store. Further
 * steps may follow while that is flushed. Then comes `finish`, or `rollBack` if it was not stored.
 */
export class Machine {
  readonly upkeep: Upkeep
  private readonly run: string
  private sealedMeta: MetaRecord | undefined
  private stampAtBegin: Stamp

  constructor(
    private readonly state: State,
    private readonly randomId: () => string,
  ) {
    this.run = randomId().slice(0, 12)
    this.upkeep = new Upkeep(state)
    this.stampAtBegin = state.clock.latest
  }

  begin(time: Time): void {
    const { journal, clock } = this.state
    journal.beginStep(time.uptimeMs)
    clock.setWallTime(time.wallMs)
    this.stampAtBegin = clock.latest
  }

  /** Answers a request that needs no write and shows only what is on disk. Else does nothing. */
  answerFromDisk(peer: Peer, request: Request): Outcome | undefined {
    const { command } = request
    if (command.op === 'hello') return this.decide(peer, request)
    if (command.op === 'get') {
      const isStored = this.state.reads.isStored(toByteString(command.key))
      return isStored ? this.decide(peer, request) : undefined
    }
    if (command.op !== 'renew' && command.op !== 'status') return undefined
    if (this.isForAnotherRun(request)) return RESTARTED
    const result = this.state.renewals.answerFromDisk(peer, command)
    return result && { ok: true, result }
  }

  /** Undefined if the step ended first. The request must then be applied again in a later one. */
  apply(peer: Peer, request: Request): Outcome | undefined {
    try {
      return this.decide(peer, request)
    } catch (error) {
      if (error instanceof Unfinished) return undefined
      throw error
    }
  }

  /** For when storage is failing: answers a request that needs no write, and refuses the rest. */
  applyWithoutWriting(peer: Peer, request: Request, error: WireError): Outcome {
    const { journal, sessions, receipts } = this.state
    const outcome = this.apply(peer, request)
    if (outcome !== undefined && !journal.hasStepWritten) return outcome

    this.rollBackStep()
    const failure: Outcome = { ok: false, error: { ...error, run: this.run } }
    const sequence = sequenceOf(request)
    if (sequence !== undefined) sessions.rememberUnstored(sequence, failure)
    if (request.once !== undefined) receipts.rememberUnstored(request.once, failure)
    return failure
  }

  disconnect(peer: Peer): void {
    this.state.watches.stopAll(peer)
    this.state.queue.disconnect(peer)
  }

  /** What must be flushed before this batch's messages may leave. */
  seal(): Writes | undefined {
    const { journal, clock, sessions, holdOff, meta } = this.state
    const writes = journal.seal()
    if (writes === undefined) return undefined
    this.sealedMeta = {
      format: meta.format,
      storeId: meta.storeId,
      stamp: clock.latest,
      uptimeMs: journal.nowMs,
      lapsedGeneration: sessions.lapsedGeneration,
      longestTtlMs: holdOff.longestTtlMs,
      holdOff: holdOff.record,
    }
    return writes.set(META_KEY, this.sealedMeta)
  }

  finish(): void {
    this.state.meta = this.sealedMeta!
    this.state.journal.finish()
  }

  /** Goes back to what is on disk, but for the renewals. */
  rollBack(): void {
    this.state.journal.rollBack()
    this.state.clock.resumeFrom(this.state.meta.stamp)
  }

  rollBackStep(): void {
    this.state.journal.rollBackStep()
    this.state.clock.resumeFrom(this.stampAtBegin)
  }

  private isForAnotherRun({ run, command }: Request): boolean {
    return run !== undefined && run !== this.run && command.op !== 'hello'
  }

  private decide(peer: Peer, request: Request): Outcome {
    const { command } = request
    if (this.isForAnotherRun(request)) return RESTARTED
    if (request.once !== undefined && isMutation(command)) {
      return this.decideOnce(peer, request, request.once)
    }
    const sequence = sequenceOf(request)
    if (sequence === undefined) return this.attempt(peer, request)

    const { sessions } = this.state
    const earlier =
      this.turnAway(sequence, command) ??
      sessions.recall(sequence) ??
      sessions.checkOrder(sequence, command.op)
    if (earlier !== undefined) return this.inThisRun(earlier)

    const outcome = this.attempt(peer, request)
    if (command.op === 'release' && command.cancels !== undefined) {
      sessions.cancel(sequence, command.cancels)
    }
    sessions.remember(sequence, receiptFor(outcome))
    return outcome
  }

  private decideOnce(peer: Peer, request: Request, once: NonNullable<Request['once']>): Outcome {
    const { receipts, limits } = this.state
    const earlier = receipts.recall(once)
    if (earlier !== undefined) return earlier
    // A full store still deletes, with results that the number of keys bounds, and still renews a
    // lock, which does no harm when repeated.
    const { command } = request
    const isFull = receipts.count >= limits.maxSessions
    if (isFull && command.op !== 'delete' && !this.isRenewal(command)) {
      const message = `The store has its limit of ${limits.maxSessions} recent results. Raise maxSessions.`
      return refusal('LIMIT_EXCEEDED', message)
    }
    const outcome = this.attempt(peer, request)
    if (!isFull || (outcome.ok && 'removed' in outcome.result)) receipts.remember(once, outcome)
    return outcome
  }

  private isRenewal(command: Command): boolean {
    if (command.op !== 'set' || !command.ifAbsentOrEqual) return false
    return this.state.entries.get(toByteString(command.key))?.expiresAtMs !== undefined
  }

  /** A failure's receipt can reach the disk with a later write. It then binds this run as well. */
  private inThisRun(outcome: Outcome): Outcome {
    if (outcome.ok || outcome.error.run === undefined) return outcome
    return { ok: false, error: { ...outcome.error, run: this.run } }
  }

  private turnAway({ session }: Sequence, { op }: Command): Outcome | undefined {
    const { sessions, limits } = this.state
    if (!sessions.isValid(session)) {
      return refusal('UNAVAILABLE', 'The session has lapsed. Send hello.', 'after-hello')
    }
    const isFull = sessions.count >= limits.maxSessions && !sessions.isStored(session)
    if (!isFull || op === 'release' || op === 'delete') return undefined
    const message = `The store has its limit of ${limits.maxSessions} sessions. Raise maxSessions.`
    return refusal('LIMIT_EXCEEDED', message, 'later')
  }

  private attempt(peer: Peer, { command, clock }: Request): Outcome {
    try {
      if (clock !== undefined && this.state.clock.isAhead(clock)) throw stampAhead('clock', clock)
      if (clock !== undefined && command.op === 'set') this.state.clock.observe(clock)
      if (command.op === 'hello') return { ok: true, result: this.hello(command.resume) }
      return { ok: true, result: execute(this.state, peer, command) }
    } catch (error) {
      if (error instanceof DetailedRefusal) return { ok: false, error: error.error }
      if (error instanceof LeaseholdError) return refusal(error.code, error.message)
      throw error
    }
  }

  private hello(resume: string | undefined): HelloResult {
    const { sessions, meta } = this.state
    const session = sessions.resumeOrIssue(resume, meta.lapsedGeneration, this.randomId)
    return { store: meta.storeId, run: this.run, session }
  }
}

function sequenceOf({ command, sequence }: Request): Sequence | undefined {
  return isMutation(command) ? sequence : undefined
}

/**
 * A receipt leaves out the value read with a grant: it may be large, and can be read again. Nor does
 * it name a holder, since a repeat may name another key than the one whose rights decide who sees it.
 */
function receiptFor(outcome: Outcome): Outcome {
  if (!outcome.ok && outcome.error.code === 'LEASE_HELD') {
    return { ok: false, error: { ...outcome.error, message: 'The key was held as a lease.' } }
  }
  if (!outcome.ok || (outcome.result as Granted).read === undefined) return outcome
  return { ok: true, result: { ...(outcome.result as Granted), read: undefined } }
}
