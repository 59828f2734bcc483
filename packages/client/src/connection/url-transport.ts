import { invalidArgument, LeaseholdError, messageOf } from '@leasehold/protocol'
import mqtt, { type IClientOptions } from 'mqtt'
import type { Framing } from './framing.ts'
import type { LinkListener, Transport } from './link.ts'
import { LoginTickets } from './login-tickets.ts'
import { MqttLink } from './mqtt-link.ts'

const SCHEMES = ['mqtt:', 'mqtts:', 'ws:', 'wss:', 'tcp:', 'tls:', 'ssl:']
const GOODBYE_MS = 250

/** Dials URLs, with a new MQTT.js client every time: nothing carries over in it. */
export class UrlTransport<M> implements Transport<M> {
  readonly clientId: string
  readonly addresses: string[]
  /** By name and password, which URLs can differ in. A ticket goes only where its password would. */
  private readonly ticketsByLogin = new Map<string, LoginTickets>()

  constructor(
    private readonly urls: readonly string[],
    private readonly options: IClientOptions & { clientId: string },
    private readonly framing: Framing<M>,
  ) {
    if (urls.length === 0) throw invalidArgument('connect needs at least one URL.')
    this.clientId = options.clientId
    this.addresses = urls.map(addressOf)
  }

  get addressCount(): number {
    return this.urls.length
  }

  get hasWill(): boolean {
    return Boolean(this.options.will)
  }

  dial(index: number, listener: LinkListener<M>, overrides?: IClientOptions): MqttLink<M> {
    const address = this.addresses[index]!
    try {
      const client = mqtt.connect(this.urls[index]!, {
        keepalive: 30,
        ...this.options,
        ...overrides,
        reconnectPeriod: 0,
        queueQoSZero: false,
        manualConnect: true,
      })
      // Only here is the password known, since it may have been in the URL.
      const tickets = this.ticketsFor(client.options)
      const ticket = tickets?.forDial(address)
      if (ticket !== undefined) client.options.password = ticket
      client.connect()
      const heard = tickets ? this.withFallback(listener, address, tickets, ticket) : listener
      const link = new OwnedLink(client, address, heard, this.framing)
      if (tickets) link.keepTicket = (given) => tickets.keep(address, given)
      return link
    } catch (cause) {
      const message = `Cannot connect to ${address}: ${messageOf(cause)}.`
      throw new LeaseholdError('INVALID_ARGUMENT', message, { cause })
    }
  }

  private ticketsFor({ username, password }: IClientOptions): LoginTickets | undefined {
    if (password === undefined) return undefined
    const login = JSON.stringify([username, password])
    const tickets = this.ticketsByLogin.get(login) ?? new LoginTickets()
    this.ticketsByLogin.set(login, tickets)
    return tickets
  }

  /** If a link's ticket is refused, the next dial shows the same address the password. */
  private withFallback(
    listener: LinkListener<M>,
    address: string,
    tickets: LoginTickets,
    shown: string | undefined,
  ): LinkListener<M> {
    let hasOpened = false
    return {
      ...listener,
      opened: () => {
        hasOpened = true
        listener.opened()
      },
      closed: (error) => {
        if (shown !== undefined && error.code === 'NOT_AUTHORIZED') {
          tickets.refused(address)
          return listener.ticketRefused()
        }
        if (!hasOpened && isHangUp(error)) tickets.hungUp(address)
        listener.closed(error)
      },
    }
  }
}

class OwnedLink<M> extends MqttLink<M> {
  keepTicket: ((ticket: string) => void) | undefined

  protected override hangUp(isPolite: boolean): Promise<void> {
    const { stream } = this.mqtt
    if (!isPolite || !this.mqtt.connected || stream.destroyed) {
      this.mqtt.end(true)
      return Promise.resolve()
    }
    return new Promise((resolve) => {
      const timer = setTimeout(() => stream.destroy(), GOODBYE_MS)
      stream.once('close', () => {
        clearTimeout(timer)
        resolve()
      })
      this.mqtt.end()
    })
  }
}

/** Whether something took the connection and ended it, as opposed to not being reached. */
function isHangUp({ cause }: LeaseholdError): boolean {
  const { code } = (cause ?? {}) as { code?: unknown }
  return typeof code !== 'string' || code === 'ECONNRESET' || code === 'EPIPE'
}

/** Checks a URL, and returns it without its credentials, path or query. */
function addressOf(url: unknown): string {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined
  if (parsed === undefined || !SCHEMES.includes(parsed.protocol) || parsed.hostname === '') {
    throw invalidArgument(
      'A broker URL must look like mqtt://host:1883, with mqtt, mqtts, ws or wss as its scheme.',
    )
  }
  return `${parsed.protocol}//${parsed.host}`
}
