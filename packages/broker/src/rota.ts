import { Fifo } from '@leasehold/store'

/** Sends some messages, and returns how many. One that has more joins the rota again. */
export type Sender = () => number

/**
 * Gives senders their turns, and lets the process read its sockets after every so many messages.
 * The store paces what it hands over, but messages pile up behind it and would then leave at once.
 */
export class Rota {
  private readonly senders = new Fifo<Sender>()
  private allowance: number
  private running: Promise<void> | undefined

  constructor(
    private readonly messagesPerTurn: number,
    private readonly onError: (error: Error) => void,
    /** Asked before each sender. A promise holds them all up until it resolves. */
    private readonly room: () => Promise<void> | undefined = () => undefined,
  ) {
    this.allowance = messagesPerTurn
  }

  join(sender: Sender): void {
    this.senders.push(sender)
    this.running ??= this.run()
  }

  /** Resolves once no sender waits. */
  emptied(): Promise<void> {
    return this.running ?? Promise.resolve()
  }

  private async run(): Promise<void> {
    do {
      // Lets the last sender's bundle leave, so that `room` knows of it.
      await Promise.resolve()
      if (this.allowance <= 0) {
        await new Promise((resolve) => setImmediate(resolve))
        this.allowance = this.messagesPerTurn
      }
      await this.room()
      try {
        this.allowance -= this.senders.shift()!()
      } catch (error) {
        this.onError(error as Error)
      }
    } while (this.senders.length > 0)
    this.running = undefined
  }
}
