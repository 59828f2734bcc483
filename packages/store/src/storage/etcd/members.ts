import { setTimeout as sleep } from 'node:timers/promises'
import { LeaseholdError, messageOf } from '@leasehold/protocol'
import type { Answer, AnswerOf, Method, RequestOf } from './api.ts'
import { primaryKey } from './layout.ts'
import { loadLibraries, Member, Refused, type EtcdAccess } from './member.ts'

/** How long a read waits for one member before it asks the next one too. */
const HEDGE_MS = 200
const READ_TIMEOUT_MS = 5000
const WRITE_TIMEOUT_MS = 30_000
const RETRY_MS = 50
/** A write counts as lost once etcd has answered this many reads, one after the other, since it left. */
const READS_TO_LOSE_A_WRITE = 5
const PAUSE_BETWEEN_READS_MS = 100

export interface ReadOptions {
  hedgeMs?: number
  timeoutMs?: number
}

/**
 * The members of an etcd cluster. A clock cannot tell a member that is gone from a disk that is slow,
 * so a read asks several members, and a write is sent again only when reads have overtaken it.
 * Both reject with `Refused`, or with `UNAVAILABLE` once every member has failed.
 */
export class Members {
  /** As of the latest answer that had a quorum behind it. */
  revision = 0
  private raftTerm = 0
  /** The one that answered last. */
  private current = 0

  private constructor(
    readonly all: readonly Member[],
    readonly addresses: string,
    /** Of the store's keys. */
    readonly prefix: string,
  ) {}

  static async open(access: EtcdAccess, prefix: string): Promise<Members> {
    const libraries = await loadLibraries()
    const all = access.endpoints.map((url) => new Member(new URL(url), access, libraries))
    return new Members(all, access.endpoints.join(', '), prefix)
  }

  /** For a call that costs etcd no flush. */
  read<M extends Method>(
    method: M,
    request: RequestOf<M>,
    options: ReadOptions = {},
  ): Promise<AnswerOf<M>> {
    const { hedgeMs = HEDGE_MS, timeoutMs = READ_TIMEOUT_MS } = options
    const { all, current: first } = this
    const failed = new Set<number>()
    let askedCount = 0
    let hedge: NodeJS.Timeout | undefined
    let isOver = false
    return new Promise<AnswerOf<M>>((resolve, reject) => {
      const ask = (index: number): void => {
        if (isOver) return
        all[index]!.call(method, request, timeoutMs).then(
          (answer) => void (isOver || resolve(this.note(index, method, answer))),
          (error: Error) => {
            if (isOver) return
            if (error instanceof Refused) return reject(error)
            const isNew = !failed.has(index)
            if (failed.add(index).size === all.length) return reject(this.unreachable(error))
            if (isNew) askNext()
            // It may only be between two leaders, while the member that is still asked is gone.
            setTimeout(ask, RETRY_MS, index)
          },
        )
      }
      const askNext = (): void => {
        clearTimeout(hedge)
        if (askedCount === all.length) return
        ask((first + askedCount++) % all.length)
        hedge = setTimeout(askNext, hedgeMs)
      }
      askNext()
    }).finally(() => {
      isOver = true
      clearTimeout(hedge)
    })
  }

  /** For a call that is safe to repeat. Unless it is refused for certain, a copy may apply later. */
  write<M extends Method>(method: M, request: RequestOf<M>): Promise<AnswerOf<M>> {
    let isOver = false
    let copies = 0
    let failures = 0
    return new Promise<AnswerOf<M>>((resolve, reject) => {
      const send = (): void => {
        const copy = ++copies
        const index = this.current
        const isLatest = (): boolean => copy === copies && !isOver
        this.all[index]!.call(method, request, WRITE_TIMEOUT_MS).then(
          (answer) => resolve(this.note(index, method, answer)),
          (error: Error) => {
            if (!isLatest()) return
            if (error instanceof Refused)
              return reject(Object.assign(new Refused(error.message), { mayYetApply: copy > 1 }))
            if (this.current === index) this.current = (index + 1) % this.all.length
            if (++failures === this.all.length) reject(this.unreachable(error))
            else send()
          },
        )
        const readCount = READS_TO_LOSE_A_WRITE * (copy - failures)
        this.awaitLoss(readCount, isLatest).then(() => void (isLatest() && send()), reject)
      }
      send()
    }).finally(() => (isOver = true))
  }

  /** Rejects with the error that a user should see. */
  async explain<T>(call: Promise<T>): Promise<T> {
    try {
      return await call
    } catch (cause) {
      if (!(cause instanceof Refused)) throw cause
      throw new LeaseholdError(
        'STORAGE_FAILED',
        `etcd at ${this.addresses} refused: ${cause.message}`,
        { cause },
      )
    }
  }

  close(): void {
    for (const member of this.all) member.close()
  }

  /** A slow flush delays reads as well, so it never looks like a loss. A change of leader does. */
  private async awaitLoss(readCount: number, isWanted: () => boolean): Promise<void> {
    const { raftTerm } = this
    const range = { key: primaryKey(this.prefix), keys_only: true }
    for (let left = readCount; left > 0 && this.raftTerm === raftTerm; left--) {
      await sleep(PAUSE_BETWEEN_READS_MS, undefined, { ref: false })
      if (!isWanted()) return
      await this.read('KV/Range', range).catch((error: unknown) => {
        // The write itself will be refused, or else may apply.
        if (!(error instanceof Refused)) throw error
      })
    }
  }

  private note<A extends Answer>(index: number, method: Method, answer: A): A {
    // Other answers need no quorum, so they do not show that the member has one.
    if (method !== 'KV/Txn' && method !== 'KV/Range') return answer
    this.current = index
    this.revision = Number(answer.header!.revision)
    this.raftTerm = Number(answer.header!.raft_term)
    return answer
  }

  private unreachable(cause: Error): LeaseholdError {
    const message = `etcd at ${this.addresses} has no quorum or cannot be reached: ${messageOf(cause)}`
    return new LeaseholdError('UNAVAILABLE', message, { cause })
  }
}
