// Format 1 of the sessions file: a JSON record for each session, and one that gives the format.
import { createHash } from 'node:crypto'
import { isRecord } from '@leasehold/protocol'
import { DamagedLmdbFile, readLmdbFile } from '@leasehold/store'
import type { Subscription } from '../aedes-internals.ts'

const FORMAT = '1'
const FORMAT_KEY = 'format'
/** The last field of a record. It covers the record as it would be without it. */
const CHECKSUM_FIELD = ',"checksum":"'

/** What is kept of an MQTT session. */
export interface StoredSession {
  clientId: string
  /** Who began it. Absent on a server without users. */
  user?: string
  expirySeconds: number
  /** By the wall clock. Absent while the client is connected, and if the session never expires. */
  endsAt?: number
  subscriptions: Subscription[]
}

/** A client id can have 65,535 bytes, and an LMDB key only 1,978. */
export function keyOf(clientId: string): string {
  return sha256(clientId)
}

/** LMDB has no checksums, so each record has its own. Release 0.1.0 ignores it. */
export function encodeSession(session: StoredSession): string {
  return withChecksum(JSON.stringify(session))
}

/** What a sessions file holds. */
export interface Contents {
  sessions: StoredSession[]
  /** By key, each with its checksum, and with the record of the format. */
  records: Map<string, string>
}

/** A missing file has no sessions. Throws `DamagedLmdbFile` unless all of the file is sound. */
export function readSessions(path: string): Contents {
  const records = readRecords(path)
  if (records.size === 0) records.set(FORMAT_KEY, FORMAT)
  const format = records.get(FORMAT_KEY) ?? ''
  if (!/^[1-9]\d*$/.test(format)) throw new DamagedLmdbFile(path, 'it does not give its format')
  if (format !== FORMAT) {
    throw new Error(`they have format ${format}, and this Leasehold reads ${FORMAT}. Upgrade it`)
  }
  const sessions: StoredSession[] = []
  for (const [key, text] of records) {
    if (key === FORMAT_KEY) continue
    const checksumAt = text.lastIndexOf(CHECKSUM_FIELD)
    const json = checksumAt < 0 ? text : `${text.slice(0, checksumAt)}}`
    const checked = withChecksum(json)
    // Release 0.1.0 wrote no checksum, so only the form of its records can be checked.
    const isSound = checksumAt < 0 ? isSession(json) : checked === text
    const session = isSound ? (JSON.parse(json) as StoredSession) : undefined
    if (session === undefined || keyOf(session.clientId) !== key) {
      throw new DamagedLmdbFile(path, 'a session in it has been changed')
    }
    sessions.push(session)
    if (checksumAt < 0) records.set(key, checked)
  }
  return { sessions, records }
}

function readRecords(path: string): Map<string, string> {
  const records = new Map<string, string>()
  try {
    for (const [key, value] of readLmdbFile(path)) records.set(key.toString(), value.toString())
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
  }
  return records
}

function isSession(json: string): boolean {
  let fields: unknown
  try {
    fields = JSON.parse(json)
  } catch {
    return false
  }
  if (!isRecord(fields)) return false
  const { subscriptions, ...rest } = fields
  const hasOwnFields = hasTypes(
    rest,
    { clientId: 'string', expirySeconds: 'number' },
    { user: 'string', endsAt: 'number' },
  )
  return hasOwnFields && Array.isArray(subscriptions) && subscriptions.every(isSubscription)
}

function isSubscription(fields: unknown): boolean {
  return hasTypes(
    fields,
    { topic: 'string', qos: 'number' },
    { nl: 'boolean', rap: 'boolean', rh: 'number', subscriptionIdentifier: 'number' },
  )
}

type Types = Record<string, 'string' | 'number' | 'boolean'>

/** An unknown field fails too: it may be `checksum` with a letter changed. */
function hasTypes(fields: unknown, required: Types, optional: Types): boolean {
  return (
    isRecord(fields) &&
    Object.keys(required).every((name) => name in fields) &&
    Object.keys(fields).every((name) => typeof fields[name] === (required[name] ?? optional[name]))
  )
}

function withChecksum(json: string): string {
  return `${json.slice(0, -1)}${CHECKSUM_FIELD}${sha256(json).slice(0, 16)}"}`
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex')
}
