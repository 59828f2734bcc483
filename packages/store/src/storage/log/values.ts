// How format 2 encodes a record. Every later release must be able to read what is described here.
// It is a tagged encoding like CBOR, in half the room: known words and stamps are packed.
import { isToken, splitStamp } from '@leasehold/protocol'
import type { ByteReader, ByteWriter } from './bytes.ts'

const Tag = {
  /** Ends the fields of an object. */
  end: 0,
  undefined: 1,
  null: 2,
  false: 3,
  true: 4,
  integer: 5,
  float: 6,
  bytes: 7,
  latin1: 8,
  utf8: 9,
  /** For text with a lone surrogate, which UTF-8 cannot hold. */
  utf16: 10,
  hex: 11,
  stamp: 12,
  array: 13,
  object: 14,
  firstWord: 32,
} as const

/**
 * Texts that take one byte, by their place here. Any other is spelled out, so a record can gain a
 * field without a change to this list. A change to it is a change of format.
 */
const WORDS = `
  format storeId stamp uptimeMs lapsedGeneration longestTtlMs holdOff restoring untilMs tokenFloorMs
  value version expiresAtMs fence lease
  names clientId user holder data ttlMs priority releaseOnDisconnect arrival sinceMs revision
  revoked token pinnedDeadlineMs shared permits quiet
  ack receipts usedAtMs outcome ok result error code message
  applied removed state granted waiting busy released read entry key remainingMs stepDown heldMs`
  .trim()
  .split(/\s+/)
const WORD_TAGS = new Map(WORDS.map((word, index) => [word, Tag.firstWord + index]))

const HEX = /^(?:[0-9a-f]{2}){4,32}$/
const BEYOND_LATIN1 = /[\u0100-\uffff]/
/** Room for the longest stamp, with its colons in place. */
const STAMP_TEXT = Buffer.alloc(22 + 64, ':')

/** A field that is undefined is left out. */
export function writeValue(writer: ByteWriter, value: unknown): void {
  if (typeof value === 'string') writeString(writer, value)
  else if (typeof value === 'number') writeNumber(writer, value)
  else if (typeof value === 'boolean') writer.byte(value ? Tag.true : Tag.false)
  else if (value === undefined) writer.byte(Tag.undefined)
  else if (value === null) writer.byte(Tag.null)
  else if (typeof value === 'object') writeObject(writer, value)
  else throw new TypeError(`a ${typeof value} cannot be stored`)
}

/** Two texts give the same bytes only if they are equal. */
export function writeText(writer: ByteWriter, text: string): void {
  if (!BEYOND_LATIN1.test(text)) {
    writer.byte(Tag.latin1)
    writer.text(text, 'latin1')
  } else if (text.isWellFormed()) {
    writer.byte(Tag.utf8)
    writer.text(text, 'utf8')
  } else {
    writer.byte(Tag.utf16)
    writer.text(text, 'utf16le')
  }
}

function writeString(writer: ByteWriter, text: string): void {
  const wordTag = WORD_TAGS.get(text)
  if (wordTag !== undefined) {
    writer.byte(wordTag)
  } else if (isToken(text)) {
    const { ms, counter, node } = splitStamp(text)
    writer.byte(Tag.stamp)
    writer.varint(ms)
    writer.varint(counter)
    writeString(writer, node)
  } else if (HEX.test(text)) {
    writer.byte(Tag.hex)
    writer.text(text, 'hex')
  } else {
    writeText(writer, text)
  }
}

function writeNumber(writer: ByteWriter, value: number): void {
  if (Number.isSafeInteger(value) && (value > 0 || Object.is(value, 0))) {
    writer.byte(Tag.integer)
    writer.varint(value)
  } else {
    writer.byte(Tag.float)
    writer.float(value)
  }
}

function writeObject(writer: ByteWriter, value: object): void {
  if (value instanceof Uint8Array) {
    writer.byte(Tag.bytes)
    writer.varint(value.length)
    writer.bytes(value)
  } else if (Array.isArray(value)) {
    writer.byte(Tag.array)
    writer.varint(value.length)
    for (const item of value) writeValue(writer, item)
  } else {
    writer.byte(Tag.object)
    for (const name of Object.keys(value)) {
      const field = (value as Record<string, unknown>)[name]
      if (field === undefined) continue
      writeString(writer, name)
      writeValue(writer, field)
    }
    writer.byte(Tag.end)
  }
}

export function readValue(reader: ByteReader, tag = reader.byte()): unknown {
  switch (tag) {
    case Tag.undefined:
      return undefined
    case Tag.null:
      return null
    case Tag.false:
      return false
    case Tag.true:
      return true
    case Tag.integer:
      return reader.varint()
    case Tag.float:
      return reader.float()
    case Tag.bytes:
      return reader.bytes(reader.varint())
    case Tag.array:
      return Array.from({ length: reader.varint() }, () => readValue(reader))
    case Tag.object:
      return readFields(reader)
    default:
      return readString(reader, tag)
  }
}

export function readString(reader: ByteReader, tag = reader.byte()): string {
  switch (tag) {
    case Tag.latin1:
      return reader.text('latin1')
    case Tag.utf8:
      return reader.text('utf8')
    case Tag.utf16:
      return reader.text('utf16le')
    case Tag.hex:
      return reader.text('hex')
    case Tag.stamp:
      return readStamp(reader)
    default: {
      const word = WORDS[tag - Tag.firstWord]
      if (word === undefined) throw new RangeError(`a record has the unknown tag ${tag}`)
      return word
    }
  }
}

/** As `formatStamp`, which would take a tenth of a large store's restart. */
function readStamp(reader: ByteReader): string {
  const ms = reader.varint()
  // In two parts, since digits come fastest from 32-bit numbers.
  putDigits(Math.floor(ms / 1e8), 0, 7)
  putDigits(ms % 1e8, 7, 15)
  putDigits(reader.varint(), 16, 21)
  const node = readString(reader)
  for (let at = 0; at < node.length; at++) STAMP_TEXT[22 + at] = node.charCodeAt(at)
  return STAMP_TEXT.toString('latin1', 0, 22 + node.length)
}

function putDigits(value: number, start: number, end: number): void {
  for (let at = end - 1, rest = value | 0; at >= start; at--, rest = (rest / 10) | 0) {
    STAMP_TEXT[at] = 0x30 + (rest % 10)
  }
}

function readFields(reader: ByteReader): object {
  const fields: Record<string, unknown> = {}
  for (let tag = reader.byte(); tag !== Tag.end; tag = reader.byte()) {
    const name = readString(reader, tag)
    fields[name] = readValue(reader)
  }
  return fields
}
