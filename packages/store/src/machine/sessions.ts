import {
  DeadlineIndex,
  isAwaitedByLaterWrites,
  refusal,
  SESSION_IDLE_MS,
  type Command,
  type Outcome,
  type Sequence,
} from '@leasehold/protocol'
import { SESSION_PREFIX, type SessionRecord } from '../records.ts'
import type { Draft, Journal } from './journal.ts'

const CANCELLED = refusal('UNAVAILABLE', 'The request was cancelled before it arrived.')
const OUT_OF_TURN = refusal('UNAVAILABLE', 'An earlier write has not arrived yet.', 'later')
const OVERTAKEN = refusal('UNAVAILABLE', 'A later write has been applied, so this one never will.')
const FORGOTTEN = refusal('OUTCOME_UNKNOWN', 'This seq was acknowledged, so its result is gone.')

/** Changed in place, and turned into a record once for each batch. */
class Session implements Draft {
  /** The client is done with every `seq` below this. */
  ack = 0
  usedAtMs = 0
  /** The highest `seq` that has been decided. */
  lastSeq = 0
  readonly receipts = new Map<number, Outcome>()

  /** Never undone: that the client is done stays true if a commit fails. */
  acknowledge(ack: number): void {
    if (ack - this.ack > this.receipts.size) {
      for (const seq of this.receipts.keys()) if (seq < ack) this.receipts.delete(seq)
      this.ack = ack
    }
    while (this.ack < ack) this.receipts.delete(this.ack++)
  }

  record(seq: number, outcome: Outcome): void {
    this.receipts.set(seq, outcome)
    this.lastSeq = Math.max(this.lastSeq, seq)
  }

  toRecord(): SessionRecord {
    return { ack: this.ack, receipts: [...this.receipts], usedAtMs: this.usedAtMs }
  }
}

/**
 * The results of recent mutations, which make a repeated request harmless.
 *
 * A session is stored only from its first mutation, so the store must tell one that it has never
 * seen from one that it has forgotten. Ids therefore carry a generation, and forgetting a session
 * retires its generation: no late copy of an old request can start it afresh.
 */
export class Sessions {
  /** Never later than a session's end. `expire` finds out whether it has been used since. */
  readonly deadlines = new DeadlineIndex<string>()
  private readonly sessions = new Map<string, Session>()

  constructor(
    private readonly journal: Journal,
    private readonly storeId: string,
    public lapsedGeneration: number,
  ) {}

  get count(): number {
    return this.sessions.size
  }

  /** By what is on disk, where the generation is `storedGeneration`, so that hello need not wait. */
  resumeOrIssue(id: string | undefined, storedGeneration: number, randomId: () => string): string {
    const prefix = this.prefixAfter(storedGeneration)
    if (id === undefined) return prefix + randomId()
    const isKnown = this.isStored(id) || this.journal.isUnstored(SESSION_PREFIX + id)
    return isKnown || id.startsWith(prefix) ? id : prefix + randomId()
  }

  isStored(id: string): boolean {
    return this.sessions.has(id)
  }

  isValid(id: string): boolean {
    return this.isStored(id) || id.startsWith(this.prefixAfter(this.lapsedGeneration))
  }

  /** What to answer if this request has been seen before. */
  recall({ session, seq }: Sequence): Outcome | undefined {
    const known = this.sessions.get(session)
    return known && (seq < known.ack ? FORGOTTEN : known.receipts.get(seq))
  }

  /** What to answer if deciding this new request now would break the order of the client's calls. */
  checkOrder({ session, seq, ack, follows }: Sequence, op: Command['op']): Outcome | undefined {
    if (follows === undefined) return undefined
    const known = this.sessions.get(session)
    if (isAwaitedByLaterWrites(op) && seq < (known?.lastSeq ?? 0)) return OVERTAKEN
    const isDone = follows < Math.max(ack, known?.ack ?? 0) || known?.receipts.has(follows)
    return isDone ? undefined : OUT_OF_TURN
  }

  remember(sequence: Sequence, outcome: Outcome): void {
    const before = this.sessions.get(sequence.session)
    const lastSeq = before?.lastSeq ?? 0
    const session = this.rememberUnstored(sequence, outcome)
    this.journal.write(SESSION_PREFIX + sequence.session, session, () => {
      session.receipts.delete(sequence.seq)
      session.lastSeq = lastSeq
      if (before === undefined) this.unlink(sequence.session)
    })
  }

  /** For a failed commit. Memory is enough, because a copy is only good for the run it names. */
  rememberUnstored({ session: id, seq, ack }: Sequence, outcome: Outcome): Session {
    const session = this.sessions.get(id) ?? this.link(id, new Session())
    session.acknowledge(ack)
    session.record(seq, outcome)
    session.usedAtMs = this.journal.nowMs
    return session
  }

  /** Refuses an earlier request of the same session, should it still arrive. */
  cancel(sequence: Sequence, seq: number): void {
    if (seq < sequence.ack || seq >= sequence.seq) return
    const earlier = { session: sequence.session, seq, ack: sequence.ack }
    if (this.recall(earlier) === undefined) this.remember(earlier, CANCELLED)
  }

  /** Forgets a session whose deadline has come, unless it has been used since. */
  expire(id: string): void {
    const session = this.sessions.get(id)!
    const deadlineMs = session.usedAtMs + SESSION_IDLE_MS
    if (deadlineMs > this.journal.nowMs) return this.deadlines.set(id, deadlineMs)

    const lapsedBefore = this.lapsedGeneration
    this.unlink(id)
    this.lapsedGeneration = Math.max(lapsedBefore, Number(id.split('.')[1]))
    this.journal.write(SESSION_PREFIX + id, undefined, () => {
      this.link(id, session)
      this.lapsedGeneration = lapsedBefore
    })
  }

  /** Changes memory alone. */
  place(id: string, { ack, receipts, usedAtMs }: SessionRecord): void {
    const session = Object.assign(new Session(), { ack, usedAtMs })
    for (const [seq, outcome] of receipts) session.record(seq, outcome)
    this.link(id, session)
  }

  private prefixAfter(lapsedGeneration: number): string {
    return `${this.storeId}.${lapsedGeneration + 1}.`
  }

  private link(id: string, session: Session): Session {
    this.sessions.set(id, session)
    this.deadlines.set(id, (session.usedAtMs || this.journal.nowMs) + SESSION_IDLE_MS)
    return session
  }

  private unlink(id: string): void {
    this.sessions.delete(id)
    this.deadlines.delete(id)
  }
}
