import { appendFile, readFile, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf } from '@leasehold/protocol'
import type { Notify } from '../notices.ts'
import { DIGEST, digestOf, hasDigest } from './digest.ts'
import { DECOY_HASH, ticketDigestIn } from './passwords.ts'

const FILE_NAME = 'ticket-digests'
/** The digest of a password hash, and that of its ticket. */
const LINE = new RegExp(`(${DIGEST}) (${DIGEST})\n`, 'g')
/** Flushed, because a power cut restarts the server too. */
const WRITE_OPTIONS = { mode: 0o600, flush: true }

/**
 * Checks tickets. Where a password hash lacks its ticket's digest, the digest is learned at the first
 * login, and kept in a file. Losing that file costs each user one check of the password, so no fault
 * in it stops the server, and no login waits for it.
 */
export class TicketDigests {
  /** By the digest of the password hash. */
  private readonly learned = new Map<string, string>()
  private file: { path: string; notify: Notify } | undefined
  private unwritten = ''
  private writing = Promise.resolve()
  private isClosed = false

  /** Reads the file in a folder that the caller has locked, and keeps only what `hashes` need. */
  async open(folder: string, hashes: readonly string[], notify: Notify): Promise<void> {
    const path = join(folder, FILE_NAME)
    this.file = { path, notify }
    const needed = new Set(hashes.map(digestOf))
    try {
      const found = await readFile(path, 'latin1')
      for (const [, id, digest] of found.matchAll(LINE)) {
        if (needed.has(id!)) this.learned.set(id!, digest!)
      }
      const kept = Array.from(this.learned, ([id, digest]) => lineOf(id, digest)).join('')
      if (kept === found) return
      await writeFile(`${path}.new`, kept, WRITE_OPTIONS)
      await rename(`${path}.new`, path)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.report(error)
    }
  }

  /** Without a hash the ticket is wrong, and finding that out takes the same steps. */
  matches(ticket: string, hash = DECOY_HASH): boolean {
    const id = digestOf(hash)
    const digest = ticketDigestIn(hash) ?? this.learned.get(id)
    return hasDigest(ticket, digest ?? id) && digest !== undefined
  }

  /** For a ticket that came from a password which matched `hash`. */
  learn(ticket: string, hash: string): void {
    if (ticketDigestIn(hash) !== undefined || this.matches(ticket, hash)) return
    const [id, digest] = [digestOf(hash), digestOf(ticket)]
    this.learned.set(id, digest)
    if (this.file === undefined || this.isClosed) return
    const { path } = this.file
    if (this.unwritten === '') this.writing = this.writing.then(() => this.append(path))
    this.unwritten += lineOf(id, digest)
  }

  /** Resolves once nothing more will be written to the folder. */
  close(): Promise<void> {
    this.isClosed = true
    return this.writing
  }

  private async append(path: string): Promise<void> {
    const lines = this.unwritten
    this.unwritten = ''
    await appendFile(path, lines, WRITE_OPTIONS).catch((error: unknown) => this.report(error))
  }

  private report(error: unknown): void {
    this.file?.notify(
      `Cannot use ${this.file.path}: ${messageOf(error)}. Logins may be slow after a restart. Delete that file, or hash the passwords again with leasehold passwd.`,
    )
  }
}

function lineOf(id: string, digest: string): string {
  return `${id} ${digest}\n`
}
