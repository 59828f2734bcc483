import { LeaseholdError } from '@leasehold/protocol'
import type { StoredRecord } from '../records.ts'
import type { Recovery } from '../recovery.ts'

/** Records to put and, where undefined, to remove. */
export type Writes = ReadonlyMap<string, StoredRecord | undefined>

/** Where a store keeps what it needs to recover. The store overlaps two calls only where noted. */
export interface Storage {
  /** Hands over every record, in any order. */
  load(onRecord: (key: string, record: StoredRecord) => void): Promise<void>
  /** In place of `load`, for a storage that has gathered its records beforehand. */
  recover?(): Promise<Recovery | undefined>
  /**
   * Resolves once all the writes are flushed. If it rejects, none happened, or see `StorageLost`.
   * The writes and their records must not change until then.
   */
  commit(writes: Writes): Promise<void>
  /**
   * For a storage that another store can take over: resolves if none had when it was called. It is
   * called before every reply that no commit vouches for, and may run beside a commit.
   */
  confirm?(): Promise<void>
  /**
   * Says that the store is closing. It may come during a commit: one that is waiting to learn its
   * outcome from a failing disk then gives up with `StorageLost`.
   */
  stopping?(): void
  close(): Promise<void>
}

/** Another store may have taken over, or the disk failed for good. A commit under way may or may not have happened. */
export class StorageLost extends LeaseholdError {
  constructor(message: string) {
    super('UNAVAILABLE', message)
  }
}
