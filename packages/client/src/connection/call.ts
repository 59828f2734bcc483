import {
  isMutation,
  LeaseholdError,
  type Bytes,
  type Command,
  type HelloResult,
  type ResultOf,
  type WireError,
} from '@leasehold/protocol'
import type { Cancel } from '../time/alarms.ts'

/** One request, from its creation through every copy sent to its outcome. */
export class Call<C extends Command = Command> {
  readonly result: Promise<ResultOf<C>>
  resolve!: (result: ResultOf<C>) => void
  reject!: (reason: unknown) => void

  copiesSent = 0
  /** When the first copy left. Any reply may be to that one. */
  firstSentMs = Infinity
  /** Counts all that its client has sent, up to the last copy. Infinity once that is turned away. */
  lastCopyNumber = 0
  /** Where the last copy went. */
  sentTo: HelloResult | undefined
  seq: number | undefined
  patienceMs: number | undefined
  /** Why the store last turned a copy away without deciding. */
  deferral: WireError | undefined

  cancelResend: Cancel | undefined
  cancelTimeout: Cancel | undefined
  stopListening: Cancel | undefined

  constructor(
    readonly id: string,
    readonly order: number,
    readonly command: C,
    public resendMs: number,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve
      this.reject = reject
    })
  }

  /** Of what can be large in it. */
  get bytes(): number {
    const { value, ifValue, data } = this.command as {
      value?: Bytes
      ifValue?: Bytes
      data?: Bytes
    }
    return (value?.length ?? 0) + (ifValue?.length ?? 0) + (data?.length ?? 0)
  }

  get mayHaveApplied(): boolean {
    return this.copiesSent > 0 && isMutation(this.command)
  }

  /** The error for giving up now. Only what never left is certain not to be applied. */
  giveUpError(
    why: string,
    codeIfHarmless: 'UNAVAILABLE' | 'CLOSED' | 'LIMIT_EXCEEDED',
  ): LeaseholdError {
    const cause = this.deferral && new LeaseholdError(this.deferral.code, this.deferral.message)
    const detail = cause ? ` The store last said: ${cause.message}` : ''
    const { op } = this.command
    if (this.mayHaveApplied) {
      const message = `${why}, so this ${op} may or may not have been applied. Read the key to find out.${detail}`
      return new LeaseholdError('OUTCOME_UNKNOWN', message, { cause })
    }
    const message = `${why}. This ${op} changed nothing, and is safe to try again.${detail}`
    return new LeaseholdError(codeIfHarmless, message, { cause })
  }
}
