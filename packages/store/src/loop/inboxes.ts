import type { Command } from '@leasehold/protocol'
import type { Peer } from '../machine/peer.ts'
import { Fifo } from './fifo.ts'
import { claimEndedBy, weightOfRequest, type Job } from './job.ts'

interface Inbox {
  readonly clientId: string
  readonly jobs: Fifo<Job>
  /** The claims that these jobs will end. */
  readonly endings: Set<string>
  weight: number
}

/**
 * The requests that wait for room in a turn or a batch. Clients take turns, so a flood from one
 * delays the others little. They go by client id, so that order holds across a reconnect.
 */
export class Inboxes {
  private readonly byClient = new Map<string, Inbox>()
  private readonly turns = new Fifo<Inbox>()

  get isEmpty(): boolean {
    return this.byClient.size === 0
  }

  has({ clientId }: Peer): boolean {
    return this.byClient.has(clientId)
  }

  weightOf({ clientId }: Peer): number {
    return this.byClient.get(clientId)?.weight ?? 0
  }

  /** Whether the client has already asked to end the claim that this command names. */
  willEnd({ clientId }: Peer, command: Command): boolean {
    const endings = this.byClient.get(clientId)?.endings
    return endings !== undefined && 'claim' in command && endings.has(command.claim!)
  }

  add(job: Job): void {
    const { clientId } = job.peer
    let inbox = this.byClient.get(clientId)
    if (inbox === undefined) {
      inbox = { clientId, jobs: new Fifo(), endings: new Set(), weight: 0 }
      this.byClient.set(clientId, inbox)
      this.turns.push(inbox)
    }
    inbox.jobs.push(job)
    if (job.request === undefined) return
    inbox.weight += weightOfRequest(job.request)
    const ended = claimEndedBy(job.request.command)
    if (ended !== undefined) inbox.endings.add(ended)
  }

  /** Offers the next client's first job to `apply`. It stays first unless that returns true. */
  serveNext(apply: (job: Job) => boolean): void {
    const inbox = this.turns.shift()!
    const job = inbox.jobs.first!
    if (apply(job)) this.removeFirst(inbox)
    if (inbox.jobs.length > 0) this.turns.push(inbox)
    else this.byClient.delete(inbox.clientId)
  }

  private removeFirst(inbox: Inbox): void {
    const { request } = inbox.jobs.shift()!
    if (request === undefined) return
    inbox.weight -= weightOfRequest(request)
    const ended = claimEndedBy(request.command)
    if (ended !== undefined) inbox.endings.delete(ended)
  }
}
