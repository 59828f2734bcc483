import { isTicket } from '@leasehold/protocol'
import type { Notify } from '../notices.ts'
import { PasswordChecks, type Asker } from './password-checks.ts'
import { Permissions } from './rules.ts'
import { isSecretHash, matchesSecret } from './secrets.ts'
import { TicketDigests } from './ticket-digests.ts'
import type { User } from './users.ts'

/** What a connection or an HTTP request has shown of itself. */
export interface Credentials extends Asker {
  username?: string
  /** Or a generated secret, or a ticket. */
  password?: string | Uint8Array
  /** The common name of a verified client certificate. */
  commonName?: string
}

/** Someone who has been let in. It follows later reloads. */
export interface Login {
  /** Undefined on a server without users. */
  readonly user: string | undefined
  /** What the client may show in place of its password from now on. */
  readonly ticket?: string
  /** Undefined once the same credentials would no longer be let in. */
  permissions(): Pick<Permissions, 'onKey' | 'onTopic'> | undefined
}

/** `busy`: the password was not checked, and the client should try again. */
export type Refusal = 'wrong' | 'wrong-ticket' | 'busy'

const EVERYTHING = { onKey: () => true, onTopic: () => true }

/** The present users, and the way to log in as one. */
export class Directory {
  private readonly passwords = new PasswordChecks()
  private readonly tickets = new TicketDigests()

  constructor(public users: ReadonlyMap<string, User>) {}

  get isOpen(): boolean {
    return this.users.size === 0
  }

  /** For whoever comes while there are no users. */
  readonly anonymous: Login = {
    user: undefined,
    permissions: () => (this.isOpen ? EVERYTHING : undefined),
  }

  /** Lets tickets outlast the process, in a folder that the caller has locked. */
  open(folder: string, notify: Notify): Promise<void> {
    const hashes = [...this.users.values()].flatMap((user) => user.passwordHash ?? [])
    return this.tickets.open(folder, hashes, notify)
  }

  async logIn(credentials: Credentials, clientId?: string): Promise<Login | Refusal> {
    if (this.isOpen) return this.anonymous
    const { username, password, commonName } = credentials
    const isOwnName = commonName !== undefined && (!username || username === commonName)
    if (isOwnName && this.users.get(commonName)?.certificate) {
      return this.loginOf(commonName, clientId, (user) => user.certificate === true)
    }
    if (username === undefined || password === undefined) return 'wrong'
    const hash = this.users.get(username)?.passwordHash
    const verdict = await this.check(username, password, hash, credentials)
    if (typeof verdict === 'string') return verdict
    const login = this.loginOf(username, clientId, (user) => user.passwordHash === hash)
    // A reload may have come during the check.
    return login.permissions() === undefined ? 'wrong' : { ...login, ticket: verdict.ticket }
  }

  close(): Promise<void> {
    this.passwords.close()
    return this.tickets.close()
  }

  /** Tickets and generated secrets are checked here and now. Only passwords queue for scrypt. */
  private async check(
    name: string,
    password: string | Uint8Array,
    hash: string | undefined,
    asker: Asker,
  ): Promise<{ ticket?: string } | Refusal> {
    const text = Buffer.from(password).toString()
    if (isTicket(text)) return this.tickets.matches(text, hash) ? { ticket: text } : 'wrong-ticket'
    if (hash !== undefined && matchesSecret(text, hash)) return {}
    // A wrong secret queues too, so that the time of a refusal does not show who is a user.
    const slowHash = isSecretHash(hash) ? undefined : hash
    const verdict = await this.passwords.check(name, password, slowHash, asker)
    if (typeof verdict !== 'string') this.tickets.learn(verdict.ticket, slowHash!)
    return verdict
  }

  private loginOf(
    name: string,
    clientId: string | undefined,
    fits: (user: User) => boolean,
  ): Login {
    let seen: User | undefined
    let permissions: Permissions | undefined
    return {
      user: name,
      permissions: () => {
        const user = this.users.get(name)
        if (user === seen) return permissions
        seen = user
        permissions =
          user && fits(user) ? new Permissions(user, { user: name, clientId }) : undefined
        return permissions
      },
    }
  }
}
