/** Decides what a power cut leaves of the changes that were not flushed. */
export interface Cut {
  /** Whether one change to a file's name or size survives. */
  keeps(): boolean
  /** The parts of a write of this length that survive. */
  partsOf(length: number): readonly (readonly [start: number, end: number])[]
}

type FileChange = { size: number } | { position: number; bytes: Buffer }
/** The names that one operation changed, all or none of them. Undefined is a removal. */
type NameChange = readonly (readonly [name: string, file: StoredFile | undefined])[]

/** A file's bytes as a program sees them, and as the device holds them. */
export class StoredFile {
  seen: Buffer
  private unflushed: FileChange[] = []

  constructor(private flushed: Buffer = Buffer.alloc(0)) {
    this.seen = Buffer.from(flushed)
  }

  change(change: FileChange): void {
    this.seen = applied(this.seen, change)
    this.unflushed.push(change)
  }

  flush(): void {
    for (const change of this.unflushed.splice(0)) this.flushed = applied(this.flushed, change)
  }

  copy(): StoredFile {
    const copy = new StoredFile(Buffer.from(this.flushed))
    for (const change of this.unflushed) copy.change(change)
    return copy
  }

  after(cut: Cut): StoredFile {
    let bytes: Buffer = Buffer.from(this.flushed)
    for (const change of this.unflushed) {
      if ('size' in change) {
        if (cut.keeps()) bytes = applied(bytes, change)
        continue
      }
      for (const [start, end] of cut.partsOf(change.bytes.length)) {
        const part = { position: change.position + start, bytes: change.bytes.subarray(start, end) }
        bytes = applied(bytes, part)
      }
    }
    return new StoredFile(bytes)
  }
}

/** May change `content` in place. */
function applied(content: Buffer, change: FileChange): Buffer {
  if ('size' in change) return Buffer.concat([content, Buffer.alloc(0)], change.size)
  const end = change.position + change.bytes.length
  const result = end > content.length ? applied(content, { size: end }) : content
  change.bytes.copy(result, change.position)
  return result
}

/** One folder on a device. Changes that are not flushed reach the device in any order, or never. */
export class Medium {
  readonly files: Map<string, StoredFile>
  private readonly unflushed: NameChange[] = []

  constructor(private readonly flushed = new Map<string, StoredFile>()) {
    this.files = new Map(flushed)
  }

  changeNames(...change: NameChange): void {
    rename(this.files, change)
    this.unflushed.push(change)
  }

  flushNames(): void {
    for (const change of this.unflushed.splice(0)) rename(this.flushed, change)
  }

  /** What a killed process leaves: all that it wrote, with the same parts unflushed. */
  copy(): Medium {
    const copies = new Map<StoredFile, StoredFile>()
    const copyOf = (file: StoredFile): StoredFile => {
      if (!copies.has(file)) copies.set(file, file.copy())
      return copies.get(file)!
    }
    const copy = new Medium(
      new Map(Array.from(this.flushed, ([name, file]) => [name, copyOf(file)])),
    )
    for (const change of this.unflushed) {
      copy.changeNames(...change.map(([name, file]) => [name, file && copyOf(file)] as const))
    }
    return copy
  }

  /** What the next start would find after a power cut. This medium stays as it is. */
  after(cut: Cut): Medium {
    const files = new Map(this.flushed)
    for (const change of this.unflushed) if (cut.keeps()) rename(files, change)
    return new Medium(new Map(Array.from(files, ([name, file]) => [name, file.after(cut)])))
  }
}

function rename(files: Map<string, StoredFile>, change: NameChange): void {
  for (const [name, file] of change) {
    if (file === undefined) files.delete(name)
    else files.set(name, file)
  }
}
