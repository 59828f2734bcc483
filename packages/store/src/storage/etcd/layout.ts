// A store's keys in etcd. Every later release must be able to read them.
import type { KeyValue } from './api.ts'

/** The kinds of key. Each is followed by the number of a commit. */
export const KINDS = ['log', 'log-part', 'snapshot', 'snapshot-part'] as const
export type Kind = (typeof KINDS)[number]

/** What a commit costs etcd beside its content. */
export const COMMIT_OVERHEAD_BYTES = 256

export function primaryKey(prefix: string): Buffer {
  return Buffer.from(`${prefix}/primary`)
}

export function keyOf(prefix: string, kind: Kind, number: number): string {
  return `${prefix}/${kind}/${String(number).padStart(16, '0')}`
}

export function spanOf(
  prefix: string,
  kind: Kind,
  from: number,
  below = Number.MAX_SAFE_INTEGER,
): { key: Buffer; range_end: Buffer } {
  return {
    key: Buffer.from(keyOf(prefix, kind, from)),
    range_end: Buffer.from(keyOf(prefix, kind, below)),
  }
}

export function numberOf({ key }: KeyValue): number {
  return Number(key.subarray(-16).toString())
}
