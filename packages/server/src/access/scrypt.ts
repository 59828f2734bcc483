import { scrypt } from 'node:crypto'
import { availableParallelism } from 'node:os'

/** One cost for every hash, so that the time of a check says nothing of whose it is. */
export const COST = { N: 32_768, r: 8, p: 1 }

/**
 * How many runs of scrypt may go side by side. They share libuv's thread pool with the store's disk
 * writes, so half of the pool is left alone.
 */
export function scryptThreads(cores: number, poolSetting: string | undefined): number {
  const poolSize = poolSetting === undefined ? 4 : Number.parseInt(poolSetting, 10) || 1
  return Math.max(1, Math.min(cores, Math.floor(poolSize / 2)))
}

export const SCRYPT_THREADS = scryptThreads(availableParallelism(), process.env.UV_THREADPOOL_SIZE)

// The pool belongs to the process, so its servers and its calls of `hashPassword` share one count.
let runningCount = 0
const waiting: (() => void)[] = []

/** Slow by design, and off the event loop. */
export async function derive(
  password: string | Uint8Array,
  salt: Buffer,
  bytes: number,
): Promise<Buffer> {
  if (runningCount < SCRYPT_THREADS) runningCount++
  else await new Promise<void>((resolve) => waiting.push(resolve))
  try {
    return await new Promise((resolve, reject) => {
      scrypt(password, salt, bytes, { ...COST, maxmem: 64 * 1024 * 1024 }, (error, output) =>
        error ? reject(error) : resolve(output),
      )
    })
  } finally {
    const next = waiting.shift()
    if (next === undefined) runningCount--
    else next()
  }
}
