import {
  attach,
  DEFAULT_DATA_DIR,
  errorListener,
  lockNodeFolder,
  STORE_OPTION_NAMES,
  type StoreOptions,
} from '@leasehold/broker'
import {
  checkBoolean,
  checkOptionNames,
  checkPositive,
  checkText,
  optional,
} from '@leasehold/protocol'
import { Access, ACCESS_OPTION_NAMES, type AccessOptions } from './access/access.ts'
import { createBroker } from './create-broker.ts'
import { LISTENER_OPTION_NAMES, Listeners, type ListenerOptions } from './listeners/listeners.ts'
import { resolveLog, type Log } from './log.ts'
import { Monitor, MONITOR_OPTION_NAMES, type MonitorOptions } from './monitor/monitor.ts'
import { keepSessions } from './sessions/keep-sessions.ts'

export interface ServerOptions
  extends StoreOptions, ListenerOptions, AccessOptions, MonitorOptions {
  /** The address of every listener. Default `127.0.0.1`. */
  host?: string
  /** Also serves MQTT 5 clients, on a beta of aedes. Default false: MQTT 3.1.1 only. */
  mqtt5?: boolean
  /** How many MQTT sessions may outlive their connections. Default 100,000. */
  maxMqttSessions?: number
  /** Default: warnings and errors become process warnings, and the rest is dropped. */
  log?: Log
}

/** What can change while a server runs. */
export type ReloadOptions = AccessOptions & Pick<ListenerOptions, 'tls'>

/** An MQTT broker with a store in it. */
export interface Server extends AsyncDisposable {
  /** Where clients connect, such as `mqtt://127.0.0.1:1883`. */
  readonly url: string
  readonly port: number
  /** With `wsPort`. */
  readonly wsUrl: string | undefined
  /** With `httpPort`. */
  readonly httpUrl: string | undefined
  /** Replaces the users, their rules and the certificates. If it throws, nothing has changed. */
  reload(options: ReloadOptions): void
  /** Answers what is pending, closes the storage and ends every connection. */
  close(): Promise<void>
}

const OPTION_NAMES = [
  ...['host', 'mqtt5', 'maxMqttSessions', 'log'],
  ...[...STORE_OPTION_NAMES, ...LISTENER_OPTION_NAMES, ...ACCESS_OPTION_NAMES],
  ...MONITOR_OPTION_NAMES,
]

/** Starts a broker with a store. Resolves once it has recovered its data and is listening. */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  checkOptionNames(options, OPTION_NAMES, 'startServer')
  const host = optional(checkText, options.host, 'host') ?? '127.0.0.1'
  const mqtt5 = optional(checkBoolean, options.mqtt5, 'mqtt5') ?? false
  const maxSessions = optional(checkPositive, options.maxMqttSessions, 'maxMqttSessions') ?? 100_000
  const dataDir = optional(checkText, options.dataDir, 'dataDir') ?? DEFAULT_DATA_DIR
  const log = resolveLog(options.log)
  const notify = (message: string): void => log.warn({}, message)
  const onError = errorListener({
    onError: options.onError ?? ((error) => log.error({}, error.message)),
  })
  const listeners = new Listeners(host, options, log)
  const access = new Access(host, options, log)
  const monitor = new Monitor(host, options, log)

  const broker = await createBroker(mqtt5, notify)
  broker.on('error' as 'closed', onError as () => void)
  // In the order of stopping. The lock on the folder covers the sessions too.
  const stops = [
    () => new Promise<void>((resolve) => broker.close(resolve)),
    () => listeners.close(),
    () => monitor.close(),
  ]
  let closing: Promise<void> | undefined
  const close = (): Promise<void> =>
    (closing ??= stops.reduce((before, stop) => before.finally(stop), Promise.resolve()))

  try {
    const folder = options.memory ? undefined : dataDir
    // A stand-alone store locks its folder itself.
    const nodeFolder = folder && options.etcd !== undefined && (await lockNodeFolder(folder))
    if (nodeFolder) stops.push(() => nodeFolder.unlock())
    const store = await attach(
      broker,
      { ...options, ...access.storeHooks, onError },
      monitor.observer,
    )
    stops.unshift(store.close)
    if (nodeFolder) await nodeFolder.mark()
    const sessions = await keepSessions(broker, { folder, maxSessions, notify, onError })
    stops.unshift(() => sessions.close())
    await access.open(folder)
    stops.unshift(() => access.close())
    access.guard(broker, sessions)
    await listeners.open(broker)
    await monitor.open({ service: store.service, access, listeners })
  } catch (error) {
    await close()
    throw error
  }

  function reload(changed: ReloadOptions): void {
    checkOptionNames(changed, [...ACCESS_OPTION_NAMES, 'tls'], 'reload')
    // Both are checked before either is applied.
    const changes = [access.prepareReload(changed), listeners.prepareReload(changed.tls)]
    for (const apply of changes) apply()
    monitor.follow(changed)
  }
  const { url, port, wsUrl } = listeners
  return { url, port, wsUrl, httpUrl: monitor.url, reload, close, [Symbol.asyncDispose]: close }
}
