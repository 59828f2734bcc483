import { HEADER_BYTES } from './blocks.ts'
import { Damage } from './damage.ts'
import { withFile, type Folder } from './folder.ts'
import { findLogEnd } from './log-end.ts'
import {
  filesOf,
  MANIFEST,
  numberOf,
  readManifest,
  type Contents,
  type Manifest,
} from './manifest.ts'
import { LMDB_FILE } from './marker.ts'
import { isZeros, OPENING_BYTES } from './open-log.ts'
import { upgradeFolder, writeMarker, type BeforeUpgrade } from './upgrade.ts'

export interface RecoveredFiles {
  /** Every log in it has ended: no run appends to the log of another. */
  readonly contents: Contents
  readonly lastNumber: number
  /** Left by work that a crash cut short. */
  readonly unlisted: readonly string[]
}

/** Checks that the files belong together, and flushes them. Their blocks are checked when read. */
export async function recoverFiles(
  folder: Folder,
  salt: number,
  beforeUpgrade?: BeforeUpgrade,
): Promise<RecoveredFiles> {
  // A process that was killed may have left a rename unflushed.
  await folder.flush()
  await upgradeFolder(folder, salt, beforeUpgrade)

  const names = await folder.list()
  if (!names.includes(MANIFEST)) throw new Damage(folder, MANIFEST, 'it is missing')
  const stored = await readManifest(folder)
  const listed = filesOf(stored)
  for (const { name, bytes } of listed) {
    if (!names.includes(name)) {
      throw new Damage(folder, name, `it is missing, though ${MANIFEST} lists it`)
    }
    const size = await withFile(folder.openToRead(name), (file) => file.size())
    if (size < bytes) {
      throw new Damage(folder, name, `it has ${size} bytes, though ${MANIFEST} gives it ${bytes}`)
    }
  }

  const unlisted = names.filter(
    (name) => numberOf(name) !== undefined && !listed.some((file) => file.name === name),
  )
  for (const name of unlisted) {
    if (await isLaterThan(stored, folder, name)) {
      throw new Damage(folder, MANIFEST, `it is older than ${name}`)
    }
  }
  const lastNumber = Math.max(0, ...names.map((name) => numberOf(name) ?? 0))

  const { checkpoint, openLog } = stored
  const logs = [...stored.logs]
  if (openLog !== undefined) {
    await folder.flushFile(openLog.name)
    logs.push({ ...openLog, bytes: await findLogEnd(folder, openLog) })
  }
  if (!names.includes(LMDB_FILE)) await writeMarker(folder)
  return { contents: { checkpoint, logs }, lastNumber, unlisted }
}

/**
 * Whether an unlisted file shows that the manifest is an old copy. A crash may leave a log that a
 * checkpoint has replaced, a log that is still empty, or a checkpoint of files that are listed.
 */
async function isLaterThan(manifest: Manifest, folder: Folder, name: string): Promise<boolean> {
  if (!name.endsWith('.log')) return filesOf(manifest).length === 0
  if (manifest.checkpoint && numberOf(name)! < numberOf(manifest.checkpoint.name)!) return false
  return !isZeros(
    await withFile(folder.openToRead(name), (file) => file.read(OPENING_BYTES, HEADER_BYTES)),
  )
}
