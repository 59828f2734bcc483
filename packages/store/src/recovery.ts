import { setImmediate } from 'node:timers/promises'
import { formatStamp, hasCode, LeaseholdError, messageOf } from '@leasehold/protocol'
import type { Limits } from './limits.ts'
import { EntryTable } from './machine/entry-table.ts'
import { Journal } from './machine/journal.ts'
import { State } from './machine/state.ts'
import { RecordSet } from './record-set.ts'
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

const RECORDS_PER_SLICE = 4096

/**
 * Gathers stored records, and at last makes a state of them. The entries go straight into their table,
 * so that last step takes no longer for a million keys.
 */
export class Recovery {
  private readonly journal = new Journal()
  private readonly entries = new EntryTable(this.journal)
  private others = new Map<string, StoredRecord>()
  private isReadable = true

  /** The reverse of `copyRecords`. */
  static from(records: RecordSet): Recovery {
    const recovery = new Recovery()
    for (const [key, record] of records.copyInto(recovery.entries)) recovery.place(key, record)
    return recovery
  }

  place(key: string, record: StoredRecord | undefined): void {
    if (key === META_KEY)
      this.isReadable = (record as MetaRecord | undefined)?.format === FORMAT_VERSION
    if (key.startsWith(ENTRY_PREFIX)) {
      if (this.isReadable) this.entries.place(key.slice(1), record as EntryRecord | undefined)
    } else if (record === undefined) this.others.delete(key)
    else this.others.set(key, record)
  }

  get isEmpty(): boolean {
    return this.others.size === 0 && this.entries.snapshot().size === 0
  }

  copyRecords(): RecordSet {
    return new RecordSet(this.entries.snapshot(), new Map(this.others), this.entries.bytes)
  }

  /** Only once. In slices, or a new primary with very many claims would pass for a dead one. */
  async toState(limits: Limits): Promise<State> {
    const { others } = this
    this.others = new Map()
    const meta = others.get(META_KEY) as MetaRecord | undefined
    if (meta === undefined) throw new Error('it is not a Leasehold store')
    const state = new State(checkMeta(meta), limits, this.journal, this.entries)
    let count = 0
    for (const [key, record] of others) {
      if (key !== META_KEY) restore(state, key, record)
      if (++count % RECORDS_PER_SLICE === 0) await setImmediate()
    }
    return state
  }
}

/** Rebuilds the state from storage, or starts a new store in an empty one. */
export async function recover(storage: Storage, limits: Limits, newId: string): Promise<State> {
  try {
    const recovery = (await storage.recover?.()) ?? (await load(storage))
    if (recovery.isEmpty) recovery.place(META_KEY, await create(storage, newId.slice(0, 8)))
    return await recovery.toState(limits)
  } catch (cause) {
    if (cause instanceof StorageLost || hasCode(cause, 'UNSUPPORTED')) throw cause
    const message = `Cannot open the stored data: ${messageOf(cause)}.`
    throw new LeaseholdError('STORAGE_FAILED', message, { cause })
  }
}

async function load(storage: Storage): Promise<Recovery> {
  const recovery = new Recovery()
  await storage.load((key, record) => recovery.place(key, record))
  return recovery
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
