import { LeaseholdError } from '@leasehold/protocol'
import { Refused } from './member.ts'
import type { Members } from './members.ts'

/** Always compacted already, so asking for it only shows whether the login may compact. */
export const NO_REVISION = -1

/** Resolves once etcd can reuse the room of all that was removed up to this revision. */
export async function compactHistory(members: Members, revision: number): Promise<void> {
  const compacting = members.write('KV/Compact', { revision, physical: true })
  await members.explain(
    compacting.catch((cause: unknown) => {
      if (!(cause instanceof Refused)) throw cause
      if (cause.message.includes('permission denied')) throw new MayNotCompact(cause)
      if (!cause.message.includes('has been compacted')) throw cause
    }),
  )
}

export class MayNotCompact extends LeaseholdError {
  constructor(cause: Refused) {
    super(
      'STORAGE_FAILED',
      "This login may not compact etcd's history, so etcd will fill up and the store will stop. " +
        'Give it the root role ("etcdctl user grant-role USER root"), or start etcd with ' +
        '--auto-compaction-retention and the nodes with --no-etcd-compact.',
      { cause },
    )
  }
}
