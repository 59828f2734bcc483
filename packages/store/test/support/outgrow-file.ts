// Run under a file size limit of 5 or 10 MiB. Commits more than that, and prints the result.
import { openDataFolder } from '../../src/index.ts'

const small = { value: Uint8Array.of(1) }
const large = { value: new Uint8Array(12 * 1024 * 1024) }
const storage = await openDataFolder(process.argv[2])
const commit = (records) => storage.commit(new Map(Object.entries(records)))

await commit({ ebefore: small })
const [outcome] = await Promise.allSettled([
  commit({ ebefore: undefined, esmall: small, elarge: large }),
])
await commit({ eafter: small })

const keys = []
await storage.load((key) => keys.push(key))
await storage.close()
console.log(JSON.stringify({ wasRefused: outcome.status === 'rejected', keys: keys.sort() }))
