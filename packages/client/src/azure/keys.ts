import {
  checkBoolean,
  checkOptionNames,
  checkValue,
  integerBetween,
  invalidArgument,
  MAX_KEY_TTL_MS,
  optional,
  own,
  toBytes,
  wrongValue,
  type Bytes,
  type Stamp,
  type WireEntry,
} from '@leasehold/protocol'
import { signalOf, type SignalOptions } from '../options.ts'
import { ReadEntry, type Entry } from '../state/entry.ts'
import { toWriteResult, type WriteResult } from '../state/keys.ts'
import type { Scope } from '../time/scope.ts'
import type { AzureContext } from './channel.ts'
import { toStamp } from './clock.ts'
import { HeldAzureLease, type AzureLease } from './lease.ts'
import { valueOf, wasApplied } from './replies.ts'
import type { Command } from './requests.ts'

/** Either guard fences the key: from then on it needs an equal or higher token. */
export interface AzureWriteOptions extends SignalOptions {
  /** Sends the lease's newest token, and nothing once it has ended. The store checks only the token. */
  lease?: AzureLease
  fencingToken?: string
}

export interface AzureSetOptions extends AzureWriteOptions {
  /** Deletes the key after this long. Without it, the key no longer expires. */
  ttlMs?: number
  ifAbsent?: boolean
  /** Only if the key is absent or already has this value. */
  ifAbsentOrEqual?: boolean
}

export interface AzureDeleteOptions extends AzureWriteOptions {
  ifValue?: string | Uint8Array
}

const WRITE_OPTIONS = ['lease', 'fencingToken', 'signal']
const SET_OPTIONS = ['ttlMs', 'ifAbsent', 'ifAbsentOrEqual', ...WRITE_OPTIONS]
const checkTtl = integerBetween(1, MAX_KEY_TTL_MS)

/** Reading and writing keys. */
export class AzureKeys {
  constructor(private readonly context: AzureContext) {}

  async get(key: Bytes, options: SignalOptions): Promise<Entry | undefined> {
    const { namespace, lifecycle } = this.context
    const storeKey = namespace.key(key)
    const entry = await lifecycle.request(signalOf(options, 'get'), (scope) =>
      this.read(storeKey, scope),
    )
    return entry && new ReadEntry(entry, namespace)
  }

  /** The key includes its namespace. */
  async read(key: Bytes, scope: Scope | undefined): Promise<WireEntry | undefined> {
    const answer = await this.context.channel.requests.send(['GET', key], { scope })
    const value = valueOf(answer)
    return value && { key: toBytes(key), value, version: answer.version! }
  }

  async set(key: Bytes, value: Bytes, options: AzureSetOptions): Promise<WriteResult> {
    checkOptionNames(options, SET_OPTIONS, 'set')
    const ttlMs = optional(checkTtl, options.ttlMs, 'ttlMs')
    const flags = [...conditionOf(options), ...(ttlMs === undefined ? [] : ['PX', String(ttlMs)])]
    const storeKey = this.context.namespace.key(key)
    return this.write(['SET', storeKey, own(checkValue(value, 'The value')), ...flags], options)
  }

  async delete(key: Bytes, options: AzureDeleteOptions): Promise<WriteResult> {
    checkOptionNames(options, ['ifValue', ...WRITE_OPTIONS], 'delete')
    const storeKey = this.context.namespace.key(key)
    const ifValue = optional(checkValue, options.ifValue, 'ifValue')
    return this.write(
      ifValue === undefined ? ['DEL', storeKey] : ['VDEL', storeKey, own(ifValue)],
      options,
    )
  }

  private async write(command: Command, options: AzureWriteOptions): Promise<WriteResult> {
    const { lifecycle, channel } = this.context
    const lease = optional(checkLease, options.lease, 'lease')
    const fencingToken = optional(checkToken, options.fencingToken, 'fencingToken')
    if (lease && fencingToken) throw invalidArgument('Pass lease or fencingToken, not both.')
    const answer = await lifecycle.request(options.signal, (scope) => {
      if (lease === undefined) {
        return channel.requests.send(command, {
          scope,
          fencingToken: fencingToken === undefined ? undefined : () => fencingToken,
        })
      }
      lease.throwIfEnded()
      return channel.requests.send(command, {
        scope,
        fencingToken: () => lease.token,
        checkStillWanted: () => lease.throwIfTooLateFor(channel),
      })
    })
    return toWriteResult({ applied: wasApplied(answer), version: answer.version })
  }
}

function conditionOf(options: AzureSetOptions): string[] {
  const ifAbsent = optional(checkBoolean, options.ifAbsent, 'ifAbsent')
  const ifAbsentOrEqual = optional(checkBoolean, options.ifAbsentOrEqual, 'ifAbsentOrEqual')
  if (ifAbsent && ifAbsentOrEqual)
    throw invalidArgument('Pass ifAbsent or ifAbsentOrEqual, not both.')
  if (ifAbsent) return ['NX']
  return ifAbsentOrEqual ? ['NEX'] : []
}

function checkLease(value: unknown, what: string): HeldAzureLease {
  if (value instanceof HeldAzureLease) return value
  throw wrongValue(what, 'a lease from a leasehold/azure client', value)
}

function checkToken(value: unknown, what: string): Stamp {
  const token = toStamp(value)
  if (token === undefined) throw wrongValue(what, 'like "001700000000000:00001:node"', value)
  return token
}
