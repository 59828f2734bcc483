/** All that the log asks of a file system, so that the simulation can stand in for one. */
export interface Folder {
  /** For messages. */
  readonly path: string
  /** How often a step has found the disk full. */
  readonly timesFull?: number
  list(): Promise<string[]>
  openToRead(name: string): Promise<OpenFile>
  /** Makes an empty file, or empties the one that is there. */
  create(name: string): Promise<OpenFile>
  /** Writes over the start of a file, which it makes if need be, and flushes nothing. */
  overwrite(name: string, bytes: Buffer): Promise<void>
  rename(from: string, to: string): Promise<void>
  /** A missing file is no error. */
  remove(name: string): Promise<void>
  /** Until this resolves, a power cut may undo any `create`, `rename` or `remove`. */
  flush(): Promise<void>
  /** Flushes what an earlier process wrote to a file. */
  flushFile(name: string): Promise<void>
  /** Sets a reserve aside if it can, and tells how many bytes are free. Infinity if unknown. */
  checkRoom(): Promise<number>
  /** The keys and values of an LMDB file. Throws `DamagedLmdbFile`. */
  readLmdb(name: string): Iterable<[Buffer, Buffer]>
  /** Lets the event loop turn, between two slices of long work. */
  pause(): Promise<void>
  /** Gives the folder up to the next store. */
  close(): Promise<void>
}

export interface OpenFile {
  size(): Promise<number>
  /** Fewer bytes come only at the end of the file. */
  read(position: number, length: number): Promise<Buffer>
  /** Resolves once all is flushed. If it rejects, any part may have been written. */
  write(position: number, chunks: readonly Buffer[]): Promise<void>
  /** Cuts the file or extends it with zeros, and flushes that. */
  resize(size: number): Promise<void>
  close(): Promise<void>
}

/** Closes the file after `use`. */
export async function withFile<T>(
  opening: Promise<OpenFile>,
  use: (file: OpenFile) => Promise<T>,
): Promise<T> {
  const file = await opening
  try {
    return await use(file)
  } finally {
    await file.close()
  }
}

/** After a power cut, the file has either all of its old bytes or all of these. */
export async function replaceFile(folder: Folder, name: string, bytes: Buffer): Promise<void> {
  const draft = `${name}.new`
  await withFile(folder.create(draft), (file) => file.write(0, [bytes]))
  await folder.rename(draft, name)
  await folder.flush()
}
