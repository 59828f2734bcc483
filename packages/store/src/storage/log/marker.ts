// Releases that keep their records in LMDB know only `store.mdb`. Without it they would start a new
// store beside this one. So the file stays, with a meta record whose format they refuse.
import { META_KEY } from '../../records.ts'

export const LMDB_FILE = 'store.mdb'

const PAGE_BYTES = 4096
const PAGE_HEADER_BYTES = 24
const LEAF_PAGE = 2
const NO_PAGE = 2n ** 64n - 1n

/** What 64-bit LMDB writes for one commit of one record. It must stay the same, byte for byte. */
export const MARKER = Buffer.concat([metaPage(0), metaPage(1), leafPage()])

/** Page 0 describes the empty database, and page 1 the commit. */
function metaPage(commit: 0 | 1): Buffer {
  const page = Buffer.alloc(PAGE_BYTES)
  page.writeUInt32LE(commit, 0) // the page's number
  page.writeUInt16LE(0x08, 18) // its kind
  page.writeUInt32LE(0xbeefc0de, 24)
  page.writeUInt32LE(2, 28) // LMDB's data version
  page.writeUInt32LE(32 * PAGE_BYTES, 40) // the size of the map
  page.writeUInt32LE(PAGE_BYTES, 48)
  page.writeUInt16LE(0x4008, 52) // flags: no subfolder, and integer keys for the free pages
  page.writeBigUInt64LE(NO_PAGE, 88) // the root of the free pages
  page.writeUInt16LE(commit, 102) // the depth of the tree
  page.writeUInt32LE(commit, 112) // its leaves
  page.writeUInt32LE(commit, 128) // its entries
  page.writeBigUInt64LE(commit === 0 ? NO_PAGE : BigInt(LEAF_PAGE), 136) // its root
  page.writeUInt32LE(commit === 0 ? 1 : LEAF_PAGE, 144) // the last page
  page.writeUInt32LE(commit, 152)
  return page
}

function leafPage(): Buffer {
  const key = Buffer.from(META_KEY)
  const value = Buffer.from('\xa1\x66format\x02', 'latin1') // { format: 2 } in CBOR
  const node = Buffer.concat([Buffer.alloc(8), key, value])
  node.writeUInt32LE(value.length, 0)
  node.writeUInt16LE(key.length, 6)

  const page = Buffer.alloc(PAGE_BYTES)
  const nodeOffset = PAGE_BYTES - PAGE_HEADER_BYTES - node.length
  page.writeUInt32LE(LEAF_PAGE, 0)
  page.writeUInt32LE(1, 8) // the commit that wrote it
  page.writeUInt16LE(0x02, 18) // its kind
  page.writeUInt16LE(2, 20) // where its free room begins
  page.writeUInt16LE(nodeOffset, 22) // and ends
  page.writeUInt16LE(nodeOffset, PAGE_HEADER_BYTES)
  node.copy(page, PAGE_HEADER_BYTES + nodeOffset)
  return page
}
