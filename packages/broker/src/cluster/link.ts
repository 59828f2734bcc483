import type { Socket } from 'node:net'
import { cborCodec } from '@leasehold/protocol'
import { frame, FrameReader } from '@leasehold/store'

/** Both ends hold the secret that the primary put in etcd, so neither needs a certificate. */
export const LINK_TLS = {
  ciphers: 'ECDHE-PSK-CHACHA20-POLY1305',
  minVersion: 'TLSv1.2',
  maxVersion: 'TLSv1.2',
} as const

const HEARTBEAT_MS = 250
const MAX_SILENT_BEATS = 6
/** A node that falls this far behind is cut off. Its clients catch up when it is back. */
const MAX_UNSENT_BYTES = 128 * 1024 * 1024

/** Messages between two nodes, in order. It closes when the other end falls silent. */
export class Link<In extends object, Out extends object> {
  readonly closed: Promise<void>
  /** A large message is coming in. */
  onPartOfMessage: (() => void) | undefined
  private silentBeats = 0

  constructor(
    private readonly socket: Socket,
    receive: (message: In, bytes: number) => void,
  ) {
    const reader = new FrameReader()
    // Counted in beats, so that a pause of this process is not taken for the other's silence.
    const heart = setInterval(() => {
      if (++this.silentBeats > MAX_SILENT_BEATS) socket.destroy()
      else if (socket.writable) socket.write(frame(new Uint8Array()))
    }, HEARTBEAT_MS)
    this.closed = new Promise<void>((resolve) => socket.once('close', () => resolve())).finally(
      () => clearInterval(heart),
    )
    socket.setNoDelay(true)
    socket.on('error', () => undefined)
    socket.on('data', (chunk: Buffer) => {
      this.silentBeats = 0
      try {
        for (const body of reader.read(chunk))
          if (body.length > 0) receive(cborCodec.decode(body) as In, body.length)
        if (reader.isMidFrame) this.onPartOfMessage?.()
      } catch (error) {
        socket.destroy(error as Error)
      }
    })
  }

  send(message: Out): void {
    this.sendEncoded(cborCodec.encode(message))
  }

  sendEncoded(body: Uint8Array): void {
    const { socket } = this
    if (!socket.writable) return
    if (socket.writableLength > MAX_UNSENT_BYTES) return void socket.destroy()
    // A batch's messages leave in one TLS record.
    if (socket.writableCorked === 0) {
      socket.cork()
      process.nextTick(() => socket.uncork())
    }
    socket.write(frame(body))
  }

  /** Sends what is waiting first, unless the other end has stopped reading. */
  close(): Promise<void> {
    const timer = setTimeout(() => this.socket.destroy(), HEARTBEAT_MS * MAX_SILENT_BEATS)
    this.socket.destroySoon()
    return this.closed.finally(() => clearTimeout(timer))
  }
}
