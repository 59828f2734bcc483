import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net'
import { cborCodec, TOPIC_ROOT, type Fields } from '@leasehold/protocol'
import { generate, parser, type IPublishPacket, type Packet } from 'mqtt-packet'

export type Direction = 'up' | 'down'

/** One of the store's CBOR messages on its way: `up` to the broker, or `down` to the client. */
export interface Passing {
  readonly direction: Direction
  readonly message: Fields
  /** The operation of this request, or of the request that this replies to. */
  readonly op: string | undefined
  /** Sends the message on, over the connection that it came by. May be called more than once. */
  readonly deliver: () => void
}

/** Returns true to keep the message back. It is lost unless `deliver` is called. */
export type Interceptor = (passing: Passing) => boolean

/** A TCP proxy on loopback for MQTT 3.1.1, which can cut, stall and swallow, or pick messages out. */
export class FaultProxy {
  /** Every message of the store's that reached the proxy, kept back or not. */
  readonly log: Passing[] = []
  connectionCount = 0
  /** Turn off for long runs. */
  isLogging = true
  private readonly sockets = new Map<Socket, Direction>()
  private readonly interceptors = new Set<Interceptor>()
  private readonly opsById = new Map<unknown, string>()
  private readonly swallowed = new Set<Direction>()
  private readonly stalled = new Set<Direction>()
  private readonly forgotten = new WeakSet<Socket>()
  private isCut = false

  private constructor(
    private readonly server: Server,
    private readonly targetPort: number,
    private readonly targetHost: string,
  ) {
    server.on('connection', (socket) => this.accept(socket))
  }

  static async start(targetPort: number, targetHost = '127.0.0.1'): Promise<FaultProxy> {
    const server = createServer({ noDelay: true }).listen(0, '127.0.0.1')
    await once(server, 'listening')
    return new FaultProxy(server, targetPort, targetHost)
  }

  get url(): string {
    return `mqtt://127.0.0.1:${(this.server.address() as AddressInfo).port}`
  }

  /** Closes every connection, and new ones too until `heal`. */
  cut(): void {
    this.isCut = true
    for (const socket of this.sockets.keys()) socket.destroy()
  }

  /** Throws packets away and leaves the sockets open. */
  swallow(...directions: Direction[]): void {
    for (const direction of orBoth(directions)) this.swallowed.add(direction)
  }

  /** Stops reading, so that the sender's buffers fill. Nothing is lost. */
  stall(...directions: Direction[]): void {
    for (const direction of orBoth(directions)) this.stalled.add(direction)
    for (const [socket, direction] of this.sockets) if (this.stalled.has(direction)) socket.pause()
  }

  /** Swallows all that the present connections carry, as a router that forgot them would. */
  forgetConnections(): void {
    for (const socket of this.sockets.keys()) this.forgotten.add(socket)
  }

  /** Ends cutting, swallowing and stalling. */
  heal(): void {
    this.isCut = false
    this.swallowed.clear()
    this.stalled.clear()
    for (const socket of this.sockets.keys()) socket.resume()
  }

  /** Returns the way to remove the interceptor. */
  intercept(interceptor: Interceptor): () => void {
    this.interceptors.add(interceptor)
    return () => this.interceptors.delete(interceptor)
  }

  /** Keeps back the next message that matches, and resolves with it. */
  holdNext(matches: (passing: Passing) => boolean): Promise<Passing> {
    return new Promise((resolve) => {
      const remove = this.intercept((passing) => {
        if (!matches(passing)) return false
        remove()
        resolve(passing)
        return true
      })
    })
  }

  /** The requests seen so far, of one operation or of all. */
  requests(op?: string): Passing[] {
    return this.log.filter((seen) => seen.direction === 'up' && (op ?? seen.op) === seen.op)
  }

  async close(): Promise<void> {
    this.cut()
    await once(this.server.close(), 'close')
  }

  private accept(client: Socket): void {
    if (this.isCut) {
      client.destroy()
      return
    }
    this.connectionCount++
    const broker = connect({ host: this.targetHost, port: this.targetPort, noDelay: true })
    this.relay(client, broker, 'up')
    this.relay(broker, client, 'down')
  }

  private relay(from: Socket, to: Socket, direction: Direction): void {
    const packets = parser()
    packets.on('error', () => from.destroy())
    packets.on('packet', (packet) => {
      if (this.swallowed.has(direction) || this.forgotten.has(from)) return
      for (const single of this.unbundle(packet)) {
        const deliver = (): void => void (to.writable && to.write(generate(single)))
        if (!this.keepsBack(single, direction, deliver)) deliver()
      }
    })
    this.sockets.set(from, direction)
    from.on('data', (chunk: Buffer) => packets.parse(chunk))
    from.on('error', () => undefined)
    from.on('close', () => {
      this.sockets.delete(from)
      to.destroySoon()
    })
    if (this.stalled.has(direction)) from.pause()
  }

  private isExamined(packet: Packet): packet is IPublishPacket {
    if (!this.isLogging && this.interceptors.size === 0) return false
    return packet.cmd === 'publish' && packet.topic.startsWith(TOPIC_ROOT)
  }

  /** One packet for each message, so that each can be kept back by itself. */
  private unbundle(packet: Packet): Packet[] {
    const messages = this.isExamined(packet) ? cborCodec.decodeAll(packet.payload as Buffer) : []
    if (messages.length < 2) return [packet]
    return messages.map((message) => ({
      ...packet,
      payload: Buffer.from(cborCodec.encode(message)),
    }))
  }

  private keepsBack(packet: Packet, direction: Direction, deliver: () => void): boolean {
    if (!this.isExamined(packet)) return false
    const message = cborCodec.decode(packet.payload as Buffer)
    if (direction === 'up') this.opsById.set(message.id, message.op as string)
    const passing = { direction, message, op: this.opsById.get(message.id), deliver }
    if (this.isLogging) this.log.push(passing)
    return [...this.interceptors].some((interceptor) => interceptor(passing))
  }
}

function orBoth(directions: Direction[]): Direction[] {
  return directions.length > 0 ? directions : ['up', 'down']
}
