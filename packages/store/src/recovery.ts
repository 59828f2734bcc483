import { formatStamp, hasCode, LeaseholdError, messageOf } from '@leasehold/protocol'
import type { Limits } from './limits.ts'
import { State } from './machine/state.ts'
import {
  CLAIM_PREFIX,
  ENTRY_PREFIX,
  FORMAT_VERSION,
  META_KEY,
  RECEIPT_PREFIX,
  SESSION_PREFIX,
  type ClaimRecord,
  type EntryRecord,
  type MetaRecord,
  type ReceiptRecord,
  type SessionRecord,
  type StoredRecord,
} from './records.ts'
import { StorageLost, type Storage } from './storage/storage.ts'

/** Rebuilds the state from storage, or starts a new store in an empty one. */
export async function recover(storage: Storage, limits: Limits, newId: string): Promise<State> {
  try {
    let state: State | undefined
    // Only what comes before the meta record waits here, so a large store is not in memory twice.
    const early: [string, StoredRecord][] = []
    await storage.load((key, record) => {
      if (key === META_KEY) state = new State(checkMeta(record as MetaRecord), limits)
      else if (state === undefined) early.push([key, record])
      else restore(state, key, record)
    })
    if (state === undefined && early.length > 0) throw new Error('it is not a Leasehold store')
    state ??= new State(await create(storage, newId.slice(0, 8)), limits)
    for (const [key, record] of early) restore(state, key, record)
    return state
  } catch (cause) {
    if (cause instanceof StorageLost || hasCode(cause, 'UNSUPPORTED')) throw cause
    const message = `Cannot open the stored data: ${messageOf(cause)}.`
    throw new LeaseholdError('STORAGE_FAILED', message, { cause })
  }
}

async function create(storage: Storage, storeId: string): Promise<MetaRecord> {
  const stamp = formatStamp({ ms: 0, counter: 0, node: storeId })
  const meta = { format: FORMAT_VERSION, storeId, stamp, uptimeMs: 0, lapsedGeneration: 0 }
  await storage.commit(new Map([[META_KEY, meta]]))
  return meta
}

function checkMeta(meta: MetaRecord): MetaRecord {
  if (meta.format !== FORMAT_VERSION) {
    const message = `The data is in format ${meta.format}, and this release reads format ${FORMAT_VERSION}. Upgrade Leasehold.`
    throw new LeaseholdError('UNSUPPORTED', message)
  }
  if (meta.restoring) throw new Error('a restore into it did not finish. Run the restore again')
  return meta
}

function restore(state: State, key: string, record: StoredRecord): void {
  const id = key.slice(1)
  switch (key[0]) {
    case ENTRY_PREFIX:
      state.entries.place(id, record as EntryRecord)
      break
    case SESSION_PREFIX:
      state.sessions.place(id, record as SessionRecord)
      break
    case RECEIPT_PREFIX:
      state.receipts.place(id, record as ReceiptRecord)
      break
    case CLAIM_PREFIX: {
      const stored = record as ClaimRecord
      const deadlineMs = stored.pinnedDeadlineMs ?? state.meta.uptimeMs + stored.ttlMs
      const isPinned = stored.pinnedDeadlineMs !== undefined
      const claim = { id, record: stored, stored, deadlineMs, waitingReplies: 0, isPinned }
      state.claims.link(claim)
      state.recovered.add(claim)
      break
    }
    default:
      throw new Error(`it has a record of unknown kind ${JSON.stringify(key[0])}`)
  }
}
