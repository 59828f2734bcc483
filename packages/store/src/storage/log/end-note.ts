// A log alone cannot tell a torn last commit from damage that has wiped out its last ten. So a small
// file beside it notes how far the log is flushed. No commit waits for the note, and it is never
// flushed: one that is late, torn or missing only proves less.
import { crc32 } from 'node:zlib'
import type { Runtime } from '@leasehold/protocol'
import { withFile, type Folder } from './folder.ts'
import type { DataFile } from './manifest.ts'

export const END_NOTE = 'log.end'
/** The end as a double, and then its CRC-32, which starts from the log's salt. */
const [CRC_AT, NOTE_BYTES] = [8, 12]
const DELAY_MS = 100

export class EndNote {
  private latest: DataFile | undefined
  private cancel: (() => void) | undefined
  private writing: Promise<void> | undefined

  constructor(
    private readonly folder: Folder,
    private readonly runtime: Runtime,
  ) {}

  /** Soon notes that `log.bytes` of this log are flushed. */
  update(log: DataFile): void {
    this.latest = log
    this.schedule()
  }

  /** Resolves once nothing more will be written. */
  async stop(): Promise<void> {
    this.latest = undefined
    this.cancel?.()
    await this.writing
  }

  private schedule(): void {
    if (this.cancel || this.writing || !this.latest) return
    this.cancel = this.runtime.setTimer(DELAY_MS, () => {
      const note = encode(this.latest!)
      this.cancel = this.latest = undefined
      this.writing = this.write(note)
    })
  }

  private async write(note: Buffer): Promise<void> {
    // Commits report a failing disk, and the next one brings a new note.
    await this.folder.overwrite(END_NOTE, note).catch(() => undefined)
    this.writing = undefined
    this.schedule()
  }
}

/** How many bytes of this log are known to have been flushed. */
export async function notedEnd(folder: Folder, log: DataFile): Promise<number> {
  const note = await withFile(folder.openToRead(END_NOTE), (file) =>
    file.read(0, NOTE_BYTES),
  ).catch(() => undefined)
  if (note?.length !== NOTE_BYTES) return 0
  const bytes = note.readDoubleLE(0)
  return note.equals(encode({ ...log, bytes })) ? bytes : 0
}

function encode({ salt, bytes }: DataFile): Buffer {
  const note = Buffer.alloc(NOTE_BYTES)
  note.writeDoubleLE(bytes, 0)
  note.writeUInt32LE(crc32(note.subarray(0, CRC_AT), salt), CRC_AT)
  return note
}
