import type { Link, LinkListener, Transport } from '@leasehold/client'
import { LeaseholdError } from '@leasehold/protocol'
import type { Host } from './host.ts'
import type { Random } from './random.ts'
import type { Scheduler, Task } from './scheduler.ts'
import type { Server, Socket } from './server.ts'

/** One direction of a wire, and what is wrong with it at present. */
export class Lane {
  isBlocked = false
  dropChance = 0
  duplicateChance = 0
  /** Of one message being held up, so that later ones overtake it. */
  strayChance = 0
  /** Added to every message. Their order is kept. */
  delayMs = 0
  private lastArrivalMs = 0

  constructor(
    private readonly scheduler: Scheduler,
    private readonly random: Random,
  ) {}

  heal(): void {
    this.isBlocked = false
    this.dropChance = this.duplicateChance = this.strayChance = this.delayMs = 0
  }

  /** Opening and closing a connection: in order, and lost only to a partition. */
  signal(arrive: Task): void {
    if (this.isBlocked) return
    const { nowMs } = this.scheduler
    const arrivalMs = nowMs + this.delayMs + this.random.between(0.2, 4)
    this.lastArrivalMs = Math.max(arrivalMs, this.lastArrivalMs + 0.001)
    this.scheduler.after(this.lastArrivalMs - nowMs, arrive)
  }

  carry(arrive: Task): void {
    const { random } = this
    if (this.isBlocked || random.chance(this.dropChance)) return
    const stray = (): unknown => this.scheduler.after(2 ** random.between(0, 12), arrive)
    if (random.chance(this.duplicateChance)) stray()
    if (random.chance(this.strayChance)) stray()
    else this.signal(arrive)
  }
}

/** The client's end of one connection. */
interface End {
  readonly server: Server
  readonly listener: LinkListener
}

/**
 * One client's way to the servers. As on a broker, a new connection ends the one before at the same
 * server, and messages are addressed by client id: one that was held up can arrive on a later
 * connection there, or at a later run of the store.
 */
export class Wire implements Transport {
  readonly addressCount: number
  readonly up: Lane
  readonly down: Lane
  isRefusing = false
  private readonly firstIndex: number
  /** The oldest first. */
  private readonly ends = new Map<Server, End>()
  private readonly sockets = new Map<Server, Socket>()

  constructor(
    readonly clientId: string,
    private readonly host: Host,
    private readonly servers: readonly Server[],
    scheduler: Scheduler,
    random: Random,
  ) {
    this.addressCount = servers.length
    this.firstIndex = random.integer(0, servers.length - 1)
    this.up = new Lane(scheduler, random)
    this.down = new Lane(scheduler, random)
  }

  /** That of its oldest connection, beside which any other is a spare. */
  get server(): Server | undefined {
    return this.ends.keys().next().value
  }

  dial(addressIndex: number, listener: LinkListener): Link {
    const server = this.servers[(this.firstIndex + addressIndex) % this.addressCount]!
    const end = { server, listener }
    this.ends.set(server, end)
    this.up.signal(() => this.accept(end))
    return {
      address: 'the simulated broker',
      partialBytes: 0,
      send: (payload) => this.send(payload, server),
      close: () => {
        if (this.isOpen(end)) this.hangUpOn(server)
        return Promise.resolve()
      },
    }
  }

  send(payload: Uint8Array, server = this.server): void {
    if (server) this.up.carry(() => this.sockets.get(server)?.receive(payload))
  }

  /** The client's ends go away. */
  hangUp(): void {
    for (const server of [...this.ends.keys()]) this.hangUpOn(server)
  }

  /** The servers' ends go away, or that of one. After a power cut, nobody tells the client. */
  cut(isClientTold: boolean, only?: Server): void {
    for (const server of only ? [only] : this.servers) {
      this.closeSocket(server)
      const end = this.ends.get(server)
      if (isClientTold && end) this.refuse(end)
    }
  }

  private isOpen(end: End): boolean {
    return this.ends.get(end.server) === end
  }

  private hangUpOn(server: Server): void {
    const socket = this.sockets.get(server)
    this.ends.delete(server)
    this.up.signal(() => void (this.sockets.get(server) === socket && this.closeSocket(server)))
  }

  private accept(end: End): void {
    const { server } = end
    if (!this.isOpen(end)) return
    if (this.isRefusing || !server.isListening) return this.refuse(end)
    this.closeSocket(server)
    const socket = server.accept(this.clientId, (payload) =>
      this.down.carry(() => this.host.run(() => this.ends.get(server)?.listener.received(payload))),
    )
    this.sockets.set(server, socket)
    this.tell(end, () => end.listener.opened())
  }

  private refuse(end: End): void {
    this.tell(end, () => end.listener.closed(new LeaseholdError('UNAVAILABLE', 'No connection.')))
  }

  private tell(end: End, news: Task): void {
    this.down.signal(() => this.host.run(() => void (this.isOpen(end) && news())))
  }

  private closeSocket(server: Server): void {
    this.sockets.get(server)?.close()
    this.sockets.delete(server)
  }
}
