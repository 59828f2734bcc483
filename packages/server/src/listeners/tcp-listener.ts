import { once } from 'node:events'
import { createServer, type AddressInfo, type Socket } from 'node:net'
import { LeaseholdError, messageOf } from '@leasehold/protocol'

/**
 * After a restart every client connects at once, and one that finds this queue full loses a second
 * of its lease. Node.js asks for 511. The system may allow less than this.
 */
const MAX_UNACCEPTED = 10_000

export interface Listener {
  readonly port: number
  /** Stops accepting, and ends every connection that is still open. */
  close(): Promise<void>
}

export interface ListenOptions {
  host: string
  port: number
  onConnection: (socket: Socket) => void
  onError: (error: Error) => void
}

export async function listenTcp(options: ListenOptions): Promise<Listener> {
  const { host, port } = options
  const sockets = new Set<Socket>()
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket)
    socket.once('close', () => sockets.delete(socket))
    options.onConnection(socket)
  })
  try {
    await once(server.listen({ host, port, backlog: MAX_UNACCEPTED }), 'listening')
  } catch (cause) {
    const message = `Cannot listen on ${host}:${port}: ${explain(cause)}.`
    throw new LeaseholdError('UNAVAILABLE', message, { cause })
  }
  server.on('error', options.onError)

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = once(server.close(), 'close')
      for (const socket of sockets) socket.destroy()
      await closed
    },
  }
}

function explain(error: unknown): string {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return 'the port is already in use. Stop what is using it, or choose another port'
    case 'EACCES':
      return 'this user may not use that port. Choose one above 1023'
    case 'EADDRNOTAVAIL':
      return 'this machine does not have that address'
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return 'the host name cannot be resolved'
    default:
      return messageOf(error)
  }
}
