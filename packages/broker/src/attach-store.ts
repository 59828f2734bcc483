import { checkOptionNames, invalidArgument, LeaseholdError } from '@leasehold/protocol'
import type { Aedes, Client } from 'aedes'
import { checkHooks, HOOK_NAMES, rightsByHooks, type AccessHooks } from './access/hooks.ts'
import { restrict } from './access/restrict.ts'
import type { Rights } from './access/rights.ts'
import { AedesPlugin } from './aedes-plugin.ts'
import {
  errorListener,
  openStore,
  STORE_OPTION_NAMES,
  type Service,
  type ServiceObserver,
  type StoreOptions,
} from './open-store.ts'
import { clearRetained } from './retained.ts'

/** A store that is serving on a broker. */
export interface AttachedStore extends AsyncDisposable {
  /** Answers what is pending, closes the storage and leaves the broker as it was. */
  close(): Promise<void>
}

/** An aedes broker of either major version, whose types differ. */
export interface Broker {
  readonly id: string
  readonly closed: boolean
  authorizePublish: (...args: never[]) => void
}

export interface AttachOptions extends StoreOptions, AccessHooks<Client> {
  /** For the server, in place of the hooks. Undefined leaves a client unrestricted. */
  rightsOf?: (client: Client) => Rights | undefined
  /** For the server: the login ticket that a client may ask for. */
  ticketOf?: (client: Client) => string | undefined
}

/** Marks a broker that has a store. Global, so that two copies of this package see each other. */
const ATTACHED = Symbol.for('leasehold.attached')

/**
 * Serves a store on an aedes broker that stays yours. Resolves once recovery has ended. The store
 * closes when the broker does.
 */
export async function attachStore<HostClient extends { readonly id: string }>(
  broker: Broker,
  options: StoreOptions & AccessHooks<HostClient> = {},
): Promise<AttachedStore> {
  checkOptionNames(options, [...STORE_OPTION_NAMES, ...HOOK_NAMES], 'attachStore')
  const { close } = await attach(broker as Aedes, options as StoreOptions)
  return { close, [Symbol.asyncDispose]: close }
}

/** As `attachStore`, for a server that also reports on the store. */
export async function attach(
  broker: Aedes,
  options: AttachOptions,
  observer?: ServiceObserver,
): Promise<{ service: Service; close: () => Promise<void> }> {
  checkBroker(broker)
  checkHooks(options)
  const onError = errorListener(options)
  const rightsOf = options.rightsOf ?? ((client) => rightsByHooks(client, options, onError))

  // Before recovery, so that a request that comes early is not passed on to subscribers.
  const plugin = new AedesPlugin(broker, onError, options.ticketOf)
  Reflect.set(broker, ATTACHED, true)
  function leaveBroker(): void {
    plugin.detach()
    Reflect.deleteProperty(broker, ATTACHED)
  }
  const store = await openStoreFor(broker, options, observer).catch((error: unknown) => {
    leaveBroker()
    throw error
  })
  plugin.start((client) => {
    const rights = rightsOf(client)
    return rights === undefined ? store.endpoint : restrict(store.endpoint, rights)
  })

  async function detach(): Promise<void> {
    broker.off('closed', closeWithBroker)
    try {
      await store.close()
      await plugin.finishSending()
    } finally {
      leaveBroker()
    }
  }
  let closing: Promise<void> | undefined
  const close = (): Promise<void> => (closing ??= detach())
  const closeWithBroker = (): void => void close().catch(onError)
  broker.once('closed', closeWithBroker)
  return { service: store, close }
}

async function openStoreFor(
  broker: Aedes,
  options: StoreOptions,
  observer?: ServiceObserver,
): Promise<Service> {
  await clearRetained(broker)
  const store = await openStore(options, observer)
  if (!broker.closed) return store
  await store.close()
  throw new LeaseholdError('CLOSED', 'The broker was closed while its store was starting.')
}

function checkBroker(broker: Aedes): void {
  const given = broker as Partial<Aedes> | undefined
  if (typeof given?.authorizePublish !== 'function' || given.closed !== false) {
    throw invalidArgument(
      'attachStore needs an aedes broker that is running: await Aedes.createBroker().',
    )
  }
  if (ATTACHED in broker) throw invalidArgument('This broker already has a store attached.')
}
