// The manifest says which files make up the store. It is a line of JSON, and a line with its CRC-32.
import { crc32 } from 'node:zlib'
import { LeaseholdError } from '@leasehold/protocol'
import { Damage } from './damage.ts'
import { replaceFile, withFile, type Folder } from './folder.ts'

/** The format of the folder. The records in it have a number of their own, `FORMAT_VERSION`. */
export const FOLDER_FORMAT = 2
export const MANIFEST = 'store.manifest'
const MAX_MANIFEST_BYTES = 16 * 1024 * 1024
const DATA_FILE = /^store-(\d+)\.(log|checkpoint)$/

export interface DataFile {
  readonly name: string
  /** A random number that seals the file's blocks. */
  readonly salt: number
  /** Where its blocks end. The file is at least this long. */
  readonly bytes: number
}

export interface Contents {
  readonly checkpoint?: DataFile
  /** What was committed after the checkpoint, oldest first. */
  readonly logs: readonly DataFile[]
}

export interface Manifest extends Contents {
  /** The log after the others, which takes commits. Its `bytes` are the size that it was given. */
  readonly openLog?: DataFile
}

/** Numbers rise, so a checkpoint has a higher one than the logs that it replaces. */
export function dataFileName(number: number, kind: 'log' | 'checkpoint'): string {
  return `store-${String(number).padStart(6, '0')}.${kind}`
}

/** Undefined unless the name is that of a log or a checkpoint. */
export function numberOf(name: string): number | undefined {
  const digits = DATA_FILE.exec(name)?.[1]
  return digits === undefined ? undefined : Number(digits)
}

export function filesOf({ checkpoint, logs, openLog }: Manifest): DataFile[] {
  return [checkpoint, ...logs, openLog].filter((file) => file !== undefined)
}

export function writeManifest(folder: Folder, manifest: Manifest): Promise<void> {
  const json = JSON.stringify({ format: FOLDER_FORMAT, ...manifest })
  return replaceFile(folder, MANIFEST, withChecksum(json))
}

export async function readManifest(folder: Folder): Promise<Manifest> {
  const bytes = await withFile(folder.openToRead(MANIFEST), async (file) =>
    file.read(0, Math.min(await file.size(), MAX_MANIFEST_BYTES)),
  )
  const json = bytes.toString().split('\n', 1)[0]!
  if (json === '' || !bytes.equals(withChecksum(json))) {
    throw new Damage(folder, MANIFEST, 'it does not match its checksum')
  }
  const { format, ...manifest } = JSON.parse(json) as Manifest & { format: number }
  if (format !== FOLDER_FORMAT) throw laterFormat(folder, format)
  return manifest
}

export function laterFormat(folder: Folder, format: number): LeaseholdError {
  const message = `The data folder ${folder.path} is in format ${format}, and this release reads formats up to ${FOLDER_FORMAT}. Upgrade Leasehold.`
  return new LeaseholdError('UNSUPPORTED', message)
}

function withChecksum(json: string): Buffer {
  return Buffer.from(`${json}\n${crc32(json).toString(16).padStart(8, '0')}\n`)
}
