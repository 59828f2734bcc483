import {
  azureNotificationTopic,
  encodeRespArray,
  type ChangeEvent,
  type Outcome,
  type Page,
  type Stamp,
  type WireEntry,
} from '@leasehold/protocol'
import type { AzureMessage } from './link.ts'
import type { KeyWatchCommand } from './requests.ts'

interface KeyWatch {
  readonly key: Uint8Array
  /** Kept, because it is slow to make for a long key. */
  topic?: string
  /** By the client's latest request, answered or not. */
  isWanted: boolean
  /** By the latest reply that it was sent. */
  isActive: boolean
  unanswered: number
  /** Of the state that the client last heard of. Undefined if the key was absent. */
  version?: Stamp
}

/** One connection's watched keys, and what it has been told of each. */
export class KeyWatches {
  private readonly watches = new Map<string, KeyWatch>()

  constructor(private readonly clientId: string) {}

  /** Notes a KEYNOTIFY on its way to the store, and returns what to call as its reply leaves. */
  request(command: KeyWatchCommand): ((outcome: Outcome) => void) | undefined {
    const isStart = command.op === 'watch'
    if (isStart && !this.watches.has(command.watch)) {
      const { key } = command
      this.watches.set(command.watch, { key, isWanted: true, isActive: false, unanswered: 0 })
    }
    const watch = this.watches.get(command.watch)
    if (watch === undefined) return undefined
    watch.isWanted = isStart
    watch.unanswered++

    return (outcome) => {
      if (outcome.ok && isStart && !watch.isActive) {
        watch.version = (outcome.result as Page).entries[0]?.version
      }
      if (outcome.ok) watch.isActive = isStart
      if (--watch.unanswered > 0) return
      watch.isWanted = watch.isActive
      if (!watch.isActive) this.watches.delete(command.watch)
    }
  }

  ids(): string[] {
    return [...this.watches.keys()]
  }

  isActive(id: string): boolean {
    return this.watches.get(id)?.isActive ?? false
  }

  /** The command that sets a watch up again, unless the client has asked to stop it. */
  restart(id: string): KeyWatchCommand | undefined {
    const watch = this.watches.get(id)
    return watch?.isWanted ? { op: 'watch', watch: id, key: watch.key } : undefined
  }

  notifyOf(change: ChangeEvent): AzureMessage | undefined {
    if (change.event === 'set') return this.notify(change.watch, change.entry)
    return this.notify(change.watch, undefined, change.removed)
  }

  /** The notification that brings the client to this state, unless it is there already. */
  notify(id: string, entry: WireEntry | undefined, removed?: Stamp): AzureMessage | undefined {
    const watch = this.watches.get(id)
    if (!watch?.isActive || watch.version === entry?.version) return undefined
    const version = entry?.version ?? removed ?? watch.version!
    watch.version = entry?.version
    const items = entry ? ['NOTIFY', 'SET', 'VALUE', entry.value] : ['NOTIFY', 'DELETE']
    return {
      kind: 'notification',
      topic: (watch.topic ??= azureNotificationTopic(this.clientId, watch.key)),
      payload: encodeRespArray(items),
      userProperties: { __ts: version },
    }
  }
}
