import { randomBytes, randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { hasCode, LeaseholdError, messageOf, systemRuntime } from '@leasehold/protocol'
import {
  EtcdStorage,
  findIncumbent,
  isEtcdFull,
  Members,
  revokeLease,
  Room,
  StorageLost,
  Store,
  Term,
  type Endpoint,
  type Incumbent,
  type Limits,
  type StoreOptions,
  type Totals,
} from '@leasehold/store'
import { FollowerListener } from './follower-listener.ts'
import { Following, type FollowingContext } from './following.ts'
import { decodeAnnouncement, encodeAnnouncement } from './messages.ts'
import type { ClusterSettings } from './options.ts'
import { pause, unlessAborted } from './pause.ts'
import { Router } from './router.ts'
import { Standby } from './standby.ts'
import { Standing } from './standing.ts'

export type Role = 'primary' | 'follower' | 'none'

export interface NodeOptions extends Omit<StoreOptions, 'storage' | 'runtime'> {
  limits: Limits
  /** Whether `maxTotalBytes` is only the default, which gives way to etcd's quota. */
  fitsQuota: boolean
  onError: (error: Error) => void
  roleChanged?: (role: Role) => void
}

const SEARCH_EVERY_MS = 20
const CONFIRM_EVERY_MS = 150
const FAULT_PAUSE_MS = 250
const START_TIMEOUT_MS = 10_000
const DRAIN_MS = 1000

/** One broker's part in a cluster: it is the primary, follows it, or is looking for one. */
export class ClusterNode {
  private readonly router: Router
  role: Role = 'none'
  /** The store, while this node is the primary. */
  private store: Store | undefined
  private readonly id = randomUUID()
  private readonly stopping = new AbortController()
  private readonly running: Promise<void>
  private fault: Error | undefined
  private hasServed = false
  private readonly standby: Standby
  private readonly room: Room
  private readonly standing = new Standing()
  private vacantSinceRevision: number | undefined
  /** The closing of earlier terms. */
  private leftovers = Promise.resolve()

  private constructor(
    private readonly settings: ClusterSettings,
    private readonly options: NodeOptions,
    private readonly members: Members,
    private readonly listener: FollowerListener,
  ) {
    this.router = new Router(options.limits, systemRuntime)
    this.router.refuse('This node has not found a primary yet.')
    this.standby = new Standby(members, (error) => this.report(error))
    this.room = new Room(members, settings.compact, options.onError)
    this.running = this.run()
  }

  /**
   * Resolves once the node can answer and take over, so that a rolling restart may go on to the next.
   * Rejects with the reason if it cannot answer for ten seconds.
   */
  static async start(settings: ClusterSettings, options: NodeOptions): Promise<ClusterNode> {
    const members = await Members.open(settings.access, settings.prefix)
    const listener = await FollowerListener.listen(settings.bindHost, settings.port)
    const node = new ClusterNode(settings, options, members, listener)
    const giveUpAtMs = performance.now() + START_TIMEOUT_MS
    while (!node.hasServed || !node.standby.hasLoaded) {
      const fault = node.hasServed ? node.standby.outage : node.fault
      // `Room` may be about to disarm the alarm of an etcd that was full.
      const mayPass = hasCode(fault, 'UNAVAILABLE') || isEtcdFull(fault)
      if (fault && (!mayPass || performance.now() > giveUpAtMs)) {
        await node.close()
        throw fault
      }
      await sleep(10)
    }
    return node
  }

  get endpoint(): Endpoint {
    return this.router
  }

  get isReady(): boolean {
    return this.role !== 'none'
  }

  get totals(): Totals | undefined {
    return this.store?.totals
  }

  /** Answers what is pending. A primary then hands over at once. */
  async close(): Promise<void> {
    const giveUpAtMs = performance.now() + DRAIN_MS
    while (this.router.pendingCount > 0 && performance.now() < giveUpAtMs) await sleep(5)
    this.stopping.abort()
    await this.running
    this.standby.close()
    this.room.close()
    await this.leftovers
    this.router.refuse('This node is stopping.')
    await this.listener.close()
    this.members.close()
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping
    while (!signal.aborted) {
      try {
        this.standby.start()
        await this.takePart()
      } catch (error) {
        this.router.refuse(messageOf(error))
        this.report(error as Error)
        await pause(hasCode(error, 'UNAVAILABLE') ? FAULT_PAUSE_MS : FAULT_PAUSE_MS * 8, signal)
      }
    }
  }

  /** Plays one role for as long as it lasts. */
  private async takePart(): Promise<void> {
    const { members } = this
    const { signal } = this.stopping
    const incumbent = await unlessAborted(findIncumbent(members), signal)
    if (incumbent === undefined) return this.fillVacancy()
    this.vacantSinceRevision = undefined
    const announcement = decodeAnnouncement(incumbent.announcement)
    if (announcement === undefined) {
      throw new LeaseholdError('UNAVAILABLE', 'A restore has the store. Wait for it to end.')
    }
    // A term of this node's own that it has given up must not keep the others waiting.
    if (announcement.nodeId === this.id) return revokeLease(members, incumbent.leaseId)
    const following = new Following(this.followingContext, incumbent, announcement)
    if (await following.run(signal)) await this.campaign(incumbent)
  }

  /** A node that is still loading leaves it to one that is not. */
  private async fillVacancy(): Promise<void> {
    const { signal } = this.stopping
    if (signal.aborted) return
    if (this.standby.isReadyAt((this.vacantSinceRevision ??= this.members.revision))) {
      this.vacantSinceRevision = undefined
      return this.campaign()
    }
    if (this.standby.fault) throw this.standby.fault
    // However long the store takes to load, an earlier fault is no reason to give up the start.
    if (!this.hasServed) this.fault = undefined
    await pause(SEARCH_EVERY_MS, signal)
  }

  private async campaign(deposed?: Incumbent): Promise<void> {
    const { settings, listener, options, standby, room } = this
    const secret = randomBytes(32)
    const address = { host: settings.host, port: listener.port }
    const announcement = { nodeId: this.id, ...address, secret: secret.toString('hex') }
    const lease = await standby.getLease()
    const term = await Term.win(
      this.members,
      lease,
      encodeAnnouncement(announcement),
      deposed,
    ).catch((error: unknown) => {
      standby.forgetLease()
      void lease.revoke()
      // It ran out while this process was frozen.
      if (!messageOf(error).includes('lease not found')) throw error
    })
    if (!term) return
    standby.stop()
    standby.forgetLease()
    // A primary that nobody uses lets even a wary node take over.
    const wonAtMs = systemRuntime.monotonicMs()
    const isLoading = (): boolean => this.store === undefined
    lease.isLax = () => !listener.hasFollowers && !this.router.isInUse(wonAtMs) && !isLoading()
    if (!this.hasServed) this.fault = undefined

    const onError = (error: unknown): void => this.report(error as Error)
    const storage = new EtcdStorage(
      term,
      { compact: settings.compact, onError, room },
      standby.copy,
    )
    const opening = Store.open({ ...options, storage })
    listener.open(
      secret,
      opening.catch(() => undefined),
    )
    try {
      await this.lead(await opening, term)
    } catch (error) {
      if (!(error instanceof StorageLost)) throw error
      this.report(error)
    } finally {
      if (!this.stopping.signal.aborted) storage.handBack()
      this.leftovers = Promise.all([this.leftovers, listener.shut()]).then(() => undefined)
    }
  }

  private async lead(store: Store, term: Term): Promise<void> {
    this.store = store
    if (this.options.fitsQuota) this.room.fit(store.limits)
    this.become('primary')
    this.router.attach(store)
    await this.keepConfirming(term, AbortSignal.any([term.signal, this.stopping.signal]))
    const loss = term.signal.reason as Error | undefined
    // A stopping store still answers what it has been given. A deposed one never will.
    const closed = store.close()
    if (loss === undefined) await closed
    else this.standing.noteDeposed(performance.now())
    this.router.detach()
    this.store = undefined
    this.room.forgetStore()
    this.become('none')
    // This node's clients are waiting for the next primary, which does not depend on that.
    this.leftovers = Promise.all([this.leftovers, closed]).then(() => undefined)
    if (loss !== undefined) throw loss
  }

  /** So that an idle primary, too, learns that it is deposed, and whether it was ailing. */
  private async keepConfirming(term: Term, over: AbortSignal): Promise<void> {
    this.standing.noteTermBegan(performance.now())
    while (await pause(CONFIRM_EVERY_MS, over)) {
      await unlessAborted(term.confirm(), over).catch(() => undefined)
      if (!over.aborted) this.standing.noteConfirmed(performance.now())
    }
  }

  private get followingContext(): FollowingContext {
    const { members, router, standby, standing } = this
    return {
      ...{ members, router, standby, standing },
      isWanted: () => !this.hasServed || router.isInUse(),
      onLinked: (isLinked) => this.become(isLinked ? 'follower' : 'none'),
      report: (error) => this.report(error),
    }
  }

  private become(role: Role): void {
    this.role = role
    if (role !== 'none') {
      this.hasServed = true
      this.fault = undefined
    }
    this.options.roleChanged?.(role)
  }

  /** A lasting fault is reported once. One at the start is thrown instead. */
  private report(error: Error): void {
    const isNew = error.message.split(':')[0] !== this.fault?.message.split(':')[0]
    this.fault = error
    try {
      if (isNew && this.hasServed) this.options.onError(error)
    } catch {
      // A failing listener must not stop the node, and there is nobody left to tell.
    }
  }
}
