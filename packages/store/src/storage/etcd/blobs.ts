import { randomUUID } from 'node:crypto'
import { Refused } from './member.ts'
import type { Term } from './term.ts'

const INLINE = 0
const IN_PARTS = 1
const MIN_PART_BYTES = 1024
const TOO_LARGE = /too large|larger than max/

/**
 * Stores byte strings of any size under one key each. What is too large for a request is first put
 * in parts that nothing refers to, so a blob appears in one transaction, whole or not at all.
 */
export class Blobs {
  /** Halved whenever etcd turns out to take less. */
  private partBytes = 256 * 1024

  constructor(private readonly term: Term) {}

  /** The value to put under the blob's own key. Its parts, if any, go under `partsPrefix`. */
  async stage(pieces: Iterable<Buffer>, partsPrefix: string): Promise<Buffer> {
    // Random, so that a late part of an attempt that failed cannot replace one of this.
    const prefix = `${partsPrefix}/${randomUUID()}/`
    let count = 0
    let pending: Buffer[] = []
    let pendingBytes = 0
    const putPart = async (): Promise<void> => {
      const all = pending.length === 1 ? pending[0]! : Buffer.concat(pending)
      const value = all.subarray(0, this.partBytes)
      await this.term.run({ put: { key: Buffer.from(prefix + count++), value } })
      pending = [all.subarray(value.length)]
      pendingBytes -= value.length
    }
    for (const piece of pieces) {
      pending.push(piece)
      pendingBytes += piece.length
      while (pendingBytes > this.partBytes) await putPart()
    }
    if (count === 0) return Buffer.concat([Buffer.of(INLINE), ...pending])
    while (pendingBytes > 0) await putPart()
    return Buffer.concat([Buffer.of(IN_PARTS), Buffer.from(JSON.stringify({ prefix, count }))])
  }

  /** Whether the error was about size, and smaller parts are worth a try. */
  shrinkAfter(error: unknown): boolean {
    if (!(error instanceof Refused) || !TOO_LARGE.test(error.message)) return false
    if (this.partBytes <= MIN_PART_BYTES) return false
    this.partBytes /= 2
    return true
  }
}

/** The parts of the blob that has this value. Undefined stands for one that is missing. */
export async function* readBlob(
  value: Buffer,
  get: (key: Buffer) => Promise<Buffer | undefined>,
): AsyncGenerator<Buffer | undefined> {
  if (value[0] === INLINE) {
    yield value.subarray(1)
    return
  }
  const parts = JSON.parse(value.subarray(1).toString()) as { prefix: string; count: number }
  for (let index = 0; index < parts.count; index++) yield get(Buffer.from(parts.prefix + index))
}
