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

  /**
   * Puts the blob under `key`, and its parts, if any, under `partsPrefix`. After a `Refused` the blob is
   * not there and its parts are gone, unless it `mayYetApply`. Returns the value of `key`.
   */
  async put(key: string, partsPrefix: string, pieces: () => Iterable<Buffer>): Promise<Buffer> {
    for (;;) {
      // Random, so that a late part of an attempt that failed cannot replace one of this.
      const prefix = `${partsPrefix}/${randomUUID()}/`
      let value: Buffer | undefined
      try {
        value = await this.stage(pieces(), prefix)
        await this.term.run({ put: { key: Buffer.from(key), value } })
        return value
      } catch (error) {
        if (!(error instanceof Refused)) throw error
        // A late part is only litter.
        if (value === undefined) error.mayYetApply = false
        else if (await this.isStoredDespite(error, key)) return value
        if (error.mayYetApply) throw error
        if (value?.[0] !== INLINE) await this.discard(prefix)
        if (!TOO_LARGE.test(error.message) || this.partBytes <= MIN_PART_BYTES) throw error
        this.partBytes /= 2
      }
    }
  }

  /** Returns the value for the blob's own key. */
  private async stage(pieces: Iterable<Buffer>, prefix: string): Promise<Buffer> {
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

  /** A full etcd can apply a transaction and still answer with an error. */
  private async isStoredDespite(refusal: Refused, key: string): Promise<boolean> {
    const isStored = await this.term.has(key).catch(() => undefined)
    if (isStored === undefined) refusal.mayYetApply = true
    return isStored === true
  }

  /** Outside a transaction, which a full etcd may refuse. Nothing can refer to these parts. */
  private async discard(prefix: string): Promise<void> {
    // '0' is the character after the prefix's closing slash.
    const span = { key: Buffer.from(prefix), range_end: Buffer.from(`${prefix.slice(0, -1)}0`) }
    await this.term
      .insist(() => this.term.members.write('KV/DeleteRange', span))
      // The next snapshot removes them too.
      .catch(() => undefined)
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
