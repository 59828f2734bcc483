import type { Call, History } from '../history.ts'
import type { Violations } from './checker.ts'

/** Of two sets by one client, the one that was called later is not applied first. */
export function* writesInOrder(history: History): Violations {
  // From the disk too, since a write whose caller gave up may still be applied.
  const versions = new Map<string, string>()
  for (const { entries } of history.of('flush')) {
    for (const { after } of entries) if (after) versions.set(after.value, after.version)
  }

  const latest = new Map<string, { value: string; version: string }>()
  for (const { atMs, call } of history.of('call')) {
    const { device, operation } = call
    if (operation.op !== 'set') continue
    const { value } = operation
    const version = versionOf(call) ?? versions.get(value)
    if (version === undefined) continue
    const before = latest.get(device)
    if (before !== undefined && before.version > version) {
      yield { atMs, text: `${value} was called after ${before.value}, and applied before it` }
    }
    latest.set(device, { value, version })
  }
}

function versionOf({ ending }: Call): string | undefined {
  return ending.is === 'ok' && ending.applied ? ending.version : undefined
}
