import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { LeaseholdError } from '@leasehold/protocol'
import type { Limits } from '../../limits.ts'
import { compactHistory, MayNotCompact, NO_REVISION } from './history.ts'
import { MAKE_ROOM } from './member.ts'
import type { Members } from './members.ts'
import { Gauge, type Usage } from './usage.ts'

const MIB = 1024 * 1024
const DEFAULT_QUOTA_BYTES = 2048 * MIB
/** Of the quota. `Snapshots` needs 2.75 times the store, and etcd's file has gaps. */
const STORE_SHARE = 0.28
/** How full the store's share, or etcd's file, is when it is warned of. */
const STORE_WARNING_LEVEL = 0.8
const FILE_WARNING_LEVEL = 0.85
/** A warning is given again once the level has been below this share of the above. */
const RELIEF = 0.9
/** An alarm is disarmed below this level. */
const ROOMY_LEVEL = 0.95
const LOOK_EVERY_MS = 2000
const NO_SPACE_ALARM = 1

/**
 * Watches the room in etcd: fits the store to it, warns before it runs out, and lifts etcd's alarm
 * once there is some again. Every node does, since a full etcd can elect no primary. It never
 * defragments, because that stops a member for long enough to cost leases.
 */
export class Room {
  private readonly usages = new Map<Gauge, Usage>()
  private readonly warnedOf = new Set<'store' | 'file'>()
  private readonly stopping = new AbortController()
  private store: { bytes: number; keyAndValueBytes: number } | undefined
  private fitted: { limits: Limits; ceilingBytes: number } | undefined
  private compactedRevision = 0

  constructor(
    private readonly members: Members,
    private readonly compacts: boolean,
    private readonly onWarning: (warning: Error) => void,
  ) {
    setMaxListeners(0, this.stopping.signal)
    // Each by itself, so that a silent member holds up no other.
    for (const member of members.all) void this.watch(new Gauge(member))
    if (compacts) void this.checkLogin()
  }

  /** What commits may add during a snapshot before they have to keep in step with it. */
  get spareBytes(): number {
    return Math.min(this.quotaBytes ?? Infinity, DEFAULT_QUOTA_BYTES) / 64
  }

  /** Keeps a running store's `maxTotalBytes` down to what etcd has room for. */
  fit(limits: Limits): void {
    this.fitted = { limits, ceilingBytes: limits.maxTotalBytes }
    this.judgeStore()
  }

  /** `bytes` is the size of a snapshot. */
  noteStore(bytes: number, keyAndValueBytes: number): void {
    this.store = { bytes, keyAndValueBytes }
    this.judgeStore()
  }

  forgetStore(): void {
    this.store = this.fitted = undefined
  }

  close(): void {
    this.stopping.abort()
  }

  /** The smallest that a member has told. */
  private get quotaBytes(): number | undefined {
    const known = Array.from(this.usages.values()).flatMap(({ quotaBytes }) => quotaBytes ?? [])
    return known.length > 0 ? Math.min(...known) : undefined
  }

  /** etcd 3.6 lets only root compact. */
  private async checkLogin(): Promise<void> {
    do {
      try {
        return await compactHistory(this.members, NO_REVISION)
      } catch (error) {
        if (error instanceof MayNotCompact) return this.warn(error)
      }
    } while (await this.pause())
  }

  private async watch(gauge: Gauge): Promise<void> {
    do {
      try {
        const usage = await gauge.read(this.stopping.signal)
        this.usages.set(gauge, usage)
        this.judgeStore()
        this.judgeFiles()
        if (usage.hasAlarm) await this.recover(usage)
      } catch {
        // Requests report an etcd that is out of reach, or full and not ours to disarm.
      }
    } while (await this.pause())
  }

  private judgeStore(): void {
    const { store, fitted, quotaBytes } = this
    if (store === undefined || quotaBytes === undefined) return
    const shareBytes = quotaBytes * STORE_SHARE
    if (fitted !== undefined) {
      // Some is always left, since claims are held to the same limit.
      const left = Math.max(shareBytes - (store.bytes - store.keyAndValueBytes), shareBytes / 16)
      fitted.limits.maxTotalBytes = Math.min(fitted.ceilingBytes, Math.floor(left))
    }
    if (!this.isNews('store', store.bytes / shareBytes / STORE_WARNING_LEVEL)) return
    const message = `The store takes ${inMib(store.bytes)}, and etcd's quota of ${inMib(quotaBytes)} has room for a store of ${inMib(shareBytes)}. Delete keys, or raise etcd's --quota-backend-bytes.`
    this.warn(new LeaseholdError('LIMIT_EXCEEDED', message))
  }

  private judgeFiles(): void {
    const fullest = Array.from(this.usages.values()).reduce((one, other) =>
      levelOf(other) > levelOf(one) ? other : one,
    )
    if (!this.isNews('file', levelOf(fullest) / FILE_WARNING_LEVEL)) return
    const message = `etcd has used ${inMib(fullest.bytes)} of its quota of ${inMib(fullest.quotaBytes!)}, and refuses every write once it is full. ${MAKE_ROOM}.`
    this.warn(new LeaseholdError('LIMIT_EXCEEDED', message))
  }

  /** Compacts, so that a defragmentation finds something to free, and disarms this member's alarm. */
  private async recover(usage: Usage): Promise<void> {
    const { members } = this
    const { revision } = members
    if (this.compacts && revision !== this.compactedRevision) {
      this.compactedRevision = revision
      await compactHistory(members, revision)
    }
    if (usage.quotaBytes === undefined || levelOf(usage) >= ROOMY_LEVEL) return
    const own = { member_id: usage.memberId, alarm: NO_SPACE_ALARM }
    await members.write('Maintenance/Alarm', { action: 'DEACTIVATE', ...own })
  }

  /** True when `ratio` first reaches 1. */
  private isNews(subject: 'store' | 'file', ratio: number): boolean {
    if (ratio < RELIEF) this.warnedOf.delete(subject)
    if (ratio < 1 || this.warnedOf.has(subject)) return false
    this.warnedOf.add(subject)
    return true
  }

  private warn(warning: Error): void {
    try {
      if (!this.stopping.signal.aborted) this.onWarning(warning)
    } catch {
      // A failing listener must not fail the commit that led to the warning.
    }
  }

  /** False once it is closed. */
  private pause(): Promise<boolean> {
    return sleep(LOOK_EVERY_MS, true, { signal: this.stopping.signal }).catch(() => false)
  }
}

function levelOf({ bytes, quotaBytes = Infinity }: Usage): number {
  return bytes / quotaBytes
}

function inMib(bytes: number): string {
  return `${Number((bytes / MIB).toFixed(1))} MiB`
}
