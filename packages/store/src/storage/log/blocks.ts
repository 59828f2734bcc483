// Logs and checkpoints are rows of blocks. A block is a header and a body of writes. The header is
// three little-endian 32-bit numbers: the body's length, its CRC-32, and a seal.
import { crc32 } from 'node:zlib'
import type { Folder, OpenFile } from './folder.ts'

export const HEADER_BYTES = 12
const READ_BYTES = 256 * 1024
const CHECKSUM_SLICE_BYTES = 1024 * 1024

/** A block's body, which is built a slice at a time. */
export class Body {
  readonly chunks: Buffer[] = []
  length = 0
  private crc = 0

  add(chunk: Buffer): void {
    this.chunks.push(chunk)
    this.length += chunk.length
    this.crc = crc32(chunk, this.crc)
  }

  /** The whole block, valid only at this position of the file with this salt. */
  toBlock(salt: number, position: number): Buffer[] {
    const header = Buffer.allocUnsafe(HEADER_BYTES)
    header.writeUInt32LE(this.length, 0)
    header.writeUInt32LE(this.crc, 4)
    header.writeUInt32LE(sealOf(salt, position, this.length, this.crc), 8)
    return [header, ...this.chunks]
  }
}

/**
 * Ties a header to its file and place, so that neither a block of another file nor a stored value
 * can pass for it. It is arithmetic, because recovery may try it at every byte of a log.
 */
function sealOf(salt: number, position: number, length: number, crc: number): number {
  return mix(mix(mix(salt, position), length), crc) >>> 0
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1)
  return product ^ (product >>> 15)
}

/** The length of the body, if `bytes` hold at `offset` a header for this position. */
export function lengthInHeader(
  bytes: Buffer,
  offset: number,
  salt: number,
  position: number,
): number | undefined {
  const length = bytes.readUInt32LE(offset)
  if (length === 0) return undefined
  const seal = sealOf(salt, position, length, bytes.readUInt32LE(offset + 4))
  return seal === bytes.readUInt32LE(offset + 8) ? length : undefined
}

/** Reads the blocks in the first `size` bytes of a file. */
export class BlockReader {
  private window: Buffer = Buffer.alloc(0)
  private windowStart = 0

  constructor(
    private readonly folder: Folder,
    private readonly file: OpenFile,
    readonly salt: number,
    readonly size: number,
  ) {}

  /** Undefined unless a whole block begins here. */
  async bodyAt(position: number): Promise<Buffer | undefined> {
    const header = await this.bytesAt(position, HEADER_BYTES)
    if (header.length < HEADER_BYTES) return undefined
    const length = lengthInHeader(header, 0, this.salt, position)
    if (length === undefined || position + HEADER_BYTES + length > this.size) return undefined
    const body = await this.bytesAt(position + HEADER_BYTES, length)
    let crc = 0
    for (let start = 0; start < body.length; start += CHECKSUM_SLICE_BYTES) {
      if (start > 0) await this.folder.pause()
      crc = crc32(body.subarray(start, start + CHECKSUM_SLICE_BYTES), crc)
    }
    return body.length === length && crc === header.readUInt32LE(4) ? body : undefined
  }

  /** Fewer bytes come only at the end. */
  async bytesAt(position: number, length: number): Promise<Buffer> {
    const end = Math.min(position + length, this.size)
    if (position < this.windowStart || end > this.windowStart + this.window.length) {
      const windowEnd = Math.min(position + Math.max(length, READ_BYTES), this.size)
      this.window = await this.file.read(position, windowEnd - position)
      this.windowStart = position
    }
    return this.window.subarray(position - this.windowStart, end - this.windowStart)
  }
}
