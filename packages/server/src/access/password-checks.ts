import { createHmac, randomBytes } from 'node:crypto'
import { DECOY_HASH, redeemPassword } from './passwords.ts'
import { SCRYPT_THREADS } from './scrypt.ts'

/** A password that is right gives its ticket. `busy`: it was not checked. */
export type Verdict = { ticket: string } | 'wrong' | 'busy'

/** Who is waiting for a verdict. */
export interface Asker {
  /** Addresses take turns at having passwords checked. */
  address?: string
  /** Aborts when the connection has gone. */
  signal?: AbortSignal
}

/** One login that waits or is being checked. Those who show the same login share it. */
interface Check {
  readonly address: string
  readonly verdict: Promise<Verdict>
  askerCount: number
  run(): Promise<void>
  drop(): void
}

const MAX_WAITING = 256
const MAX_WAITING_PER_ADDRESS = 32

/** The queue for scrypt. Addresses take turns, so a flood from one hardly delays another. */
export class PasswordChecks {
  private readonly secret = randomBytes(32)
  /** For each user, a keyed digest of the login that matched. A reconnect then costs nothing. */
  private readonly verified = new Map<string, { digest: string; ticket: string }>()
  /** By the digest of the login. */
  private readonly pending = new Map<string, Check>()
  /** By address, in the order of their turns. */
  private readonly queues = new Map<string, Set<Check>>()
  private runningCount = 0
  private isClosed = false

  constructor(
    private readonly redeem = redeemPassword,
    private readonly threads = SCRYPT_THREADS,
  ) {}

  /** Without a hash the password is wrong, and finding that out takes just as long. */
  check(
    name: string,
    password: string | Uint8Array,
    hash = DECOY_HASH,
    { address = '', signal }: Asker = {},
  ): Promise<Verdict> {
    // Nobody outside can compute a digest, so the time of comparing two gives nothing away.
    const digest = createHmac('sha256', this.secret)
      .update(JSON.stringify([name, hash]))
      .update(password)
      .digest('base64')
    const known = this.verified.get(name)
    if (known?.digest === digest) return Promise.resolve({ ticket: known.ticket })
    if (this.isClosed || signal?.aborted) return Promise.resolve('busy')

    let check = this.pending.get(digest)
    if (check === undefined) {
      if (this.isFull(address)) return Promise.resolve('busy')
      check = this.enqueue(digest, address, async () => {
        const ticket = await this.redeem(password, hash)
        if (ticket === undefined) return 'wrong'
        this.verified.set(name, { digest, ticket })
        return { ticket }
      })
    }
    this.keepWhileWanted(check, signal)
    this.startNext()
    return check.verdict
  }

  /** Answers what is waiting with `busy`, so that a stopped server leaves no work behind. */
  close(): void {
    this.isClosed = true
    for (const check of this.pending.values()) if (this.dequeue(check)) check.drop()
  }

  private isFull(address: string): boolean {
    const waitingCount = this.queues.get(address)?.size ?? 0
    return waitingCount >= MAX_WAITING_PER_ADDRESS || this.pending.size >= MAX_WAITING
  }

  private enqueue(digest: string, address: string, decide: () => Promise<Verdict>): Check {
    let resolve: (verdict: Verdict) => void
    const settle = (verdict: Verdict): void => {
      this.pending.delete(digest)
      resolve(verdict)
    }
    const drop = (): void => settle('busy')
    const verdict = new Promise<Verdict>((given) => (resolve = given))
    const check = { address, verdict, askerCount: 0, run: () => decide().then(settle, drop), drop }
    this.pending.set(digest, check)
    this.queues.set(address, (this.queues.get(address) ?? new Set<Check>()).add(check))
    return check
  }

  /** A check that has begun runs on, so that its client's next attempt is recognised at once. */
  private keepWhileWanted(check: Check, signal: AbortSignal | undefined): void {
    check.askerCount++
    const leave = (): void => {
      if (--check.askerCount === 0 && this.dequeue(check)) check.drop()
    }
    signal?.addEventListener('abort', leave)
    void check.verdict.then(() => signal?.removeEventListener('abort', leave))
  }

  /** False if the check has begun. */
  private dequeue(check: Check): boolean {
    const queue = this.queues.get(check.address)
    if (!queue?.delete(check)) return false
    if (queue.size === 0) this.queues.delete(check.address)
    return true
  }

  private startNext(): void {
    const [queue] = this.queues.values()
    const [check] = queue ?? []
    if (check === undefined || this.runningCount >= this.threads) return
    this.dequeue(check)
    // The address comes round again after the others.
    if (this.queues.delete(check.address)) this.queues.set(check.address, queue!)
    this.runningCount++
    void check.run().then(() => {
      this.runningCount--
      this.startNext()
    })
  }
}
