// Reads an LMDB file without LMDB. The library maps the file into memory and trusts it, so a file
// that is cut or has a page of zeros kills the process. The layout is that of data version 2, as
// the lmdb package writes it on little-endian machines.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs'

const MAGIC = 0xbeefc0de
const DATA_VERSION = 2
const PAGE_KINDS = { branch: 0x01, leaf: 0x02, overflow: 0x04, meta: 0x08 }
/** The higher bits of a page's flags are LMDB's own notes. */
const PAGE_KIND_MASK = 0xff
const META_PAGES = 2
const PAGE_SIZES = Array.from({ length: 9 }, (_, doublings) => 256 << doublings)
const NODE_HEADER_BYTES = 8
const VALUE_OVERFLOWS = 0x01
const MAX_DEPTH = 32

/** A file is not as LMDB wrote it. The message names the file, and has no full stop. */
export class DamagedLmdbFile extends Error {
  constructor(
    readonly path: string,
    readonly reason: string,
  ) {
    super(`${path} is damaged: ${reason}`)
  }
}

/** How much a tree holds. */
interface Counts {
  branchPages: number
  leafPages: number
  overflowPages: number
  entries: number
}

/** A meta page, which describes one commit. */
interface Commit {
  id: number
  lastPage: number
  root: number
  depth: number
  counts: Counts
}

/** An item of a page. `number` is a child page in a branch, and the size of the value in a leaf. */
interface Node {
  number: number
  flags: number
  key: Buffer
  /** The page from the end of the key on. */
  rest: Buffer
}

/**
 * Yields the keys and values of the last commit, in key order, holding one page for each level of
 * the tree. Throws {@link DamagedLmdbFile}, possibly after the last entry: use nothing until the
 * loop has ended. LMDB has no checksums, so a change inside a key or value can pass.
 */
export function* readLmdbFile(path: string): Iterable<[Buffer, Buffer]> {
  const descriptor = openSync(path, 'r')
  try {
    const file = new PagedFile(path, descriptor)
    yield* new TreeWalk(file, lastCommit(file)).entries()
  } finally {
    closeSync(descriptor)
  }
}

/** Bounds-checked access to pages. */
class PagedFile {
  /** The size of page numbers and counts: 8, or 4 if a 32-bit machine wrote the file. */
  readonly wordBytes: number
  readonly headerBytes: number
  readonly pageBytes: number
  private readonly size: number

  constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {
    this.size = fstatSync(descriptor).size
    if (this.size === 0) this.fail('it is empty')
    const start = this.read(0, Math.min(...PAGE_SIZES))
    this.wordBytes =
      [8, 4].find((bytes) => start.readUInt32LE(2 * bytes + 8) === MAGIC) ??
      this.fail('it does not begin as an LMDB file does')
    this.headerBytes = 2 * this.wordBytes + 8
    this.pageBytes = start.readUInt32LE(this.headerBytes + 8 + 2 * this.wordBytes)
    if (!PAGE_SIZES.includes(this.pageBytes)) this.fail('its page size is not valid')
  }

  /** A page starts with its number, the commit that wrote it, and its kind. */
  page(number: number, kind: keyof typeof PAGE_KINDS, count = 1): Buffer {
    const page = this.read(number * this.pageBytes, count * this.pageBytes)
    const flags = page.readUInt16LE(this.headerBytes - 6)
    if (this.word(page, 0) !== number || (flags & PAGE_KIND_MASK) !== PAGE_KINDS[kind]) {
      this.fail(`page ${number} is not the ${kind} page that it should be`)
    }
    return page
  }

  word(bytes: Buffer, index: number): number {
    const offset = index * this.wordBytes
    return this.wordBytes === 8 ? Number(bytes.readBigUInt64LE(offset)) : bytes.readUInt32LE(offset)
  }

  fail(reason: string): never {
    throw new DamagedLmdbFile(this.path, reason)
  }

  private read(position: number, length: number): Buffer {
    // Checked first, so that a damaged length cannot exhaust memory.
    if (position + length > this.size) this.fail('its end is missing')
    const bytes = Buffer.allocUnsafe(length)
    for (let filled = 0; filled < length;) {
      const count = readSync(this.descriptor, bytes, filled, length - filled, position + filled)
      if (count === 0) this.fail('its end is missing')
      filled += count
    }
    return bytes
  }
}

/** Commits use the two meta pages in turn. Both must be whole, since either may be the later. */
function lastCommit(file: PagedFile): Commit {
  const [even, odd] = [readCommit(file, 0), readCommit(file, 1)]
  const isNew = even.id === 0 && odd.id === 0
  if (!isNew && (even.id % 2 !== 0 || Math.abs(even.id - odd.id) !== 1)) {
    file.fail('its two meta pages do not follow each other')
  }
  return even.id > odd.id ? even : odd
}

function readCommit(file: PagedFile, number: number): Commit {
  const meta = file.page(number, 'meta').subarray(file.headerBytes)
  if (meta.readUInt32LE(0) !== MAGIC || meta.readUInt16LE(4) !== DATA_VERSION) {
    file.fail(`page ${number} is not a meta page of LMDB's data version ${DATA_VERSION}`)
  }
  // Skips the address and size of the map, and the tree of free pages.
  const tree = meta.subarray(16 + 7 * file.wordBytes)
  const word = (index: number): number => file.word(tree.subarray(8), index)
  return {
    depth: tree.readUInt16LE(6),
    counts: { branchPages: word(0), leafPages: word(1), overflowPages: word(2), entries: word(3) },
    root: word(4),
    lastPage: word(5),
    id: word(6),
  }
}

/** One pass over the tree of a commit. */
class TreeWalk {
  private readonly found: Counts = { branchPages: 0, leafPages: 0, overflowPages: 0, entries: 0 }
  private lastKey: Buffer | undefined

  constructor(
    private readonly file: PagedFile,
    private readonly commit: Commit,
  ) {}

  *entries(): Iterable<[Buffer, Buffer]> {
    const { root, depth, counts } = this.commit
    if (depth > MAX_DEPTH) this.file.fail('its tree is too deep')
    if (depth > 0) yield* this.under(root, depth)
    for (const name of Object.keys(counts) as (keyof Counts)[]) {
      if (this.found[name] !== counts[name]) this.file.fail('it does not hold what it has counted')
    }
  }

  /** Keys must rise, so no page can be visited twice, whatever points at it. */
  private *under(number: number, depth: number): Iterable<[Buffer, Buffer]> {
    if (depth > 1) {
      this.found.branchPages++
      for (const node of this.nodes(number, 'branch')) {
        // In a branch, the flags are the top of a 48-bit page number.
        const top = this.file.wordBytes === 8 ? node.flags * 2 ** 32 : 0
        yield* this.under(top + node.number, depth - 1)
      }
      return
    }
    this.found.leafPages++
    for (const node of this.nodes(number, 'leaf')) {
      if (this.lastKey !== undefined && this.lastKey.compare(node.key) >= 0) {
        this.file.fail(`the keys of page ${number} are out of order`)
      }
      this.lastKey = Buffer.from(node.key)
      this.found.entries++
      yield [node.key, this.valueIn(node, number)]
    }
  }

  /** After the header come the offsets of the nodes, then a gap, then the nodes. */
  private nodes(number: number, kind: 'branch' | 'leaf'): Node[] {
    const { headerBytes } = this.file
    const page = this.page(number, kind)
    const body = page.subarray(headerBytes)
    const gapStart = page.readUInt16LE(headerBytes - 4)
    const gapEnd = page.readUInt16LE(headerBytes - 2)
    if (gapStart < 2 || gapStart > gapEnd || gapEnd > body.length) this.malformed(number)
    return Array.from({ length: gapStart >> 1 }, (_, index) => {
      const start = body.readUInt16LE(2 * index)
      const keyStart = start + NODE_HEADER_BYTES
      if (start < gapEnd || keyStart > body.length) this.malformed(number)
      const keyEnd = keyStart + body.readUInt16LE(start + 6)
      if (keyEnd > body.length) this.malformed(number)
      return {
        number: body.readUInt32LE(start),
        flags: body.readUInt16LE(start + 4),
        key: body.subarray(keyStart, keyEnd),
        rest: body.subarray(keyEnd),
      }
    })
  }

  private valueIn({ number: size, flags, rest }: Node, leaf: number): Buffer {
    if (flags === 0 && size <= rest.length) return rest.subarray(0, size)
    const { headerBytes, pageBytes, wordBytes } = this.file
    if (flags !== VALUE_OVERFLOWS || rest.length < 3 * wordBytes) this.malformed(leaf)
    // A large value has a run of pages to itself, with one header.
    const first = this.file.word(rest, 0)
    const count = this.file.word(rest, 2)
    if (headerBytes + size > count * pageBytes) this.malformed(leaf)
    const pages = this.page(first, 'overflow', count)
    if (pages.readUInt32LE(headerBytes - 4) !== count) this.malformed(first)
    this.found.overflowPages += count
    return pages.subarray(headerBytes, headerBytes + size)
  }

  private page(number: number, kind: keyof typeof PAGE_KINDS, count = 1): Buffer {
    if (number < META_PAGES || number + count - 1 > this.commit.lastPage) {
      this.file.fail(`it refers to page ${number}, which it does not have`)
    }
    const page = this.file.page(number, kind, count)
    // As in a copy that was made while the file was being written.
    if (this.file.word(page, 1) > this.commit.id) {
      this.file.fail(`page ${number} is newer than the last commit`)
    }
    return page
  }

  private malformed(page: number): never {
    return this.file.fail(`page ${page} is malformed`)
  }
}
