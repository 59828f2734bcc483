import { invalidArgument, LeaseholdError, messageOf, toExactText } from '@leasehold/protocol'
import type { IClientOptions, MqttClient, Packet } from 'mqtt'
import type { Link, LinkListener, Transport } from '../connection/link.ts'
import type { MqttLink } from '../connection/mqtt-link.ts'
import type { UrlTransport } from '../connection/url-transport.ts'
import type { Alarms, Cancel } from '../time/alarms.ts'
import { asBinary, type Message } from './framing.ts'

/** A Kubernetes service account token, or a function that returns the present one. */
export type SatToken =
  string | Uint8Array | (() => string | Uint8Array | Promise<string | Uint8Array>)

export interface SatSettings {
  readonly token: SatToken
  readonly refreshMs: number
  /** The caller's other CONNECT properties. */
  readonly properties: IClientOptions['properties']
}

const METHOD = 'K8S-SAT'
const REAUTHENTICATE = 0x19

/** Logs in with a token that is read at each dial, and again on the live link when it changes. */
export class SatTransport implements Transport<Message> {
  readonly clientId: string
  readonly addressCount: number
  readonly hasWill: boolean

  constructor(
    private readonly urls: UrlTransport<Message>,
    private readonly alarms: Alarms,
    private readonly settings: SatSettings,
  ) {
    if (typeof settings.token !== 'function') checkToken(settings.token)
    this.clientId = urls.clientId
    this.addressCount = urls.addressCount
    this.hasWill = urls.hasWill
  }

  dial(addressIndex: number, listener: LinkListener<Message>): Link<Message> {
    return new SatLink(this.urls, addressIndex, this.alarms, this.settings, listener)
  }
}

class SatLink implements Link<Message> {
  readonly address: string
  private link: MqttLink<Message> | undefined
  private token: string | undefined
  private cancelRefresh: Cancel | undefined
  private isClosed = false

  constructor(
    urls: UrlTransport<Message>,
    private readonly addressIndex: number,
    private readonly alarms: Alarms,
    private readonly settings: SatSettings,
    listener: LinkListener<Message>,
  ) {
    this.address = urls.addresses[addressIndex]!
    this.open(urls, listener).catch((error: LeaseholdError) => {
      if (!this.isClosed) listener.closed(error)
    })
  }

  get partialBytes(): number {
    return this.link?.partialBytes ?? 0
  }

  send(message: Message): void {
    this.link?.send(message)
  }

  async close(isPolite: boolean): Promise<void> {
    this.isClosed = true
    this.cancelRefresh?.()
    await this.link?.close(isPolite)
  }

  private async open(urls: UrlTransport<Message>, listener: LinkListener<Message>): Promise<void> {
    this.token = await readToken(this.settings.token)
    if (this.isClosed) return
    const properties = { ...this.settings.properties, ...credentials(this.token) }
    this.link = urls.dial(this.addressIndex, listener, { properties })
    if (typeof this.settings.token === 'function') this.refreshLater(this.link.mqtt)
  }

  private refreshLater(mqtt: MqttClient): void {
    this.cancelRefresh = this.alarms.after(this.settings.refreshMs, () => {
      this.refreshLater(mqtt)
      // The old token may be good for a while yet, and the next read may work.
      this.refresh(mqtt).catch(() => undefined)
    })
  }

  private async refresh(mqtt: MqttClient): Promise<void> {
    const token = await readToken(this.settings.token)
    if (this.isClosed || !mqtt.connected || token === this.token) return
    this.token = token
    // MQTT.js has no public way to start a re-authentication.
    const sender = mqtt as unknown as { _sendPacket(packet: Packet): void }
    sender._sendPacket({ cmd: 'auth', reasonCode: REAUTHENTICATE, properties: credentials(token) })
  }
}

function credentials(token: string): { authenticationMethod: string; authenticationData: Buffer } {
  return { authenticationMethod: METHOD, authenticationData: asBinary(token) }
}

async function readToken(source: SatToken): Promise<string> {
  try {
    return checkToken(typeof source === 'function' ? await source() : source)
  } catch (cause) {
    const message = `Cannot get a token from satToken: ${messageOf(cause)}`
    throw new LeaseholdError('NOT_AUTHORIZED', message, { cause })
  }
}

/** Never quotes the token. */
function checkToken(token: unknown): string {
  const text = token instanceof Uint8Array ? toExactText(token) : token
  if (typeof text === 'string' && text !== '') return text
  throw invalidArgument('satToken must be text that is not empty, as a string or as UTF-8 bytes.')
}
