// Brings a folder that is new, or in format 1, to format 2. The last step puts the marker in place
// of `store.mdb`. Until then that file is the store, and whatever else was written is made anew.
import { messageOf } from '@leasehold/protocol'
import { FORMAT_VERSION, META_KEY, type MetaRecord, type StoredRecord } from '../../records.ts'
import { DamagedLmdbFile } from '../lmdb-file.ts'
import { decodeRecord } from '../record-codec.ts'
import { writeCheckpoint } from './checkpoint.ts'
import { Damage, unreadable } from './damage.ts'
import { replaceFile, withFile, type Folder } from './folder.ts'
import {
  dataFileName,
  filesOf,
  FOLDER_FORMAT,
  laterFormat,
  MANIFEST,
  numberOf,
  readManifest,
  writeManifest,
  type DataFile,
} from './manifest.ts'
import { LMDB_FILE, MARKER } from './marker.ts'
import { encodeWrites, SLICE_WRITES, type Write } from './writes.ts'

const FIRST_CHECKPOINT = dataFileName(1, 'checkpoint')
const LMDB_LOCK_FILE = `${LMDB_FILE}-lock`
const REPLACE_THE_MARKER = `The store is in the files beside it. Move only ${LMDB_FILE} away, and start again. If release 0.1.0 has served this folder since the upgrade, its changes are lost: first let its leases run out`

export type BeforeUpgrade = (meta: MetaRecord) => void

/** Afterwards `store.mdb` is the marker, or is missing from a folder that was upgraded before. */
export async function upgradeFolder(
  folder: Folder,
  salt: number,
  beforeUpgrade?: BeforeUpgrade,
): Promise<void> {
  const names = await folder.list()
  // This also refuses a later format, before anything is written.
  const listed = names.includes(MANIFEST) ? filesOf(await readManifest(folder)) : []
  const dataFiles = [...names, ...listed.map(({ name }) => name)].filter(
    (name) => numberOf(name) !== undefined,
  )
  // An upgrade that was cut short lists no other file.
  const isUpgraded = listed.some(({ name }) => name !== FIRST_CHECKPOINT)
  let meta: MetaRecord | undefined
  if (names.includes(LMDB_FILE)) {
    if (await hasMarker(folder)) return
    if (isUpgraded) throw new Damage(folder, LMDB_FILE, 'it has been changed', REPLACE_THE_MARKER)
    meta = await readMeta(folder)
    if (dataFiles.some((name) => meta === undefined || name !== FIRST_CHECKPOINT)) {
      throw new Damage(folder, LMDB_FILE, 'it does not belong with the files beside it')
    }
  } else if (isUpgraded) {
    return
  } else if (dataFiles.length > 0 || names.includes(LMDB_LOCK_FILE)) {
    throw new Damage(folder, LMDB_FILE, 'it is missing')
  }

  if (meta) beforeUpgrade?.(meta)
  const checkpoint = meta && (await copyRecords(folder, meta, salt))
  await writeManifest(folder, { checkpoint, logs: [] })
  await writeMarker(folder)
}

export async function writeMarker(folder: Folder): Promise<void> {
  await replaceFile(folder, LMDB_FILE, MARKER)
  await folder.remove(LMDB_LOCK_FILE)
}

async function copyRecords(folder: Folder, meta: MetaRecord, salt: number): Promise<DataFile> {
  const slices = paced(folder, encodeWrites(metaFirst(folder, meta)))
  try {
    return await writeCheckpoint(folder, { name: FIRST_CHECKPOINT, salt }, slices)
  } catch (error) {
    // It may have filled the disk, on which the earlier release could otherwise go on.
    await folder.remove(FIRST_CHECKPOINT).catch(() => undefined)
    throw error
  }
}

function hasMarker(folder: Folder): Promise<boolean> {
  return withFile(folder.openToRead(LMDB_FILE), async (file) =>
    MARKER.equals(await file.read(0, MARKER.length + 1)),
  )
}

/** Undefined if the file has no records: its store ended before its first commit. */
async function readMeta(folder: Folder): Promise<MetaRecord | undefined> {
  let count = 0
  for (const [key, value] of entriesOf(folder)) {
    if (++count % SLICE_WRITES === 0) await folder.pause()
    if (key.toString() !== META_KEY) continue
    const meta = decode(folder, key, value)[1] as MetaRecord
    if (meta.format === FORMAT_VERSION && typeof meta.storeId === 'string') return meta
    if (meta.format > FOLDER_FORMAT) throw laterFormat(folder, meta.format)
    throw new Damage(folder, LMDB_FILE, 'it has been changed')
  }
  if (count === 0) return undefined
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
    if (error instanceof DamagedLmdbFile) throw new Damage(folder, LMDB_FILE, error.reason)
    throw unreadable(folder, LMDB_FILE, error)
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
