import { LeaseholdError, type ErrorCode, type Stamp } from '@leasehold/protocol'
import type { Cancel } from '../time/alarms.ts'
import type { Scope } from '../time/scope.ts'
import type { Message } from './framing.ts'
import type { Answer } from './replies.ts'

export type Verb = 'GET' | 'SET' | 'DEL' | 'VDEL' | 'KEYNOTIFY'

export interface CallOptions {
  scope?: Scope
  /** Default: the client's `requestTimeoutMs`. */
  timeoutMs?: number
  /** The longest wait for a reply before another copy is sent. */
  resendMs?: number
  /** Gives up on a silent link after this long, if that is sooner than usual. */
  patienceMs?: number
  /** Does not queue behind the client's own backlog. */
  isUrgent?: boolean
  /** Marks the writes that take and free a lock, which need less order than the others. */
  purpose?: 'acquire' | 'release'
  /** Asked again if the store finds the token too old, in case there is a newer one. */
  fencingToken?: () => Stamp
  /** Called before each copy is sent. If it throws, the call ends. */
  checkStillWanted?: () => void
}

/** A store may refuse with these before it looks whether it has applied the request already. */
const REFUSALS_OF_ONE_COPY: ErrorCode[] = ['UNAVAILABLE', 'LIMIT_EXCEEDED', 'NOT_AUTHORIZED']

/** One request, from its creation through every copy sent to its outcome. */
export class AzureCall {
  readonly result: Promise<Answer>
  resolve!: (answer: Answer) => void
  reject!: (reason: unknown) => void
  copiesSent = 0
  firstSentMs = Infinity
  deadlineMs = Infinity
  /** No more copies are sent, but a reply still counts. */
  isMuted = false
  cancelResend: Cancel | undefined
  cancelTimeout: Cancel | undefined
  stopListening: Cancel | undefined

  constructor(
    readonly verb: Verb,
    public message: Message & { readonly id: string },
    /** Always finite, because a store forgets old requests. */
    readonly timeoutMs: number,
    readonly options: CallOptions,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve
      this.reject = reject
    })
  }

  get isWrite(): boolean {
    return this.verb !== 'GET' && this.verb !== 'KEYNOTIFY'
  }

  /** The error for a refused copy, which may say nothing of the other copies. */
  refusalError(refusal: LeaseholdError): LeaseholdError {
    const isRepeatedWrite = this.isWrite && this.copiesSent > 1
    if (!isRepeatedWrite || !REFUSALS_OF_ONE_COPY.includes(refusal.code)) return refusal
    const why = `One of several copies was refused with ${refusal.code}`
    return this.giveUpError(why, 'UNAVAILABLE', refusal)
  }

  /** The error for giving up now. Only what never left is certain not to be applied. */
  giveUpError(
    why: string,
    codeIfHarmless: 'UNAVAILABLE' | 'CLOSED',
    cause?: unknown,
  ): LeaseholdError {
    if (this.isWrite && this.copiesSent > 0) {
      const message = `${why}, so this ${this.verb} may or may not have been applied. Read the key to find out.`
      return new LeaseholdError('OUTCOME_UNKNOWN', message, { cause })
    }
    const message = `${why}. This ${this.verb} changed nothing, and is safe to try again.`
    return new LeaseholdError(codeIfHarmless, message, { cause })
  }
}
