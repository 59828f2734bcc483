import type { Device } from '../world/device.ts'
import { read, remove, write } from './steps.ts'

/** Reads, writes and conditional writes on a few keys that everyone shares. */
export async function useKeys(device: Device): Promise<void> {
  const { random } = device
  const key = random.pick(['data/a', 'data/b', 'data/c'])
  const signal = device.maybeSignal()
  const steps = [
    () => read(device, key),
    () => write(device, key, { signal }),
    () => write(device, key, { ifAbsent: true }),
    () => write(device, key, { ttlMs: random.integer(1, 1000) }),
    async () => write(device, key, { over: await read(device, key) }),
    async () => remove(device, key, { ifValue: (await read(device, key))?.text(), signal }),
  ]
  await random.pick(steps)()
}

/** Writes that are not awaited one by one, so that a fault can put them out of order. */
export async function writeInBurst(device: Device): Promise<void> {
  // A new key now and then, for the same reason as in `count`.
  const key = `burst/${device.name}/${Math.floor(device.world.scheduler.nowMs / 1000)}`
  const writes: Promise<boolean>[] = []
  for (let left = device.random.integer(2, 4); left > 0; left--) {
    writes.push(device.tolerate(write(device, key, { signal: device.maybeSignal() })))
    if (device.random.chance(0.5)) await device.host.sleep(device.random.between(0, 3))
  }
  await Promise.all(writes)
}

/** A counter shows an increment that was applied twice. */
export async function count(device: Device): Promise<void> {
  // A new one now and then: the checker must try every subset of a key's unknown increments.
  const key = `counter/${Math.floor(device.world.scheduler.nowMs / 2000)}`
  const by = device.random.integer(1, 1_000_000)
  await device.record(
    { op: 'increment', key, by },
    () => device.client.increment(key, by),
    (sum) => ({ value: String(sum) }),
  )
}
