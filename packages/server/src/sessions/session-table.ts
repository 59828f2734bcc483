import type { Client } from 'aedes'
import { userOf } from '../access/logins.ts'
import { expiryOf, NEVER_EXPIRES, startsClean, type Subscription } from '../aedes-internals.ts'
import type { Notify } from '../notices.ts'
import type { SessionFile } from './session-file.ts'
import type { StoredSession } from './session-records.ts'

/** Node.js fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1

type Saving = 'save' | 'saveDeadline'

/** An MQTT session that outlives its connection. */
export interface Session extends Omit<StoredSession, 'subscriptions'> {
  subscriptions: Map<string, Subscription>
  /** The connection that has it now. */
  owner?: Client
  /** Whether that connection found it already there. */
  resumed?: boolean
  timer?: NodeJS.Timeout
}

export interface SessionTableOptions {
  /** Without one, sessions end with the process. */
  file: SessionFile | undefined
  maxSessions: number
  /** Drops what the broker holds for a session that has ended. */
  discard: (clientId: string) => Promise<void>
  notify: Notify
  onError: (error: Error) => void
}

/** Decides when MQTT sessions begin and end, and keeps the file in step. */
export class SessionTable {
  private readonly sessions = new Map<string, Session>()
  /** Those without a connection, longest away first. */
  private readonly away = new Set<Session>()
  private closed = false

  constructor(private readonly options: SessionTableOptions) {}

  get(clientId: string): Session | undefined {
    return this.sessions.get(clientId)
  }

  /** Takes in a session from the file. One that was connected at a crash counts from now. */
  recover(stored: StoredSession): void {
    const subscriptions = new Map(stored.subscriptions.map((each) => [each.topic, each]))
    const session = { ...stored, subscriptions }
    this.sessions.set(session.clientId, session)
    this.awaitReturn(session)
  }

  /** Whether a connection has no session to begin, resume or end, and so nothing to wait for. */
  ignores(client: Client): boolean {
    const known = this.sessions.has(client.id) || this.options.file?.isBehind(client.id)
    return !known && expiryOf(client) === 0
  }

  /** Gives a new connection its session. Resolves once its CONNACK may be sent. */
  async admit(client: Client): Promise<void> {
    if (this.closed) throw new Error('The server is stopping.')
    const earlier = this.sessions.get(client.id)
    const user = userOf(client)
    // A session from before there were users goes to the first user who resumes it.
    const isOwn = earlier !== undefined && (earlier.user ?? user) === user
    const resumed = isOwn && earlier.expirySeconds > 0 && !startsClean(client)
    if (earlier && !resumed) this.end(earlier)
    const session = resumed ? earlier : this.begin(client)
    const expirySeconds = expiryOf(client)
    const isChanged = resumed
      ? session.expirySeconds !== expirySeconds || session.user !== user
      : expirySeconds > 0
    const hadDeadline = session.endsAt !== undefined

    clearTimeout(session.timer)
    this.away.delete(session)
    Object.assign(session, { owner: client, user, resumed, expirySeconds, endsAt: undefined })
    client.conn.once('close', () => this.leave(session, client))
    if (hadDeadline) this.saveInBackground(session, 'saveDeadline')
    await this.confirm(client.id, isChanged)
  }

  /**
   * Resolves once the session is on disk as its client knows it. One that is there already must not
   * wait for the disk: its client may have a lease to renew.
   */
  async confirm(clientId: string, isChanged: boolean): Promise<void> {
    if (isChanged || this.options.file?.isBehind(clientId)) await this.save(clientId, 'save')
  }

  async close(): Promise<void> {
    for (const session of this.sessions.values()) {
      if (session.owner) this.leave(session, session.owner)
      clearTimeout(session.timer)
    }
    this.closed = true
    await this.options.file?.close()
  }

  private begin(client: Client): Session {
    if (expiryOf(client) > 0) this.makeRoom()
    const session: Session = { clientId: client.id, expirySeconds: 0, subscriptions: new Map() }
    this.sessions.set(client.id, session)
    return session
  }

  private makeRoom(): void {
    const { maxSessions, notify } = this.options
    while (this.sessions.size >= maxSessions) {
      const [longestAway] = this.away
      const outcome = longestAway ? 'the one unused for longest was ended' : 'a client was refused'
      notify(`The limit of ${maxSessions} MQTT sessions (maxMqttSessions) is reached: ${outcome}.`)
      if (longestAway === undefined) throw new Error('There are too many MQTT sessions.')
      this.end(longestAway)
    }
  }

  private leave(session: Session, client: Client): void {
    if (session.owner !== client) return
    session.owner = undefined
    // A DISCONNECT packet can change the expiry.
    if (session.expirySeconds !== expiryOf(client)) {
      session.expirySeconds = expiryOf(client)
      this.saveInBackground(session, 'save')
    }
    this.awaitReturn(session)
  }

  private awaitReturn(session: Session): void {
    this.away.add(session)
    if (session.expirySeconds === NEVER_EXPIRES) return
    if (session.expirySeconds === 0) return this.end(session)
    // Never later than a whole expiry from now, even if the clock was set back.
    const now = Date.now()
    const endsAt = Math.min(session.endsAt ?? Infinity, now + session.expirySeconds * 1000)
    if (endsAt !== session.endsAt) {
      session.endsAt = endsAt
      this.saveInBackground(session, 'saveDeadline')
    }
    this.endAfter(session, endsAt - now)
  }

  private endAfter(session: Session, remainingMs: number): void {
    if (remainingMs <= 0) return this.end(session)
    const stepMs = Math.min(remainingMs, MAX_TIMER_MS)
    session.timer = setTimeout(() => this.endAfter(session, remainingMs - stepMs), stepMs)
  }

  private end(session: Session): void {
    clearTimeout(session.timer)
    session.owner = undefined
    this.away.delete(session)
    this.sessions.delete(session.clientId)
    this.options.discard(session.clientId).catch(this.options.onError)
    // A session that ends with its connection is not in the file.
    if (session.expirySeconds > 0) this.saveInBackground(session, 'save')
  }

  private async save(clientId: string, how: Saving): Promise<void> {
    if (this.closed) throw new Error('The server is stopping.')
    try {
      await this.options.file?.[how](clientId, () => this.snapshot(clientId))
    } catch (error) {
      this.options.onError(error as Error)
      throw error
    }
  }

  private saveInBackground(session: Session, how: Saving): void {
    // `save` has reported the failure, and the file tries again with its next commit.
    this.save(session.clientId, how).catch(() => undefined)
  }

  private snapshot(clientId: string): StoredSession | undefined {
    const session = this.sessions.get(clientId)
    if (session === undefined || session.expirySeconds === 0) return undefined
    const { user, expirySeconds, endsAt, subscriptions } = session
    return { clientId, user, expirySeconds, endsAt, subscriptions: [...subscriptions.values()] }
  }
}
