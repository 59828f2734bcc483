import { messageOf } from '@leasehold/protocol'
import { StorageLost, type Storage } from '../storage/storage.ts'
import { Barrier } from './barrier.ts'

/**
 * Asks the storage whether another store has taken over, for replies that no commit vouches for.
 * One question at a time serves all who came before it, and none waits for a commit.
 */
export class Confirmations {
  isAsking = false
  private next: Barrier | undefined

  constructor(
    private readonly storage: Storage,
    private readonly onAnswer: (loss?: StorageLost) => void,
  ) {}

  /** Lifts once the storage has said that this store was still in charge at some time after now. */
  barrier(): Barrier {
    if (this.storage.confirm === undefined) return Barrier.NONE
    this.next ??= new Barrier()
    if (!this.isAsking) void this.ask()
    return this.next
  }

  private async ask(): Promise<void> {
    this.isAsking = true
    // Lets the other requests in the same network chunk share the answer.
    await Promise.resolve()
    const barrier = this.next!
    this.next = undefined
    try {
      await this.storage.confirm!()
    } catch (error) {
      return this.onAnswer(error instanceof StorageLost ? error : new StorageLost(messageOf(error)))
    }
    this.isAsking = false
    if (this.next !== undefined) void this.ask()
    barrier.lift()
    this.onAnswer()
  }
}
