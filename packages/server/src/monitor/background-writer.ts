import { writeFile, writeFileSync } from 'node:fs'

/** Writes lines to a descriptor from the thread pool, in order, and goes on after an error. */
export class BackgroundWriter {
  readonly writable = true
  /** The bytes that wait or are being written. */
  writableLength = 0
  private readonly waiting: Buffer[] = []

  constructor(
    private readonly fd: number,
    private readonly onWritten: (lostCount: number) => void,
  ) {}

  write(line: string): void {
    if (this.writableLength === 0) {
      process.on('exit', this.writeAtExit)
      queueMicrotask(() => this.writeWaiting())
    }
    const bytes = Buffer.from(line)
    this.waiting.push(bytes)
    this.writableLength += bytes.length
  }

  private writeWaiting(): void {
    const lines = this.waiting.splice(0)
    const bytes = Buffer.concat(lines)
    writeFile(this.fd, bytes, (error) => {
      this.writableLength -= bytes.length
      if (this.writableLength > 0) this.writeWaiting()
      else process.off('exit', this.writeAtExit)
      this.onWritten(error ? lines.length : 0)
    })
  }

  /** The last records before a crash or `process.exit` are the ones that explain it. */
  private readonly writeAtExit = (): void => {
    try {
      writeFileSync(this.fd, Buffer.concat(this.waiting.splice(0)))
    } catch {
      // The log is where a failure would be reported, so there is nobody to tell.
    }
  }
}
