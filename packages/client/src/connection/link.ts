import type { LeaseholdError } from '@leasehold/protocol'

/** One attempt to reach a store, and then one connection. It never reconnects or queues. */
export interface Link<M = Uint8Array> {
  /** Where it leads, for messages. Holds no secret. */
  readonly address: string
  /** How much has arrived of a packet that is not yet whole. */
  readonly partialBytes: number
  /** The most that the broker takes, if it has said. */
  readonly maxPayloadBytes?: number
  /** Whether the client has told its broker of a largest packet that it takes. */
  readonly limitsIncomingPackets?: boolean
  /** Present if the link logs in with a password, for which a server may give a ticket. */
  readonly keepTicket?: (ticket: string) => void
  send(message: M): void
  /** No listener is called afterwards. A polite close says goodbye first, if that is quick. */
  close(isPolite: boolean): Promise<void>
}

/** Never called from inside `dial`. */
export interface LinkListener<M = Uint8Array> {
  opened(): void
  received(message: M): void
  closed(error: LeaseholdError): void
  /** In place of `closed`: the broker refused a ticket, and the next dial there shows it the password. */
  ticketRefused(): void
}

/** How a client reaches its store. */
export interface Transport<M = Uint8Array> {
  readonly clientId: string
  readonly addressCount: number
  /** Whether a broker tells others when one of these connections is lost. */
  readonly hasWill?: boolean
  dial(addressIndex: number, listener: LinkListener<M>): Link<M>
  /** Gives up whatever outlasts the links. */
  dispose?(): void
}
