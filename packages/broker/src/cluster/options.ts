import { hostname } from 'node:os'
import {
  checkBoolean,
  checkOptionNames,
  checkText,
  invalidArgument,
  isRecord,
  optional,
  wrongValue,
} from '@leasehold/protocol'
import type { EtcdAccess } from '@leasehold/store'

/** Keeps the store in etcd, so that several brokers can serve it. */
export interface EtcdOptions extends EtcdAccess {
  /** Stores with different prefixes can share one etcd. Default `leasehold`. */
  prefix?: string
  /** Compacts etcd's whole history as the store writes. Turn it off if etcd does so. Default true. */
  compact?: boolean
}

export interface ClusterSettings {
  readonly access: EtcdAccess
  readonly prefix: string
  readonly compact: boolean
  /** Where other nodes reach this one. With port 0, the system picks. */
  readonly host: string
  readonly port: number
  /** Undefined for every interface. */
  readonly bindHost: string | undefined
}

const OPTION_NAMES = ['endpoints', 'prefix', 'compact', 'ca', 'cert', 'key', 'username', 'password']
const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|::1)$/

/** `etcd` may also be just the URLs, as a list or separated by commas. */
export function resolveCluster(etcd: unknown, advertise: unknown): ClusterSettings {
  const options = isRecord(etcd) ? etcd : { endpoints: etcd }
  checkOptionNames(options, OPTION_NAMES, 'etcd')
  const urls = checkEndpoints(options.endpoints)
  const { ca, cert, key, username, password } = options as Partial<EtcdOptions>
  if ((cert === undefined) !== (key === undefined)) {
    throw invalidArgument('A client certificate for etcd needs both cert and key.')
  }
  if ((ca ?? cert) !== undefined && urls.some((url) => url.protocol !== 'https:')) {
    throw invalidArgument('With certificates for etcd, each of its URLs must start with https://.')
  }
  if ((username === undefined) !== (password === undefined)) {
    throw invalidArgument('A login for etcd needs both username and password.')
  }
  const prefix = optional(checkText, options.prefix, 'The etcd prefix') ?? 'leasehold'
  const isLocal = urls.every((url) => LOOPBACK.test(hostOf(url)))
  const given = optional(checkAdvertise, advertise, 'advertise')
  const { host, port } = given ?? { host: isLocal ? '127.0.0.1' : hostname(), port: 0 }
  return {
    access: { endpoints: urls.map((url) => url.origin), ca, cert, key, username, password },
    // The last level keeps this store's keys apart from those of a store with a longer prefix.
    prefix: `${prefix.replace(/\/+$/, '')}/~v1`,
    compact: optional(checkBoolean, options.compact, 'compact') ?? true,
    host,
    port,
    bindHost: LOOPBACK.test(host) ? host : undefined,
  }
}

function checkEndpoints(value: unknown): URL[] {
  const texts: unknown = typeof value === 'string' ? value.split(',') : value
  if (!Array.isArray(texts) || texts.length === 0) throw wrongValue('etcd', 'a list of URLs', value)
  return texts.map((text: unknown) => {
    const url = parseUrl(text)
    if (url && /^https?:$/.test(url.protocol) && url.username === '' && hasPort(text as string))
      return url
    throw invalidArgument('An etcd URL must look like http://host:2379, with no login in it.')
  })
}

/** A broker's own URL names a port that is taken, so only its host is used. */
function checkAdvertise(value: unknown, what: string): { host: string; port: number } {
  const text = checkText(value, what)
  const url = parseUrl(text.includes('://') ? text : `tcp://${text}`)
  const host = url && hostOf(url)
  if (
    !url ||
    !host ||
    !/^(tcp|mqtts?):$/.test(url.protocol) ||
    host === '0.0.0.0' ||
    host === '::'
  ) {
    throw wrongValue(
      what,
      'the address at which other nodes reach this one, such as tcp://10.0.0.1:1884',
      value,
    )
  }
  return { host, port: url.protocol === 'tcp:' ? Number(url.port) : 0 }
}

/** `URL` drops a port that is its scheme's default, and etcd's is another. */
function hasPort(url: string): boolean {
  return /^\w+:\/\/[^/?#]+:\d+(?:[/?#]|$)/.test(url.trim())
}

function parseUrl(text: unknown): URL | undefined {
  return typeof text === 'string' && URL.canParse(text.trim()) ? new URL(text.trim()) : undefined
}

function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '')
}
