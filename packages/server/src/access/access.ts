import { restrict, type Action, type AttachOptions, type Rights } from '@leasehold/broker'
import { invalidArgument, toByteString } from '@leasehold/protocol'
import type { Endpoint } from '@leasehold/store'
import type { Aedes } from 'aedes'
import type { Log } from '../log.ts'
import { rateLimited } from '../notices.ts'
import { Directory, type Credentials, type Login } from './directory.ts'
import { Door, type SessionOwners } from './door.ts'
import { logins } from './logins.ts'
import { guardTopics } from './topics.ts'
import { resolveUsers, type AccessOptions } from './users.ts'

export type { Credentials } from './directory.ts'
export type { Rules } from './rules.ts'
export { ACCESS_OPTION_NAMES, type AccessOptions, type User } from './users.ts'

/** Someone who has logged in over HTTP. It follows later reloads. */
export interface Visitor {
  readonly user: string | undefined
  /** `key` is a byte string: one character per byte. With `isPrefix`, about all keys under it. */
  may(action: Action, key: string, isPrefix?: boolean): boolean
  /** Whether a lock's holders and waiters may be shown. */
  maySeeLock(name: string): boolean
  /** The store as this visitor may see it. It refuses a prefix that is not wholly visible. */
  restrict(endpoint: Endpoint): Endpoint
}

/** Who may connect, and do what. Making it checks the options. */
export class Access {
  readonly storeHooks: Partial<AttachOptions> = {
    rightsOf: (client) => {
      const login = logins.get(client)
      // Nothing to check: the reload that adds users ends this connection.
      const isFree = login === this.directory.anonymous && this.directory.isOpen
      return isFree ? undefined : rightsOf(login)
    },
    ticketOf: (client) => logins.get(client)?.ticket,
  }
  private readonly directory: Directory
  private door: Door | undefined

  constructor(
    private readonly host: string,
    options: AccessOptions,
    private readonly log: Log,
  ) {
    this.directory = new Directory(resolveUsers(host, options))
  }

  /** Call it once the data folder is locked, if there is one. */
  async open(folder: string | undefined): Promise<void> {
    const notify = rateLimited((message) => this.log.warn({}, message))
    if (folder !== undefined) await this.directory.open(folder, notify)
  }

  /** Call it before the data folder is unlocked. */
  close(): Promise<void> {
    return this.directory.close()
  }

  /** Call it after the sessions are set up, and before the first connection. */
  guard(broker: Aedes, sessions: SessionOwners): void {
    this.door = new Door(this.directory, sessions, this.log)
    this.door.install(broker)
    const notify = rateLimited((message) => this.log.warn({}, message))
    guardTopics(broker, notify)
  }

  /** Undefined if the credentials are wrong. Without users, everyone is let in. */
  async logIn(credentials: Credentials): Promise<Visitor | undefined> {
    const login = await this.directory.logIn(credentials)
    if (typeof login === 'string') return undefined
    const may: Visitor['may'] = (action, key, isPrefix = false) =>
      login.permissions()?.onKey(action, key, isPrefix) ?? false
    return {
      user: login.user,
      may,
      maySeeLock: (name) => may('read', name) || may('lock', name),
      restrict: (endpoint) => restrict(endpoint, rightsOf(login)),
    }
  }

  /** Checks new users, and returns the way to start using them. */
  prepareReload(options: AccessOptions): () => void {
    const users = resolveUsers(this.host, options)
    if (users.size === 0 && !this.directory.isOpen && !options.allowAnonymous) {
      throw invalidArgument(
        'This reload would remove every user, and so let anyone in. Keep the users, or give --allow-anonymous (or allowAnonymous: true).',
      )
    }
    return () => {
      this.directory.users = users
      this.door?.expelLapsed()
    }
  }
}

function rightsOf(login: Login | undefined): Rights {
  return {
    user: login?.user,
    may: (action, key, isPrefix) =>
      login?.permissions()?.onKey(action, toByteString(key), isPrefix) ?? false,
  }
}
