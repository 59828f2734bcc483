import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import { text } from 'node:stream/consumers'
import type { Member } from './member.ts'

const TIMEOUT_MS = 5000
/** A quota changes only when its member restarts, and the metrics are long. */
const REREAD_METRICS_MS = 60_000

/** How full one member of etcd is. */
export interface Usage {
  readonly memberId: string
  readonly bytes: number
  /** Undefined if the member does not tell. */
  readonly quotaBytes: number | undefined
  /** Whether etcd refuses writes because some member ran out of room. */
  readonly hasAlarm: boolean
}

/** Reads a member's `Usage`. */
export class Gauge {
  private metrics: { quota: number | undefined; readAtMs: number } | undefined

  constructor(readonly member: Member) {}

  async read(signal: AbortSignal): Promise<Usage> {
    const status = await this.member
      .call('Maintenance/Status', {}, TIMEOUT_MS)
      .catch((error: unknown) => {
        this.metrics = undefined
        throw error
      })
    const hasAlarm = status.errors.some((error) => error.includes('NOSPACE'))
    const quota = Number(status.quota) || (await this.quotaInMetrics(hasAlarm, signal))
    const quotaBytes = quota !== undefined && quota < 0 ? Infinity : quota
    return { memberId: status.header.member_id, bytes: Number(status.size), quotaBytes, hasAlarm }
  }

  /** Before 3.6, etcd tells its quota nowhere else. */
  private async quotaInMetrics(
    isUrgent: boolean,
    signal: AbortSignal,
  ): Promise<number | undefined> {
    const readAtMs = performance.now()
    if (isUrgent || !this.metrics || readAtMs - this.metrics.readAtMs > REREAD_METRICS_MS) {
      const page = await this.fetchMetrics(signal).catch(() => '')
      const quota = Number(/^etcd_server_quota_backend_bytes (\S+)$/m.exec(page)?.[1])
      this.metrics = { quota: quota || this.metrics?.quota, readAtMs }
    }
    return this.metrics.quota
  }

  private async fetchMetrics(signal: AbortSignal): Promise<string> {
    const { url, access } = this.member
    const { get } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'))
    const [ca, cert, key] = [access.ca, access.cert, access.key].map((pem) =>
      pem ? Buffer.from(pem) : undefined,
    )
    // Not the global agent, which may go through a proxy.
    const request = get(new URL('/metrics', url), { agent: false, ca, cert, key, signal })
    const timer = setTimeout(() => request.destroy(new Error('no answer')), TIMEOUT_MS)
    try {
      // An error after the response has begun also ends the response.
      request.on('error', () => undefined)
      const [response] = (await once(request, 'response')) as [IncomingMessage]
      return await text(response)
    } finally {
      clearTimeout(timer)
    }
  }
}
