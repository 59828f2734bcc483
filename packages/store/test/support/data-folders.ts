import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { openDataFolder } from '../../src/index.ts'

/** Opens a data folder, reads it and closes it. */
export async function recordsIn(folder) {
  const storage = await openDataFolder(folder)
  const records = new Map()
  await storage.load((key, record) => records.set(key, record)).finally(() => storage.close())
  return records
}

/** The store's own files by name, without those that lock the folder or hold room. */
export function storeFilesIn(folder) {
  const names = readdirSync(folder).filter((name) => !/^(owner\.|reserve$)/.test(name))
  return new Map(names.map((name) => [name, readFileSync(join(folder, name))]))
}
