import { Socket } from 'node:net'
import type { Writable } from 'node:stream'
import { WriteStream as Terminal } from 'node:tty'
import { BackgroundWriter } from './background-writer.ts'

const MAX_BACKLOG_BYTES = 4 * 1024 * 1024

/** Writes a log's lines without ever waiting, throwing or holding more than a fixed backlog. */
export class LogOutlet {
  private readonly sink: Writable | BackgroundWriter
  private dropped = 0

  constructor(
    stream: Writable,
    private readonly onResumed: (dropped: number) => void,
  ) {
    // The log is where a failure would be reported, so there is nobody to tell.
    stream.on('error', () => undefined)
    // Node.js writes to these synchronously, so a Ctrl-S or a stalled disk would stop every renewal.
    if ((stream instanceof Terminal || isStandardFile(stream)) && 'fd' in stream) {
      this.sink = new BackgroundWriter(stream.fd as number, (lostCount) => {
        this.dropped += lostCount
        if (lostCount === 0) this.reportDropped()
      })
    } else {
      this.sink = stream.on('drain', () => this.reportDropped())
    }
  }

  /** A line that will be dropped is not made. */
  write(makeLine: () => string): void {
    if (!this.sink.writable) return
    if (this.isFull) {
      this.dropped++
      return
    }
    try {
      keepNonBlocking(this.sink)
      this.sink.write(makeLine())
    } catch {
      this.dropped++
    }
  }

  private reportDropped(): void {
    const { dropped } = this
    // With a full backlog the report itself would be dropped.
    if (dropped === 0 || this.isFull) return
    this.dropped = 0
    this.onResumed(dropped)
  }

  private get isFull(): boolean {
    return this.sink.writableLength > MAX_BACKLOG_BYTES
  }
}

/** Whether this is standard output or error, redirected to a file. */
export function isStandardFile(stream: Writable): boolean {
  return isStandard(stream) && 'fd' in stream && !(stream instanceof Socket)
}

function isStandard(stream: object): boolean {
  return stream === process.stderr || stream === process.stdout
}

/**
 * A pipe starts out non-blocking, but starting a child process that inherits it makes it blocking
 * for us too. Node.js has no public way to undo that.
 */
function keepNonBlocking(sink: object): void {
  if (!isStandard(sink)) return
  const { _handle: pipe } = sink as { _handle?: { setBlocking?(isBlocking: boolean): void } }
  pipe?.setBlocking?.(false)
}
