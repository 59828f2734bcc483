import {
  findIncumbent,
  isNeglected,
  type Incumbent,
  type Members,
  type Peer,
} from '@leasehold/store'
import type { Announcement } from './messages.ts'
import { pause, unlessAborted } from './pause.ts'
import { RemotePrimary } from './remote-primary.ts'
import type { Router } from './router.ts'
import type { Standby } from './standby.ts'
import type { Standing } from './standing.ts'

const BEAT_MS = 150
/** While the primary's port refuses. It has most likely stopped, and etcd is about to say so. */
const QUICK_BEAT_MS = 40
/** While the primary answers, etcd is asked on one beat in this many. */
const BEATS_PER_CHECK = 3
/** Beats in a row on which etcd has answered and the primary has not. */
const MAX_MISSED_BEATS = 5
/** A new primary lets nobody in until it hears of its win. After that it may take its time to load. */
const MAX_MISSED_FIRST_BEATS = 10
/** Sooner than TCP would try again after a cable is plugged back in. */
const REDIAL_MS = 250
/** A primary answers it only once etcd has confirmed its term. */
const HELLO = { id: 0, command: { op: 'hello' }, mayOvertake: true } as const

export interface FollowingContext {
  readonly members: Members
  readonly router: Router
  readonly standby: Standby
  readonly standing: Standing
  /** Whether anybody waits for this node to find a primary. */
  isWanted(): boolean
  onLinked(isLinked: boolean): void
  report(error: Error): void
}

/**
 * One node's time with one primary: keeps a link to it, and decides when to depose it. Its silence is
 * measured in answers from etcd, not in seconds, since it cannot answer while etcd does not.
 */
export class Following {
  private primary: RemotePrimary | undefined
  private readonly probe: Peer = { clientId: '', send: () => undefined }
  private dialCount = 0
  private dialledAtMs = -Infinity
  /** In this beat. */
  private hasHeard = false
  private hasEverHeard = false
  /** Aborts when the link closes, to cut the beat short. */
  private beat = new AbortController()
  private isOver = false

  constructor(
    private readonly context: FollowingContext,
    private readonly incumbent: Incumbent,
    private readonly announcement: Announcement,
  ) {}

  /** Resolves to true if this node should take over, and to false once the term or the node ends. */
  async run(stopping: AbortSignal): Promise<boolean> {
    try {
      return await this.watch(stopping)
    } finally {
      this.isOver = true
      const { primary } = this
      this.unlink(primary)
      const closed = primary?.link.close()
      // A silent primary would keep a takeover waiting.
      if (stopping.aborted) await closed
    }
  }

  private async watch(stopping: AbortSignal): Promise<boolean> {
    const { members, standby, standing } = this.context
    let missed: { count: number; revision: number } | undefined
    for (let beats = 1; !stopping.aborted; beats++) {
      this.hasHeard = false
      await this.ask()
      if (this.hasHeard) missed = undefined
      if (this.hasHeard && beats % BEATS_PER_CHECK !== 0) continue
      // The primary checks its own quorum on every request, so doubt here is no reason to leave it.
      const found = await unlessAborted(
        findIncumbent(members).catch(() => null),
        stopping,
      )
      if (found === null) continue
      if (found?.leaseId !== this.incumbent.leaseId) return false
      if (this.hasHeard) {
        missed = undefined
        continue
      }
      missed ??= { count: 0, revision: members.revision }
      if (++missed.count < MAX_MISSED_BEATS || !standby.isReadyAt(missed.revision)) continue
      const isOverdue =
        this.hasEverHeard || (!this.primary && missed.count >= MAX_MISSED_FIRST_BEATS)
      if ((isOverdue && standing.believesSilence(performance.now())) || (await this.isAbandoned()))
        return true
    }
    return false
  }

  /** Gives the primary one beat to show that it can answer. */
  private async ask(): Promise<void> {
    this.beat = new AbortController()
    const wasRefused = this.primary === undefined && this.dialCount === 0
    if (this.primary !== undefined) {
      this.primary.submit(this.probe, HELLO)
    } else if (wasRefused || performance.now() - this.dialledAtMs > REDIAL_MS) {
      void this.dial()
    }
    await pause(QUICK_BEAT_MS, this.beat.signal)
    if (this.primary !== undefined || this.dialCount > 0 || !this.hasEverHeard)
      await pause(BEAT_MS - QUICK_BEAT_MS, this.beat.signal)
  }

  /** By etcd's word it is gone, or has nobody to serve. */
  private async isAbandoned(): Promise<boolean> {
    const { members } = this.context
    return (
      this.context.isWanted() && isNeglected(members, this.incumbent.leaseId).catch(() => false)
    )
  }

  private async dial(): Promise<void> {
    const { router, standing } = this.context
    this.dialledAtMs = performance.now()
    this.dialCount++
    const primary = await RemotePrimary.connect(this.announcement, router.limits).catch(
      (error: Error) => {
        if (!this.isOver && this.primary === undefined) this.context.report(error)
      },
    )
    this.dialCount--
    if (!primary) return
    if (this.isOver || this.primary !== undefined) return primary.link.close()
    this.primary = primary
    primary.onAnswer = () => {
      if (!this.hasHeard && !this.isOver) standing.noteAnswer(performance.now())
      this.hasHeard = this.hasEverHeard = true
    }
    this.context.onLinked(true)
    router.attach(primary)
    primary.submit(this.probe, HELLO)
    await primary.link.closed
    this.unlink(primary)
    this.beat.abort()
  }

  private unlink(primary: RemotePrimary | undefined): void {
    if (primary === undefined || primary !== this.primary) return
    this.primary = undefined
    this.context.router.detach()
    this.context.onLinked(false)
  }
}
