import { messageOf } from '@leasehold/protocol'
import { Access } from '../access/access.ts'
import { resolveUsers } from '../access/users.ts'
import { Listeners, type TlsOptions } from '../listeners/listeners.ts'
import type { Log } from '../log.ts'
import type { LogOptions } from '../monitor/create-log.ts'
import { Monitor } from '../monitor/monitor.ts'
import type { ServerOptions } from '../start-server.ts'
import { readCertificates } from './certificates.ts'
import { isClusterKey, readCluster, type ClusterOptions } from './cluster.ts'
import { findFault } from './find-fault.ts'
import { ConfigError, type Item } from './item.ts'
import { SETTINGS, type Setting } from './settings.ts'
import { fromFallbacks, fromFile, fromFlags, fromVariables, type Source } from './sources.ts'
import { checkEachUser, refuseCertificateUsers } from './users.ts'

export interface ConfigInput {
  /** Default: the file in LEASEHOLD_CONFIG, if any. */
  file?: string
  env: NodeJS.ProcessEnv
  /** The text of each flag that was given, by the key of its setting. */
  flags: Readonly<Record<string, string>>
}

/** A setting that is in force, and where it was written. */
export interface Choice {
  readonly setting: Setting
  readonly item: Item
  readonly value: unknown
}

/** Settings that have passed every check that needs no port and no data folder. */
export interface Config {
  readonly server: ServerOptions
  readonly log: Pick<LogOptions, 'level' | 'format'>
  readonly choices: ReadonlyMap<string, Choice>
}

const LOOPBACK = '127.0.0.1'
const ignore = (): void => undefined
const SILENT: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore }

/** Reads the file, the variables and the flags. Rejects with a `ConfigError`. */
export async function loadConfig({ file, env, flags }: ConfigInput): Promise<Config> {
  file ??= env.LEASEHOLD_CONFIG || undefined
  const written = file === undefined ? [] : [await fromFile(file)]
  const choices = choose([fromFallbacks(), ...written, fromVariables(env), fromFlags(flags)])
  const tls = await readCertificates((name) => choices.get(`tls.${name}`)?.item)
  const cluster = await readCluster(choices)
  const all = [...choices.values()].filter(({ setting }) => !isClusterKey(setting.key))

  const users = choices.get('users')
  if (users) checkEachUser(users.item, (some) => resolveUsers(LOOPBACK, { users: some }))
  if (users && !tls?.ca) refuseCertificateUsers(users.item)
  // Making one of these checks its options, and opens nothing.
  for (const Part of [Listeners, Access, Monitor]) {
    const fault = findFault(all, (left) => {
      const rest = all.filter((choice) => choice !== left)
      const { server } = optionsOf(rest, left?.setting.key === 'tls.cert' ? undefined : tls)
      new Part(server.host ?? LOOPBACK, server, SILENT)
    })
    const place = fault?.part?.item.label ?? file ?? 'settings'
    if (fault) throw new ConfigError(`${place}: ${messageOf(fault.error)}`)
  }
  const { server, log } = optionsOf(all, tls)
  return { server: { ...server, ...cluster }, log, choices }
}

/** Only the settings of a cluster, for the commands other than `serve` that reach etcd. */
export async function loadCluster({ file, env, flags }: ConfigInput): Promise<ClusterOptions> {
  const written = file === undefined ? [] : [await fromFile(file)]
  const sources = [...written, fromVariables(env), fromFlags(flags)].map(
    (source) => new Map([...source].filter(([key]) => isClusterKey(key))),
  )
  return readCluster(choose(sources))
}

/** Later sources win. What they override is still read, so that no mistake lies in wait. */
function choose(sources: Source[]): Map<string, Choice> {
  const choices = new Map<string, Choice>()
  for (const source of sources) {
    for (const setting of SETTINGS) {
      const item = source.get(setting.key)
      if (item) choices.set(setting.key, { setting, item, value: setting.kind.read(item) })
    }
    for (const { key, excludes } of SETTINGS) {
      const choice = choices.get(key)
      if (!excludes || !choice?.value) continue
      const rival = source.get(excludes)
      if (rival && source.has(key)) {
        throw new ConfigError(`${choice.item.label} cannot be used with ${rival.label}.`)
      }
      choices.delete(rival ? key : excludes)
    }
  }
  return choices
}

function optionsOf(choices: Choice[], tls: TlsOptions | undefined): Omit<Config, 'choices'> {
  const paths = choices.map(({ setting, value }) => [setting.option ?? setting.key, value] as const)
  const { log, ...server } = nest(paths)
  return { server: { ...server, tls }, log: log as Config['log'] }
}

/** Turns dotted paths into objects. */
export function nest(values: (readonly [path: string, value: unknown])[]): Record<string, unknown> {
  const root: Record<string, unknown> = {}
  for (const [path, value] of values) {
    const names = path.split('.')
    const last = names.pop()!
    let section = root
    for (const name of names) section = (section[name] ??= {}) as Record<string, unknown>
    section[last] = value
  }
  return root
}
