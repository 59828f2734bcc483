import { StorageLost, type Storage, type WarmCopy, type Writes } from '@leasehold/store'
import { DISK_FAILURE } from '../world/disk.ts'
import type { Host } from '../world/host.ts'
import type { World } from '../world/world.ts'
import type { Node } from './node.ts'
import { SharedLog } from './shared-log.ts'

/** Shorter than etcd's, so that a run has room for more terms. */
const LEASE_MS = 1000
const KEEP_ALIVE_EVERY_MS = 300
const RETRY_MS = 100

/** Stands for etcd: one disk, and a lease that says whose term it is. */
export class SharedStorage {
  /** The truth, which the nodes learn late. */
  term: Term | undefined
  /** Of a commit ending its term with no answer. It may still land, until the next term begins. */
  doubtChance = 0
  /** Of a request that needs no disk. */
  maxTripMs = 2
  private termCount = 0
  private cancelExpiry: (() => void) | undefined

  readonly log: SharedLog

  constructor(private readonly world: World) {
    this.log = new SharedLog(world)
  }

  /** Resolves to what `act` returned, once a request has reached the storage and its answer the node. */
  travel<T>(host: Host, act: () => T, flushMs = 0): Promise<T> {
    const { random, scheduler } = this.world
    const { maxTripMs } = this
    return new Promise((resolve) => {
      scheduler.after(flushMs + random.between(0.1, maxTripMs), () => {
        const result = act()
        const answer = (): void => host.run(() => resolve(result))
        if (random.chance(0.2)) scheduler.after(random.between(0, maxTripMs), answer)
        else answer()
      })
    })
  }

  /** In place of the present term, if there is one. */
  begin(node: Node): Term {
    if (this.term) this.revoke(this.term)
    const term = (this.term = new Term(++this.termCount, node, this, this.world))
    this.world.history.note(`term ${term.number} begins on ${node.name}`)
    this.renew(term)
    return term
  }

  renew(term: Term): void {
    this.cancelExpiry?.()
    this.cancelExpiry = this.world.scheduler.after(LEASE_MS, () => this.revoke(term))
  }

  revoke(term: Term): void {
    if (this.term !== term) return
    this.term = undefined
    this.world.history.add({ kind: 'crash' })
  }
}

/** One node's time as the primary, as that node sees it. */
export class Term {
  readonly host: Host
  /** Set once the node knows that the term is over. */
  loss: StorageLost | undefined
  /** While set, only a commit or a `confirm` can tell the node that it has been deposed. */
  isKeepAliveStalled = false
  readonly ended: Promise<void>
  private resolveEnded!: () => void

  constructor(
    readonly number: number,
    readonly node: Node,
    private readonly shared: SharedStorage,
    private readonly world: World,
  ) {
    this.host = node.host
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve))
    void this.keepAlive()
  }

  get isCurrent(): boolean {
    return this.shared.term === this
  }

  storageWith(copy: WarmCopy): Storage {
    return {
      load: () => Promise.reject(new Error('A primary starts from its warm copy.')),
      recover: async () => (await copy.take()).recovery,
      commit: (writes) => this.commit(writes),
      confirm: () => this.transact(() => undefined),
      close: () => this.resign(),
    }
  }

  private async commit(writes: Writes): Promise<void> {
    const { disk, random, scheduler } = this.world
    if (this.loss === undefined && random.chance(this.shared.doubtChance)) {
      const land = (): void => void (this.isCurrent && this.shared.log.append(writes))
      if (random.chance(0.7)) scheduler.after(2 ** random.between(-3, 5), land)
      throw this.end('the outcome of a commit is unknown')
    }
    const hasFailed = random.chance(disk.failureChance)
    const flushMs = disk.stallLeftMs + random.between(0, disk.maxCommitMs)
    await this.transact(() => void (hasFailed || this.shared.log.append(writes)), flushMs)
    if (hasFailed) throw new Error(DISK_FAILURE)
  }

  /** Acts only if the term is current when the request arrives. The answer can come after its end. */
  private async transact(act: () => void, flushMs = 0): Promise<void> {
    while (this.node.isCutOff && !this.loss) await this.host.sleep(RETRY_MS)
    if (this.loss) throw this.loss
    const arrive = (): boolean => {
      if (this.isCurrent) act()
      return this.isCurrent
    }
    const wasCurrent = await this.shared.travel(this.host, arrive, flushMs)
    if (!wasCurrent) throw this.end('its lease has ended')
  }

  private async resign(): Promise<void> {
    this.end('it has resigned')
    await this.host.sleep(this.world.random.between(0.1, 10))
    if (!this.node.isCutOff) this.shared.revoke(this)
  }

  private end(why: string): StorageLost {
    if (!this.loss) this.world.history.note(`${this.node.name} leaves term ${this.number}: ${why}`)
    this.resolveEnded()
    return (this.loss ??= new StorageLost(why))
  }

  private async keepAlive(): Promise<void> {
    let confirmedMs = this.host.runtime.monotonicMs()
    for (;;) {
      await this.host.sleep(KEEP_ALIVE_EVERY_MS)
      const nowMs = this.host.runtime.monotonicMs()
      if (this.loss) return
      if (this.isKeepAliveStalled) continue
      if (this.node.isCutOff) {
        if (nowMs - confirmedMs > 1.5 * LEASE_MS) this.end('it cannot reach the storage')
      } else if (this.isCurrent) {
        confirmedMs = nowMs
        this.shared.renew(this)
      } else {
        this.end('its lease has ended')
      }
    }
  }
}
