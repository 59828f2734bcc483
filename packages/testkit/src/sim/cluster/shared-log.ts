import {
  encodeWrite,
  frame,
  keyOf,
  WarmCopy,
  type Members,
  type StoredRecord,
  type Writes,
} from '@leasehold/store'
import type { World } from '../world/world.ts'

const PREFIX = 'sim'
/** So often that a follower now and then finds the log gone, and must start from a snapshot. */
const SNAPSHOT_CHANCE = 0.02

interface Range {
  key: Buffer
  range_end?: Buffer
  limit?: number
  sort_order?: string
}

/** The cluster's commits under the keys that they have in etcd, for the real `WarmCopy` to follow. */
export class SharedLog {
  private lastCommit = 0
  private readonly values = new Map<string, Buffer>()

  constructor(private readonly world: World) {}

  append(writes: Writes): void {
    const { disk, random } = this.world
    disk.flush(writes)
    this.values.set(keyOf(PREFIX, 'log', ++this.lastCommit), blobOf(writes))
    if (!random.chance(SNAPSHOT_CHANCE)) return
    const records = new Map<string, StoredRecord>()
    disk.read((key, record) => records.set(key, record))
    this.values.clear()
    this.values.set(keyOf(PREFIX, 'log', this.lastCommit), blobOf(writes))
    this.values.set(keyOf(PREFIX, 'snapshot', this.lastCommit), blobOf(records))
  }

  /** `travel` carries a read to the storage and its answer back. */
  copy(travel: (read: () => void) => Promise<void>): WarmCopy {
    const read = async (
      _: string,
      { success }: { success: { range: Range }[] },
    ): Promise<object> => {
      let answer!: object
      await travel(() => {
        const responses = success.map(({ range }) => ({ range: { kvs: this.find(range) } }))
        answer = { header: { revision: this.lastCommit }, responses }
      })
      return answer
    }
    return new WarmCopy({ prefix: PREFIX, read: read as Members['read'], explain: (call) => call })
  }

  private find({ key, range_end, limit, sort_order }: Range): { key: Buffer; value: Buffer }[] {
    const [from, below] = [key.toString(), range_end?.toString() ?? `${key.toString()}\0`]
    const found = [...this.values].filter(([each]) => each >= from && each < below)
    if (sort_order) found.reverse()
    return found.slice(0, limit).map(([each, value]) => ({ key: Buffer.from(each), value }))
  }
}

function blobOf(writes: Writes): Buffer {
  const frames = Array.from(writes, ([key, record]) => frame(encodeWrite(key, record)))
  return Buffer.concat([Buffer.of(0), ...frames])
}
