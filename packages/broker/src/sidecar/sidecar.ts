import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  invalidArgument,
  LeaseholdError,
  messageOf,
  systemRuntime,
  type HelloResult,
} from '@leasehold/protocol'
import type { Endpoint } from '@leasehold/store'
import type { IClientOptions } from 'mqtt'
import { Admission, PROBE_REQUESTS } from './admission.ts'
import { Audience } from './audience.ts'
import { BrokerLink, linkOptions } from './broker-link.ts'
import { Conversations, REQUEST_PREFIX } from './conversations.ts'
import { NoteAccess } from './note-access.ts'
import { SharedLink } from './shared-link.ts'
import { Tenure, type TenureOptions } from './tenure.ts'

const SCHEMES = ['mqtt:', 'mqtts:', 'ws:', 'wss:', 'tcp:', 'tls:', 'ssl:']
const REDIAL_MS = 200
/** How long a closing sidecar waits for the broker to take its last messages. */
const FINISH_SENDING_MS = 2000

export interface SidecarSettings extends TenureOptions {
  readonly url: string
  /** The login and the TLS settings. */
  readonly mqtt: IClientOptions | undefined
  readonly report: (level: 'info' | 'warn', message: string) => void
  readonly onError: (error: Error) => void
}

/** Checks a broker's URL, and returns it without its credentials, path or query. */
export function brokerAddress(url: unknown): string {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined
  if (parsed && SCHEMES.includes(parsed.protocol) && parsed.hostname !== '') {
    return `${parsed.protocol}//${parsed.host}`
  }
  throw invalidArgument(
    'A sidecar needs one broker URL like mqtt://host:1883, with mqtt, mqtts, ws or wss as its scheme.',
  )
}

/** Serves a store as an ordinary client of a broker, over one connection after another. */
export class Sidecar {
  private readonly address: string
  private readonly sharedLink: SharedLink
  private readonly conversations: Conversations
  private readonly audience: Audience
  private readonly noteAccess: NoteAccess
  private readonly stopping = new AbortController()
  private link: BrokerLink | undefined
  /** The link, once it has been admitted. No message of the store's leaves on any other. */
  private serving: BrokerLink | undefined
  private hasServed = false
  private protocolVersion: 4 | 5 = 5
  private lastWarning = ''

  constructor(
    private readonly store: Endpoint,
    private readonly settings: SidecarSettings,
  ) {
    this.address = brokerAddress(settings.url)
    this.audience = new Audience((...message) => this.serving?.publish(...message), systemRuntime)
    this.noteAccess = new NoteAccess(this.audience, (message) => settings.report('warn', message))
    this.sharedLink = new SharedLink((topic, payload, done) => {
      if (this.serving === undefined) return done()
      this.serving.publish(topic, payload)
      this.serving.whenRoom(done)
    }, settings.onError)
    this.conversations = new Conversations(
      store,
      this.sharedLink,
      (clientId, encoding, command) => this.audience.heard(clientId, encoding, command),
      systemRuntime,
    )
  }

  get isServing(): boolean {
    return this.serving !== undefined
  }

  /** Resolves after `close`. Rejects if it must not go on. `onServing` is given the store's id. */
  async run(onServing: (storeId: string) => void): Promise<void> {
    const { signal } = this.stopping
    // Imported here so that a store inside its broker loads no MQTT client.
    const { default: mqtt } = await import('mqtt')
    const { store } = await greet(this.store)
    // Not the store's run, which all the sidecars of a cluster share.
    const tenure = new Tenure({ store, run: randomUUID() }, this.settings, systemRuntime)

    while (!signal.aborted) {
      const options = { ...this.settings.mqtt, ...linkOptions(this.protocolVersion) }
      const link = new BrokerLink(mqtt.connect(this.settings.url, options), this.address)
      this.link = link
      const admission = new Admission(link, tenure)
      const reason = await this.serve(link, admission, () => onServing(store))
      if (signal.aborted) return
      this.judge(link, reason)
      const delayMs = REDIAL_MS + (admission.isWaiting ? tenure.makeWayMs() : 0)
      await sleep(delayMs, undefined, { signal }).catch(() => undefined)
    }
  }

  async close(): Promise<void> {
    this.stopping.abort()
    const timeIsUp = sleep(FINISH_SENDING_MS, undefined, { ref: false })
    await Promise.race([this.sharedLink.rota.emptied(), timeIsUp])
    await this.link?.close()
    this.conversations.close()
    this.audience.close()
  }

  /** Resolves with the reason why the link ended. */
  private async serve(
    link: BrokerLink,
    admission: Admission,
    onServing: () => void,
  ): Promise<LeaseholdError> {
    const { report } = this.settings
    try {
      await admission.pass((silenceMs) =>
        report('info', `Waiting ${silenceMs / 1000} s, in case another store has granted leases.`),
      )
    } catch (error) {
      if (error instanceof LeaseholdError) return link.end(error)
      return link.end(new LeaseholdError('UNAVAILABLE', messageOf(error), { cause: error }))
    }
    link.on('message', (topic, payload, isRetained) => {
      if (!isRetained) this.receive(topic, payload)
    })
    this.serving = link
    if (this.hasServed) report('info', `Serving on ${this.address} again.`)
    this.hasServed = true
    this.lastWarning = ''
    this.audience.linked()
    // Ends with the link, whose reason is reported below.
    this.noteAccess.open(link).catch(() => undefined)
    onServing()
    const reason = await link.ended
    this.serving = undefined
    return reason
  }

  private receive(topic: string, payload: Buffer): void {
    if (!topic.startsWith(REQUEST_PREFIX) || topic === PROBE_REQUESTS) return
    if (this.stopping.signal.aborted) return
    try {
      this.conversations.receive(topic, payload)
    } catch (error) {
      this.settings.onError(error as Error)
    }
  }

  /** Throws unless another connection may do better. */
  private judge(link: BrokerLink, reason: LeaseholdError): void {
    if (link.isWrongVersion && this.protocolVersion === 5) {
      this.protocolVersion = 4
      return
    }
    if (reason.code === 'LEASE_HELD') throw reason
    // Later on, a refusal may only mean that a restarted broker has yet to load its users.
    if (reason.code === 'NOT_AUTHORIZED' && !this.hasServed) throw reason
    if (reason.message === this.lastWarning) return
    this.lastWarning = reason.message
    this.settings.report('warn', `${reason.message} Trying again.`)
  }
}

function greet(store: Endpoint): Promise<HelloResult> {
  return new Promise((resolve, reject) => {
    store.submit(
      {
        clientId: 'sidecar',
        send(message) {
          if ('event' in message) return
          if (message.ok) resolve(message.result as HelloResult)
          else reject(new LeaseholdError(message.error.code, message.error.message))
        },
      },
      { command: { op: 'hello' } },
    )
  })
}
