import type { StoreMessage } from '@leasehold/protocol'
import {
  eventFor,
  type ChangeNews,
  type ClaimNews,
  type News,
  type Watcher,
} from '../machine/news.ts'
import type { Peer } from '../machine/peer.ts'
import { Barrier } from './barrier.ts'
import { Fifo } from './fifo.ts'
import { weightOfReply, type RequestJob } from './job.ts'

interface ChangeLetter {
  readonly kind: 'change'
  readonly barrier: Barrier
  readonly news: ChangeNews
  readonly watcher: Watcher
  /** How many of the watcher's watches have had their event. */
  sentCount: number
}

type Letter =
  | { readonly kind: 'reply'; readonly barrier: Barrier; readonly job: RequestJob }
  | { readonly kind: 'claim'; readonly barrier: Barrier; readonly news: ClaimNews }
  | { readonly kind: 'gap'; readonly barrier: Barrier; readonly peer: Peer }
  | ChangeLetter

class Mailbox {
  readonly letters = new Fifo<Letter>()
  /** Of the change letters. */
  eventCount = 0
  bytes = 0

  constructor(readonly clientId: string) {}
}

export interface Courier {
  reply(job: RequestJob): void
  send(peer: Peer, message: StoreMessage): void
}

/** Past one of these, a client's waiting changes give way to a `gap`. Writers never wait for watchers. */
const MAX_EVENTS_PER_CLIENT = 1_000_000
const MAX_BYTES_PER_CLIENT = 32 * 1024 * 1024
const MAX_CHANGE_LETTERS = 1_000_000
const LETTER_BYTES = 256
/** Work for one client before the next has its turn. Enough to fill a bundle. */
const SHARE = 64

/** Each client's replies and events, which leave in order, each once its barrier is lifted. */
export class Mailboxes {
  private readonly byClient = new Map<string, Mailbox>()
  /** Those whose first letter may leave. One that has used up a share gives way to fresh ones. */
  private readonly fresh = new Fifo<Mailbox>()
  private readonly busy = new Fifo<Mailbox>()
  private readonly peersWithGap = new Set<Peer>()
  private changeLetterCount = 0

  constructor(private readonly courier: Courier) {}

  get isEmpty(): boolean {
    return this.byClient.size === 0
  }

  get canDeliver(): boolean {
    return this.fresh.length > 0 || this.busy.length > 0
  }

  postReply(job: RequestJob, barrier: Barrier): void {
    this.post(job.peer.clientId, { kind: 'reply', barrier, job })
  }

  postNews(news: News, barrier: Barrier): void {
    if ('claim' in news) {
      const { peer, record } = news.claim
      return this.post((peer ?? record).clientId, { kind: 'claim', barrier, news })
    }
    for (const watcher of news.audience) {
      if (this.peersWithGap.has(watcher.peer)) continue
      this.post(watcher.peer.clientId, { kind: 'change', barrier, news, watcher, sentCount: 0 })
    }
  }

  /** For a connection that has ended. */
  dropChangesFor(peer: Peer): void {
    const mailbox = this.byClient.get(peer.clientId)
    if (mailbox?.eventCount) this.dropChanges(mailbox, peer)
  }

  /** Cuts short every backlog of more than `eventCount` changes. */
  shedBeyond(eventCount: number): void {
    for (const mailbox of this.byClient.values()) {
      if (mailbox.eventCount > eventCount) this.dropChanges(mailbox)
    }
  }

  /** Serves the next fresh mailbox and the next busy one, and returns the work done. */
  deliverSome(): number {
    return this.serve(this.fresh.shift()) + this.serve(this.busy.shift())
  }

  private post(clientId: string, letter: Letter): void {
    let mailbox = this.byClient.get(clientId)
    if (mailbox === undefined) {
      this.byClient.set(clientId, (mailbox = new Mailbox(clientId)))
      this.wakeAfter(letter.barrier, mailbox)
    }
    mailbox.letters.push(letter)
    if (letter.kind !== 'change') return
    this.tally(mailbox, letter, 1)
    const isOverfull =
      mailbox.eventCount > MAX_EVENTS_PER_CLIENT ||
      mailbox.bytes > MAX_BYTES_PER_CLIENT ||
      this.changeLetterCount > MAX_CHANGE_LETTERS
    if (isOverfull) this.dropChanges(mailbox)
  }

  private wakeAfter(barrier: Barrier, mailbox: Mailbox): void {
    barrier.whenLifted(() => this.fresh.push(mailbox))
  }

  private serve(mailbox: Mailbox | undefined): number {
    if (mailbox === undefined) return 0
    let work = 0
    while (work < SHARE && mailbox.letters.first?.barrier.isLifted) work += this.sendNext(mailbox)
    const next = mailbox.letters.first
    if (next === undefined) this.byClient.delete(mailbox.clientId)
    else if (next.barrier.isLifted) this.busy.push(mailbox)
    else this.wakeAfter(next.barrier, mailbox)
    return work
  }

  /** Sends last, because a peer may call back into the store. */
  private sendNext(mailbox: Mailbox): number {
    const letter = mailbox.letters.first!
    if (letter.kind === 'change') return this.sendChange(mailbox, letter)
    mailbox.letters.shift()
    if (letter.kind === 'reply') {
      this.courier.reply(letter.job)
      return weightOfReply(letter.job.outcome!)
    }
    if (letter.kind === 'gap') {
      this.peersWithGap.delete(letter.peer)
      this.courier.send(letter.peer, { event: 'gap' })
    } else if (!letter.barrier.isUndone && letter.news.claim.peer !== undefined) {
      this.courier.send(letter.news.claim.peer, letter.news.event)
    }
    return 1
  }

  private sendChange(mailbox: Mailbox, letter: ChangeLetter): number {
    const { barrier, news, watcher } = letter
    const watch = watcher.watches[letter.sentCount++]!
    if (barrier.isUndone || letter.sentCount === watcher.watches.length) {
      mailbox.letters.shift()
      this.tally(mailbox, letter, -1)
    }
    if (!barrier.isUndone) this.courier.send(watcher.peer, eventFor(watch, news))
    return 1 + (bytesOf(news) >> 10)
  }

  /** Those of one peer, or else all of them, with a gap in their place. */
  private dropChanges(mailbox: Mailbox, onlyFor?: Peer): void {
    const peers = new Set<Peer>()
    for (const letter of mailbox.letters.takeAll()) {
      if (letter.kind === 'change' && letter.watcher.peer === (onlyFor ?? letter.watcher.peer)) {
        this.tally(mailbox, letter, -1)
        peers.add(letter.watcher.peer)
      } else {
        mailbox.letters.push(letter)
      }
    }
    if (onlyFor !== undefined) return
    for (const peer of peers) {
      this.peersWithGap.add(peer)
      mailbox.letters.push({ kind: 'gap', barrier: Barrier.NONE, peer })
    }
  }

  private tally(mailbox: Mailbox, { news, watcher }: ChangeLetter, sign: 1 | -1): void {
    mailbox.eventCount += sign * watcher.watches.length
    mailbox.bytes += sign * (LETTER_BYTES + bytesOf(news))
    this.changeLetterCount += sign
  }
}

function bytesOf({ change }: ChangeNews): number {
  if (!('entry' in change)) return change.key.length
  const { key, value, data } = change.entry
  return key.length + value.length + (data?.length ?? 0)
}
