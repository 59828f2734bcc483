import type { RequestId, StoreMessage } from '@leasehold/protocol'

/** Hands a payload to the connection, and calls back once it takes up no more room there. */
export type Transmit<Payload = Uint8Array> = (payload: Payload, done: () => void) => void

/** Sees each message as it leaves, in order. Undefined sends nothing. */
export interface Encoder<Payload> {
  encode(message: StoreMessage): Payload | undefined
}

interface Queued<Payload> {
  readonly message: StoreMessage
  readonly codec: Encoder<Payload>
}

/** Encoded bytes that may wait in the connection. The rest waits here, sharing stored values. */
const WINDOW_BYTES = 256 * 1024
const MAX_QUEUED_CHANGE_BYTES = 16 * 1024 * 1024
const CHANGE_OVERHEAD_BYTES = 512

/**
 * One connection's outgoing messages, in order. When the client does not read, change events are
 * dropped and one `gap` event takes their place, so a stalled watcher costs bounded memory.
 */
export class Outbox<Payload extends { readonly length: number } = Uint8Array> {
  private queue: Queued<Payload>[] = []
  private head = 0
  private urgent: Queued<Payload>[] = []
  private changeBytes = 0
  private bytesInWindow = 0
  private isGapQueued = false
  private isFlushing = false
  private isClosed = false
  private readonly waitingForEmpty: (() => void)[] = []

  constructor(
    private readonly transmit: Transmit<Payload>,
    private readonly onReplySent?: (id: RequestId | undefined) => void,
    private readonly windowBytes = WINDOW_BYTES,
  ) {}

  send(message: StoreMessage, codec: Encoder<Payload>): void {
    if (this.isClosed) return
    const size = sizeOfChange(message)
    if (size > 0 && this.isGapQueued) return
    if (this.changeBytes + size > MAX_QUEUED_CHANGE_BYTES) {
      this.isGapQueued = true
      this.queue.push({ message: { event: 'gap' }, codec })
    } else {
      this.changeBytes += size
      this.queue.push({ message, codec })
    }
    this.flush()
  }

  /** Ahead of what waits here, though behind what the connection has taken. */
  sendFirst(message: StoreMessage, codec: Encoder<Payload>): void {
    if (this.isClosed) return
    this.urgent.push({ message, codec })
    this.flush()
  }

  /** Resolves once the connection has taken every message, or the outbox is closed. */
  emptied(): Promise<void> {
    if (this.isClosed || this.bytesInWindow === 0) return Promise.resolve()
    return new Promise((resolve) => this.waitingForEmpty.push(resolve))
  }

  close(): void {
    this.isClosed = true
    this.queue = []
    this.urgent = []
    this.head = 0
    this.announceEmpty()
  }

  private announceEmpty(): void {
    while (this.waitingForEmpty.length > 0) this.waitingForEmpty.pop()!()
  }

  private flush(): void {
    if (this.isFlushing) return
    this.isFlushing = true
    try {
      while (this.bytesInWindow < this.windowBytes) {
        if (this.urgent.length > 0) this.write(this.urgent.shift()!)
        else if (this.head < this.queue.length) this.write(this.queue[this.head++]!)
        else break
      }
    } finally {
      this.isFlushing = false
    }
    if (this.head > 0 && this.head * 2 >= this.queue.length) {
      this.queue = this.queue.slice(this.head)
      this.head = 0
    }
  }

  private write({ message, codec }: Queued<Payload>): void {
    this.changeBytes -= sizeOfChange(message)
    if (!('event' in message)) this.onReplySent?.(message.id)
    else if (message.event === 'gap') this.isGapQueued = false

    const payload = codec.encode(message)
    if (payload === undefined) return
    this.bytesInWindow += payload.length
    this.transmit(payload, () => {
      this.bytesInWindow -= payload.length
      this.flush()
      if (this.bytesInWindow === 0) this.announceEmpty()
    })
  }
}

function sizeOfChange(message: StoreMessage): number {
  if (!('event' in message)) return 0
  if (message.event === 'delete') return CHANGE_OVERHEAD_BYTES + message.key.length
  if (message.event !== 'set') return 0
  const { key, value, data } = message.entry
  return CHANGE_OVERHEAD_BYTES + key.length + value.length + (data?.length ?? 0)
}
