import type { Aedes, Client } from 'aedes'
import { persistenceOf, type Persistence, type Subscription } from '../aedes-internals.ts'
import { rateLimited, type Notify } from '../notices.ts'
import { SessionFile } from './session-file.ts'
import { SessionTable, type Session } from './session-table.ts'

const MAX_SUBSCRIPTIONS_PER_SESSION = 10_000

/**
 * aedes says Session Present only if it has a subscription to restore. So a session without any is
 * given this one, which is then refused.
 */
const PLACEHOLDER: Subscription = { topic: 'placeholder', qos: 0 }

export interface SessionOptions {
  /** A folder that the caller has locked. Without one, sessions end with the process. */
  folder: string | undefined
  maxSessions: number
  notify: Notify
  onError: (error: Error) => void
}

/** Takes charge of the MQTT sessions of either aedes version. Call it before the first connection. */
export async function keepSessions(
  broker: Aedes,
  { folder, maxSessions, notify, onError }: SessionOptions,
): Promise<Pick<SessionTable, 'get' | 'close'>> {
  const persistence = persistenceOf(broker)
  const file = folder === undefined ? undefined : await SessionFile.open(folder, onError)
  const table = new SessionTable({
    file,
    maxSessions,
    onError,
    notify: rateLimited(notify),
    discard: (id) => discard(persistence, id),
  })
  try {
    for (const stored of file?.recovered.splice(0) ?? []) {
      await persistence.addSubscriptions({ id: stored.clientId }, stored.subscriptions)
      table.recover(stored)
    }
  } catch (error) {
    await table.close()
    throw error
  }
  // The beta's own timers know nothing of recovered sessions, and would race with the table's.
  Reflect.set(broker, 'scheduleSessionExpiry', () => undefined)
  admitBeforeConnack(broker, table)
  saveBeforeSuback(broker, table)
  return table
}

async function discard(persistence: Persistence, id: string): Promise<void> {
  const queued = persistence.outgoingStream({ id })
  await Promise.all([persistence.cleanSubscriptions({ id }), persistence.cleanIncoming({ id })])
  for await (const packet of queued) await persistence.outgoingClearMessageId({ id }, packet)
}

function admitBeforeConnack(broker: Aedes, table: SessionTable): void {
  const authenticate = broker.authenticate.bind(broker)
  broker.authenticate = (client, username, password, done) => {
    authenticate(client, username, password, (error, accepted) => {
      if (error || !accepted || table.ignores(client)) return done(error, accepted)
      if (client.closed || client.conn.destroyed) return client.close()
      // Hanging up makes a client try again, where a refusal can end it for good.
      table.admit(client).then(
        () => done(null, true),
        () => client.close(),
      )
    })
  }

  persistenceOf(broker).subscriptionsByClient = ({ id }) => {
    const session = table.get(id)
    if (!session?.resumed) return Promise.resolve([])
    const subscriptions = Array.from(session.subscriptions.values(), (each) => ({ ...each }))
    return Promise.resolve(subscriptions.length > 0 ? subscriptions : [PLACEHOLDER])
  }
}

function saveBeforeSuback(broker: Aedes, table: SessionTable): void {
  const persistence = persistenceOf(broker)
  // For each filter that it grants, aedes stores the whole packet, invalid filters included. One
  // of those would make the session impossible to resume.
  const granted = new WeakSet<Subscription>()
  const authorize = broker.authorizeSubscribe.bind(broker)
  broker.authorizeSubscribe = (client, subscription, done) => {
    if (subscription === PLACEHOLDER) return done(null, null)
    authorize(client, subscription, (error, allowed) => {
      if (error || !allowed) return done(error, allowed)
      if (!hasRoom(table.get(client.id), subscription.topic)) return done(null, null)
      granted.add(subscription)
      done(null, allowed)
    })
  }

  function sessionOf(client: Pick<Client, 'id'>): Session {
    const session = table.get(client.id)
    if (session?.owner !== client) throw new Error('This connection has lost its session.')
    return session
  }

  const add = persistence.addSubscriptions.bind(persistence)
  persistence.addSubscriptions = async (client, asked) => {
    const session = sessionOf(client)
    const added = asked.filter((subscription) => granted.delete(subscription))
    let isChanged = false
    for (const { topic, qos, nl, rap, rh, subscriptionIdentifier } of added) {
      const kept = { topic, qos, nl, rap, rh, subscriptionIdentifier }
      isChanged ||= JSON.stringify(kept) !== JSON.stringify(session.subscriptions.get(topic))
      session.subscriptions.set(topic, kept)
    }
    await Promise.all([add(client, added), table.confirm(client.id, isChanged)])
  }

  const remove = persistence.removeSubscriptions.bind(persistence)
  persistence.removeSubscriptions = async (client, topics) => {
    const session = sessionOf(client)
    const removed = topics.filter((topic) => session.subscriptions.delete(topic))
    await Promise.all([remove(client, topics), table.confirm(client.id, removed.length > 0)])
  }
}

function hasRoom(session: Session | undefined, topic: string): boolean {
  if (session === undefined || session.subscriptions.has(topic)) return true
  return session.subscriptions.size < MAX_SUBSCRIPTIONS_PER_SESSION
}
