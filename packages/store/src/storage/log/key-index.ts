import { createHash, randomInt } from 'node:crypto'
import type { RawWrite } from './writes.ts'

/** Many small tables, so that growing one never holds up the event loop. */
const TABLE_BITS = 6
/** A longer key is kept as its SHA-256. */
const MAX_KEY_BYTES = 64
/** An entry is a hash, a number, the key's length, and the key. */
const [NUMBER_AT, LENGTH_AT, KEY_AT] = [4, 8, 9]

type Key = Pick<RawWrite, 'block' | 'keyStart' | 'keyEnd'>

/**
 * A number for each key. It lives in buffers, where a `Map` of strings would take thrice the
 * memory, and keep it until the next full garbage collection.
 */
export class KeyIndex {
  private readonly tables: (Table | undefined)[] = []
  /** Random, so that nobody can choose keys that collide. */
  private readonly seed = randomInt(2 ** 32)

  /** Returns the number that the key had before. */
  set(fullKey: Key, number: number): number | undefined {
    const key = shorten(fullKey)
    const hash = this.hash(key)
    const table = (this.tables[hash >>> (32 - TABLE_BITS)] ??= new Table())
    return table.set(key, hash, number)
  }

  get(fullKey: Key): number | undefined {
    const key = shorten(fullKey)
    const hash = this.hash(key)
    return this.tables[hash >>> (32 - TABLE_BITS)]?.get(key, hash)
  }

  private hash({ block, keyStart, keyEnd }: Key): number {
    let hash = this.seed
    for (let at = keyStart; at < keyEnd; at++) {
      hash = Math.imul(hash ^ block[at]!, 0x9e3779b1)
      hash ^= hash >>> 15
    }
    return hash >>> 0
  }
}

function shorten(key: Key): Key {
  if (key.keyEnd - key.keyStart <= MAX_KEY_BYTES) return key
  const digest = createHash('sha256').update(key.block.subarray(key.keyStart, key.keyEnd)).digest()
  // No encoded key begins with a zero.
  const block = Buffer.concat([Buffer.of(0), digest])
  return { block, keyStart: 0, keyEnd: block.length }
}

/** A hash table with linear probing. A slot holds the offset of an entry, or 0 if it is free. */
class Table {
  private slots = new Uint32Array(8)
  private entries = Buffer.allocUnsafe(128)
  private usedBytes = 1
  private count = 0

  get(key: Key, hash: number): number | undefined {
    return this.numberIn(this.slotFor(key, hash))
  }

  private numberIn(slot: number): number | undefined {
    const entry = this.slots[slot]!
    return entry === 0 ? undefined : this.entries.readUInt32LE(entry + NUMBER_AT)
  }

  set(key: Key, hash: number, number: number): number | undefined {
    if (2 * this.count >= this.slots.length) this.doubleSlots()
    const slot = this.slotFor(key, hash)
    const before = this.numberIn(slot)
    const entry = (this.slots[slot] ||= this.add(key, hash))
    this.entries.writeUInt32LE(number, entry + NUMBER_AT)
    return before
  }

  private slotFor(key: Key, hash: number): number {
    const mask = this.slots.length - 1
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = this.slots[slot]!
      if (entry === 0 || this.holds(entry, key, hash)) return slot
    }
  }

  private holds(entry: number, { block, keyStart, keyEnd }: Key, hash: number): boolean {
    const { entries } = this
    const length = keyEnd - keyStart
    if (entries.readUInt32LE(entry) !== hash || entries[entry + LENGTH_AT] !== length) return false
    for (let index = 0; index < length; index++) {
      if (entries[entry + KEY_AT + index] !== block[keyStart + index]) return false
    }
    return true
  }

  private add({ block, keyStart, keyEnd }: Key, hash: number): number {
    const entry = this.usedBytes
    const length = keyEnd - keyStart
    this.usedBytes += KEY_AT + length
    if (this.usedBytes > this.entries.length) {
      const larger = Buffer.allocUnsafe(Math.ceil(1.5 * this.usedBytes))
      this.entries.copy(larger)
      this.entries = larger
    }
    const { entries } = this
    entries.writeUInt32LE(hash, entry)
    entries[entry + LENGTH_AT] = length
    for (let index = 0; index < length; index++) {
      entries[entry + KEY_AT + index] = block[keyStart + index]!
    }
    this.count++
    return entry
  }

  private doubleSlots(): void {
    const slots = new Uint32Array(2 * this.slots.length)
    const mask = slots.length - 1
    for (const entry of this.slots) {
      if (entry === 0) continue
      let slot = this.entries.readUInt32LE(entry) & mask
      while (slots[slot] !== 0) slot = (slot + 1) & mask
      slots[slot] = entry
    }
    this.slots = slots
  }
}
