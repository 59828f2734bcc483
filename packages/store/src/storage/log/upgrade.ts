// Brings a folder that is new, or in format 1, to format 2. The last step puts the marker in place
// of `store.mdb`. Until then that file is the store, and whatever else was written is made anew.
import { messageOf } from '@leasehold/protocol'
import { FORMAT_VERSION, META_KEY, type MetaRecord, type StoredRecord } from '../../records.ts'
import { DamagedLmdbFile } from '../lmdb-file.ts'
import { decodeRecord } from '../record-codec.ts'
import { writeCheckpoint } from './checkpoint.ts'
import { Damage } from './damage.ts'
import { replaceFile, withFile, type Folder } from './folder.ts'
import { dataFileName, FOLDER_FORMAT, laterFormat, numberOf, writeManifest } from './manifest.ts'
import { LMDB_FILE, MARKER } from './marker.ts'
import { encodeWrites, type Write } from './writes.ts'

const FIRST_CHECKPOINT = dataFileName(1, 'checkpoint')
const LMDB_LOCK_FILE = `${LMDB_FILE}-lock`

export async function upgradeFolder(folder: Folder, salt: number): Promise<void> {
  const names = await folder.list()
  const dataFiles = names.filter((name) => numberOf(name) !== undefined)
  let meta: MetaRecord | undefined
  if (names.includes(LMDB_FILE)) {
    if (await hasMarker(folder)) return
    meta = readMeta(folder)
    if (dataFiles.some((name) => meta === undefined || name !== FIRST_CHECKPOINT)) {
      throw new Damage(folder, LMDB_FILE, 'it does not belong with the files beside it')
    }
  } else if (dataFiles.length > 0 || names.includes(LMDB_LOCK_FILE)) {
    throw new Damage(folder, LMDB_FILE, 'it is missing')
  }

  const records = meta && encodeWrites(metaFirst(folder, meta))
  const file = { name: FIRST_CHECKPOINT, salt }
  const checkpoint = records && (await writeCheckpoint(folder, file, paced(folder, records)))
  await writeManifest(folder, { checkpoint, logs: [] })
  await replaceFile(folder, LMDB_FILE, MARKER)
  await folder.remove(LMDB_LOCK_FILE)
}

function hasMarker(folder: Folder): Promise<boolean> {
  return withFile(folder.openToRead(LMDB_FILE), async (file) =>
    MARKER.equals(await file.read(0, MARKER.length + 1)),
  )
}

/** Undefined if the file has no records: its store ended before its first commit. */
function readMeta(folder: Folder): MetaRecord | undefined {
  let isEmpty = true
  for (const [key, value] of entriesOf(folder)) {
    isEmpty = false
    if (key.toString() !== META_KEY) continue
    const meta = decode(folder, key, value)[1] as MetaRecord
    if (meta.format === FORMAT_VERSION && typeof meta.storeId === 'string') return meta
    if (meta.format > FOLDER_FORMAT) throw laterFormat(folder, meta.format)
    throw new Damage(folder, LMDB_FILE, 'it has been changed')
  }
  if (isEmpty) return undefined
  throw new Damage(folder, LMDB_FILE, 'it has no meta record')
}

function* metaFirst(folder: Folder, meta: MetaRecord): Iterable<Write> {
  yield [META_KEY, meta]
  for (const [key, value] of entriesOf(folder)) {
    const write = decode(folder, key, value)
    if (write[0] !== META_KEY) yield write
  }
}

function* entriesOf(folder: Folder): Iterable<[Buffer, Buffer]> {
  try {
    yield* folder.readLmdb(LMDB_FILE)
  } catch (error) {
    throw error instanceof DamagedLmdbFile ? new Damage(folder, LMDB_FILE, error.reason) : error
  }
}

function decode(folder: Folder, storedKey: Buffer, value: Buffer): [string, StoredRecord] {
  try {
    const [key, record] = decodeRecord(storedKey, value)
    if (typeof key === 'string' && record?.constructor === Object) return [key, record]
    throw new Error('it is not a map')
  } catch (error) {
    throw new Damage(folder, LMDB_FILE, `a record cannot be read (${messageOf(error)})`)
  }
}

/** The store may live in a broker that has other clients to serve meanwhile. */
async function* paced(folder: Folder, slices: Iterable<Buffer>): AsyncIterable<Buffer> {
  for (const slice of slices) {
    yield slice
    await folder.pause()
  }
}
