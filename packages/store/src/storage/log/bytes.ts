/** Appends to a buffer that grows. */
export class ByteWriter {
  length = 0
  private buffer = Buffer.allocUnsafe(1024)

  /** What has been written, as a view. */
  get written(): Buffer {
    return this.buffer.subarray(0, this.length)
  }

  byte(byte: number): void {
    const at = this.reserve(1)
    this.buffer[at] = byte
  }

  /** A safe integer from 0 up, seven bits to a byte with the lowest first. */
  varint(value: number): void {
    for (; value >= 128; value = Math.floor(value / 128)) this.byte(128 + (value % 128))
    this.byte(value)
  }

  float(value: number): void {
    const at = this.reserve(8)
    this.buffer.writeDoubleLE(value, at)
  }

  bytes(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length)
    this.buffer.set(bytes, at)
  }

  /** With its length in bytes in front. */
  text(text: string, encoding: BufferEncoding): void {
    const length = encoding === 'latin1' ? text.length : Buffer.byteLength(text, encoding)
    this.varint(length)
    const at = this.reserve(length)
    this.buffer.write(text, at, length, encoding)
  }

  /** Begins a part whose length goes in front of it. Give the result to `endPart`. */
  beginPart(): number {
    return this.reserve(1) + 1
  }

  endPart(start: number): void {
    const length = this.length - start
    let extraBytes = 0
    for (let rest = length; rest >= 128; rest >>>= 7) extraBytes++
    if (extraBytes > 0) {
      this.reserve(extraBytes)
      this.buffer.copyWithin(start + extraBytes, start, start + length)
    }
    this.length = start - 1
    this.varint(length)
    this.length += length
  }

  /** Returns where the room begins. It may replace `buffer`. */
  private reserve(count: number): number {
    const at = this.length
    this.length += count
    if (this.length > this.buffer.length) {
      // With some to spare, so that the fields after a large value do not copy it again.
      const larger = Buffer.allocUnsafe(Math.max(2 * this.buffer.length, this.length + 1024))
      this.buffer.copy(larger, 0, 0, at)
      this.buffer = larger
    }
    return at
  }
}

/** Reads what a `ByteWriter` wrote. */
export class ByteReader {
  constructor(
    private readonly buffer: Buffer,
    public offset = 0,
  ) {}

  byte(): number {
    return this.buffer[this.skip(1)]!
  }

  varint(): number {
    let value = 0
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte()
      value += (byte & 127) * scale
      if (byte < 128) return value
    }
  }

  float(): number {
    return this.buffer.readDoubleLE(this.skip(8))
  }

  /** A copy, since a view would keep the whole buffer in memory. */
  bytes(count: number): Uint8Array {
    return new Uint8Array(this.buffer.subarray(this.skip(count), this.offset))
  }

  text(encoding: BufferEncoding): string {
    return this.buffer.toString(encoding, this.skip(this.varint()), this.offset)
  }

  /** Returns where the skipped bytes begin. */
  skip(count: number): number {
    const at = this.offset
    this.offset += count
    if (this.offset > this.buffer.length) throw new RangeError('a record ends too soon')
    return at
  }
}
