import type { Socket } from 'node:net'
import { TLSSocket } from 'node:tls'
import { quote } from '@leasehold/protocol'
import type { Aedes, AuthenticateError, Client } from 'aedes'
import type { Log } from '../log.ts'
import { rateLimited, type Notify } from '../notices.ts'
import type { Directory, Login, Refusal } from './directory.ts'
import { logins, userOf } from './logins.ts'

/** Says whose each stored MQTT session is. */
export interface SessionOwners {
  get(clientId: string): { readonly user?: string } | undefined
}

const NOT_AUTHORIZED = 5

/** Decides which connections are let in, and under which client ids. */
export class Door {
  /** By client id, from the moment of the login, which is before aedes lists a client. */
  private readonly connected = new Map<string, Set<Client>>()
  private readonly notify: Notify

  constructor(
    private readonly directory: Directory,
    private readonly sessions: SessionOwners,
    private readonly log: Log,
  ) {
    this.notify = rateLimited((message) => log.warn({}, message))
  }

  /** Goes before the broker's own check, so that a refused client touches no session. */
  install(broker: Aedes): void {
    const next = broker.authenticate.bind(broker)
    broker.authenticate = (client, username, password, done) => {
      const decide = (login: Login | Refusal): void => {
        // Hanging up makes a client try again, where a refusal can end it for good.
        if (login === 'busy' || client.closed || client.conn.destroyed) return client.close()
        if (login === 'wrong-ticket') {
          // No warning: the client goes on to show its password.
          this.log.debug({ clientId: client.id }, 'A login ticket was refused.')
          return done(notAuthorized(), false)
        }
        if (login === 'wrong' || login.permissions() === undefined) {
          return done(this.refuse(client, username, 'its credentials are wrong or missing'), false)
        }
        if (this.isTaken(client.id, login.user)) {
          return done(this.refuse(client, login.user, 'another user has that client id'), false)
        }
        this.enter(client, login)
        next(client, username, password, done)
      }
      if (this.directory.isOpen) return decide(this.directory.anonymous)
      const socket = client.req?.socket ?? (client.conn as Socket)
      const shown = { commonName: commonNameOf(socket), address: socket.remoteAddress }
      const gone = new AbortController()
      client.conn.once('close', () => gone.abort('gone'))
      this.directory
        .logIn({ username, password, ...shown, signal: gone.signal }, client.id)
        .then(decide)
        .catch(() => client.close())
    }
  }

  /** Ends each connection whose credentials would no longer be let in. */
  expelLapsed(): void {
    for (const client of [...this.connected.values()].flatMap((clients) => [...clients])) {
      if (logins.get(client)?.permissions() !== undefined) continue
      const fields = { clientId: client.id, user: userOf(client) }
      this.log.info(fields, 'A connection was ended because its login is no longer valid.')
      client.close()
    }
  }

  private isTaken(clientId: string, user: string | undefined): boolean {
    const owners = Array.from(this.connected.get(clientId) ?? [], userOf)
    owners.push(this.sessions.get(clientId)?.user)
    // What a removed user has left behind must not block the id for ever.
    return owners.some((owner) => owner !== user && this.isUser(owner))
  }

  private isUser(name: string | undefined): boolean {
    return name !== undefined && this.directory.users.has(name)
  }

  private enter(client: Client, login: Login): void {
    logins.set(client, login)
    const clients = this.connected.get(client.id) ?? new Set()
    this.connected.set(client.id, clients.add(client))
    client.conn.once('close', () => {
      clients.delete(client)
      if (clients.size === 0) this.connected.delete(client.id)
    })
  }

  private refuse(client: Client, name: string | undefined, why: string): AuthenticateError {
    // A name that is no user's may be a password, typed in the wrong field.
    const user = this.isUser(name) ? name : undefined
    const message = `The client ${quote(client.id)} was turned away: ${why}.`
    this.log.debug({ user }, message)
    this.notify(message)
    return notAuthorized()
  }
}

function notAuthorized(): AuthenticateError {
  return Object.assign(new Error('Not authorized.'), { returnCode: NOT_AUTHORIZED })
}

function commonNameOf(socket: Socket): string | undefined {
  if (!(socket instanceof TLSSocket) || !socket.authorized) return undefined
  // A certificate with several common names gives a list, and names nobody.
  const name: unknown = socket.getPeerCertificate()?.subject?.CN
  return typeof name === 'string' ? name : undefined
}
