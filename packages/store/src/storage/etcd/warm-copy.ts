import { createHash } from 'node:crypto'
import { FrameReader } from '../../frames.ts'
import { Recovery } from '../../recovery.ts'
import { decodeWrite } from '../record-codec.ts'
import { foundBy, type KeyValue, type Range } from './api.ts'
import { readBlob } from './blobs.ts'
import { COMMIT_OVERHEAD_BYTES, numberOf, spanOf } from './layout.ts'
import type { Members } from './members.ts'

const COMMITS_PER_READ = 128
/** A read may bring many megabytes. */
const BULK = { hedgeMs: 500, timeoutMs: 60_000 }

export interface Anchor {
  readonly key: Buffer
  readonly digest: Buffer
}

export function anchorAt(key: Buffer | string, value: Buffer): Anchor {
  return { key: Buffer.from(key), digest: digestOf({ value }) }
}

/** The store as of one commit. */
export class Position {
  lastCommit = 0
  /** Of the commits that it has read since it learned of the newest snapshot. */
  logBytes = 0
  snapshotNumber = 0
  /** The key that was read last. While etcd has it unchanged, it has the history that this copy has. */
  anchor: Anchor | undefined

  constructor(readonly recovery = new Recovery()) {}
}

/** Follows the log in etcd, so that a takeover has only the last few commits to read. */
export class WarmCopy {
  /** The revision of etcd that it last caught up with. Undefined while it loads the whole store. */
  revision: number | undefined
  private position = new Position()
  private reading: Promise<unknown> = Promise.resolve()

  constructor(private readonly members: Pick<Members, 'prefix' | 'read' | 'explain'>) {}

  /** Resolves once it has every commit that etcd had at the call. After an error it can go on. */
  catchUp(): Promise<void> {
    return this.inTurn(() => this.readToEnd())
  }

  /** Catches up, and gives away all that it has. */
  take(): Promise<Position> {
    return this.inTurn(async () => {
      await this.readToEnd()
      const { position } = this
      this.startAgain()
      return position
    })
  }

  /** Goes on from what a term has written, and so need not load the store again. */
  resume(position: Position): void {
    void this.inTurn(() => {
      this.position = position
      this.revision = undefined
      return Promise.resolve()
    })
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.reading.then(work)
    this.reading = result.catch(() => undefined).then(() => undefined)
    return result
  }

  private async readToEnd(): Promise<void> {
    for (let isAtEnd = false; !isAtEnd;) isAtEnd = await this.readSome()
  }

  /** True at the end of the log. */
  private async readSome(): Promise<boolean> {
    const { prefix } = this.members
    if (this.position.anchor === undefined) this.startAgain()
    const { position } = this
    const { anchor, lastCommit } = position
    const newest = { sort_order: 'DESCEND', limit: 1, keys_only: anchor !== undefined } as const
    const { found, revision } = await this.read([
      { ...spanOf(prefix, 'snapshot', 0), ...newest },
      { ...spanOf(prefix, 'log', lastCommit + 1), limit: COMMITS_PER_READ },
      ...(anchor ? [{ key: anchor.key }] : []),
    ])
    const [[snapshot] = [], commits = [], [anchored] = []] = found
    if (anchor === undefined && snapshot !== undefined) return this.loadSnapshot(snapshot)

    const isCutOff =
      snapshot !== undefined &&
      numberOf(snapshot) > lastCommit &&
      (commits[0] && numberOf(commits[0])) !== lastCommit + 1
    const hasDiverged = anchor && !(anchored && digestOf(anchored).equals(anchor.digest))
    if (isCutOff || hasDiverged) return this.startAgain()

    if (snapshot !== undefined && numberOf(snapshot) > position.snapshotNumber) {
      position.snapshotNumber = numberOf(snapshot)
      position.logBytes = 0
    }
    for (const commit of commits) {
      const number = position.lastCommit + 1
      if (numberOf(commit) !== number) throw new Error(`commit ${number} is missing from etcd`)
      const bytes = await this.replay(commit)
      if (bytes === undefined) return this.startAgain()
      position.logBytes += COMMIT_OVERHEAD_BYTES + bytes
    }
    if (commits.length === COMMITS_PER_READ) return false
    // What it has read were late copies of commits that a snapshot has replaced.
    if (position.lastCommit < position.snapshotNumber) return this.startAgain()
    this.revision = revision
    return true
  }

  private async loadSnapshot(snapshot: KeyValue): Promise<false> {
    if ((await this.replay(snapshot)) !== undefined)
      this.position.snapshotNumber = numberOf(snapshot)
    return false
  }

  /**
   * Returns the size, or undefined if a newer snapshot has had the blob removed meanwhile. Records are
   * written whole, so a replay that fails half way does no harm when it is repeated.
   */
  private async replay(blob: KeyValue): Promise<number | undefined> {
    const { position } = this
    const reader = new FrameReader()
    let bytes = 0
    for await (const part of readBlob(blob.value, (key) => this.get(key))) {
      if (part === undefined) return this.explainMissingPart(blob)
      bytes += part.length
      for (const body of reader.read(part)) position.recovery.place(...decodeWrite(body))
    }
    if (reader.isMidFrame) throw new Error('a commit in etcd is cut short')
    position.lastCommit = numberOf(blob)
    position.anchor = anchorAt(blob.key, blob.value)
    return bytes
  }

  /** A blob's key is removed before its parts are. */
  private async explainMissingPart({ key, value }: KeyValue): Promise<undefined> {
    if ((await this.get(key))?.equals(value))
      throw new Error(`a part of ${key.toString()} is missing from etcd`)
    return undefined
  }

  private startAgain(): false {
    this.position = new Position()
    this.revision = undefined
    return false
  }

  private async get(key: Buffer): Promise<Buffer | undefined> {
    return (await this.read([{ key }])).found[0]![0]?.value
  }

  private async read(
    ranges: Range[],
  ): Promise<{ found: (readonly KeyValue[])[]; revision: number }> {
    const { members } = this
    const success = ranges.map((range) => ({ range }))
    const answer = await members.explain(members.read('KV/Txn', { success }, BULK))
    return { found: foundBy(answer), revision: Number(answer.header!.revision) }
  }
}

function digestOf({ value }: Pick<KeyValue, 'value'>): Buffer {
  return createHash('sha256').update(value).digest()
}
