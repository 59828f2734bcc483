import { hasCode, LeaseholdError } from '@leasehold/protocol'
import { EtcdLease, WarmCopy, type Members } from '@leasehold/store'
import { pause } from './pause.ts'

const CATCH_UP_EVERY_MS = 250
const FAULT_PAUSE_MS = 2000

/** Keeps ready what a takeover needs: a copy of the store, and an etcd lease. */
export class Standby {
  readonly copy: WarmCopy
  /** Whether the first load has ended, however it did. */
  hasLoaded = false
  /** Why the copy could not be brought up to date, the last time. */
  fault: Error | undefined
  /** Set while etcd cannot be reached. */
  outage: Error | undefined
  private lease: Promise<EtcdLease> | undefined
  private running: AbortController | undefined
  private wake = new AbortController()

  constructor(
    private readonly members: Members,
    private readonly report: (error: Error) => void,
  ) {
    this.copy = new WarmCopy(members)
  }

  start(): void {
    if (this.running === undefined) void this.run((this.running = new AbortController()).signal)
  }

  stop(): void {
    this.running?.abort()
    this.running = undefined
    this.wake.abort()
  }

  /** Whether the copy has all that etcd had at this revision. If not, it hurries. */
  isReadyAt(revision: number): boolean {
    const isReady = (this.copy.revision ?? -1) >= revision
    if (!isReady && this.fault === undefined) this.wake.abort()
    return isReady
  }

  /** It stays this standby's until `forgetLease`. */
  async getLease(): Promise<EtcdLease> {
    const granting = (this.lease ??= EtcdLease.grant(this.members))
    const lease = await granting.catch((error: unknown) => {
      if (this.lease === granting) this.forgetLease()
      throw error
    })
    if (!lease.signal.aborted) return lease
    if (this.lease === granting) this.forgetLease()
    return this.getLease()
  }

  forgetLease(): void {
    this.lease = undefined
  }

  /** Its lease holds no key, and runs out by itself. */
  close(): void {
    this.stop()
    this.lease?.then(
      (lease) => lease.abandon(),
      () => undefined,
    )
  }

  private async run(signal: AbortSignal): Promise<void> {
    const { copy, members } = this
    while (!signal.aborted) {
      this.wake = new AbortController()
      // A takeover that finds none asks again, and reports why.
      this.getLease().catch(() => undefined)
      try {
        if (copy.revision !== members.revision) await copy.catchUp()
        this.fault = this.outage = undefined
        this.hasLoaded = true
      } catch (error) {
        if (signal.aborted) return
        if (hasCode(error, 'UNAVAILABLE')) this.outage = error
        else this.noteFault(error as Error)
      }
      await pause(this.fault ? FAULT_PAUSE_MS : CATCH_UP_EVERY_MS, this.wake.signal)
    }
  }

  private noteFault(cause: Error): void {
    const isNew = this.fault === undefined
    this.fault = hasCode(cause, 'STORAGE_FAILED')
      ? cause
      : new LeaseholdError('STORAGE_FAILED', `Cannot open the stored data: ${cause.message}.`, {
          cause,
        })
    this.hasLoaded = true
    if (isNew) this.report(this.fault)
  }
}
