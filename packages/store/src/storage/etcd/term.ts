import { setTimeout as sleep } from 'node:timers/promises'
import { hasCode, messageOf } from '@leasehold/protocol'
import { StorageLost } from '../storage.ts'
import { foundBy, type Condition, type KeyValue, type Operation, type Transaction } from './api.ts'
import type { EtcdLease } from './etcd-lease.ts'
import { primaryKey } from './layout.ts'
import { Refused } from './member.ts'
import type { Members } from './members.ts'

const RETRY_MS = 50
const MAX_UNANSWERED_MS = 30_000

/** Who is primary, as they announced it. */
export interface Incumbent {
  readonly announcement: Buffer
  /** Tells one term from the next. */
  readonly leaseId: string
  /** When the term began. */
  readonly revision: string
}

export async function findIncumbent(members: Members): Promise<Incumbent | undefined> {
  const found = await members.explain(get(members, primaryKey(members.prefix)))
  return found && { announcement: found.value, leaseId: found.lease, revision: found.mod_revision }
}

/** Linearizable. Not a transaction, since some releases of etcd refuse even a read in one when full. */
async function get(members: Members, key: Buffer): Promise<KeyValue | undefined> {
  return (await members.read('KV/Range', { key })).kvs[0]
}

/**
 * One node's time as the primary of a store. Another may depose it at any moment. Safety rests on
 * `run` and `confirm`, which ask a quorum whether this term is still the current one.
 */
export class Term {
  /** Aborts, with a `StorageLost`, once this term can no longer be relied on. */
  readonly signal: AbortSignal
  private readonly controller = new AbortController()
  private readonly isCurrent: Condition[]
  private readonly onEnd = new Set<(loss: unknown) => void>()

  private constructor(
    readonly members: Members,
    readonly revision: string,
    private readonly lease: EtcdLease,
  ) {
    this.signal = this.controller.signal
    const key = primaryKey(members.prefix)
    this.isCurrent = [
      { key, target: 'MOD', result: 'EQUAL', mod_revision: revision },
      // An etcd that was emptied or restored gives out the same revisions again.
      { key, target: 'LEASE', result: 'EQUAL', lease: lease.id },
    ]
    const end = (): void => void this.end(lease.signal.reason as string)
    if (lease.signal.aborted) end()
    else lease.signal.addEventListener('abort', end)
  }

  /**
   * Begins a term if there is none, or in place of `deposed`. Undefined if there is another. The lease
   * is then the term's. If this rejects, revoke the lease, since a copy of the request may yet win.
   */
  static async win(
    members: Members,
    lease: EtcdLease,
    announcement: Buffer,
    deposed?: Incumbent,
  ): Promise<Term | undefined> {
    const key = primaryKey(members.prefix)
    // An absent key has revision 0.
    const mod_revision = Number(deposed?.revision ?? 0) + 1
    const answer = await members.explain(
      members.write('KV/Txn', {
        compare: [{ key, target: 'MOD', result: 'LESS', mod_revision }],
        success: [{ put: { key, value: announcement, lease: lease.id } }, { range: { key } }],
        failure: [{ range: { key } }],
      }),
    )
    // By its lease, because the copy that won may be one whose answer was lost.
    const winner = foundBy(answer).at(-1)![0]!
    return winner.lease === lease.id ? new Term(members, winner.mod_revision, lease) : undefined
  }

  /** Makes a change that is safe to repeat, if the term is current. Throws `Refused` or `StorageLost`. */
  async run(operation: Operation): Promise<Transaction> {
    const request = { compare: this.isCurrent, success: [operation] }
    const answer = await this.insist(() => this.members.write('KV/Txn', request))
    if (!answer.succeeded) throw this.end('another has taken over, or its etcd lease has ended')
    return answer
  }

  /** Resolves if a quorum says that this term was current at some time since the call. */
  async confirm(): Promise<void> {
    const key = primaryKey(this.members.prefix)
    const found = await this.insist(() => get(this.members, key)).catch((error: unknown) => {
      throw error instanceof Refused ? this.end(`etcd refused it (${error.message})`) : error
    })
    if (found?.mod_revision === this.revision && found.lease === this.lease.id) return
    throw this.end(found ? 'another has taken over' : 'its etcd lease has ended')
  }

  /** Whether the key is there, and no later term can have put it. */
  async has(key: string): Promise<boolean> {
    const found = await this.insist(() => get(this.members, Buffer.from(key)))
    await this.confirm()
    return found !== undefined
  }

  /** Returns the error that the term ended with. */
  end(why: string): StorageLost {
    this.controller.abort(new StorageLost(`This node is no longer the primary: ${why}.`))
    for (const reject of this.onEnd) reject(this.signal.reason)
    return this.signal.reason as StorageLost
  }

  /** Lets the next node take over now. */
  async resign(): Promise<void> {
    this.end('it has resigned')
    await this.lease.revoke()
  }

  /** Repeats a call while etcd cannot be reached, until the term ends. */
  async insist<T>(call: () => Promise<T>): Promise<T> {
    const giveUpAtMs = performance.now() + MAX_UNANSWERED_MS
    for (let isFirst = true; ; isFirst = false) {
      this.signal.throwIfAborted()
      try {
        return await this.unlessEnded(call())
      } catch (error) {
        this.signal.throwIfAborted()
        if (error instanceof Refused) error.mayYetApply ||= !isFirst
        if (!hasCode(error, 'UNAVAILABLE')) throw error
        // Its lease may still be renewed, and would keep every other node out.
        if (performance.now() > giveUpAtMs) this.end(`etcd fails its calls (${messageOf(error)})`)
        await sleep(RETRY_MS)
      }
    }
  }

  private unlessEnded<T>(call: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.onEnd.add(reject)
      void call.then(resolve, reject).finally(() => this.onEnd.delete(reject))
    })
  }
}
