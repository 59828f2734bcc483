import { Conversation } from '@leasehold/broker'
import { requestTopic } from '@leasehold/protocol'
import { Store, type Endpoint, type Pacing, type Storage } from '@leasehold/store'
import { DISK_FAILURE } from './disk.ts'
import { Clocks, Host } from './host.ts'
import type { World } from './world.ts'

const TURN_MS = 0.01

/** The broker's end of one connection. */
export interface Socket {
  receive(payload: Uint8Array): void
  close(): void
}

/** The real native dialect, in a process that can crash. */
export abstract class Server {
  readonly clocks = new Clocks()
  host: Host
  /** Undefined while it does not listen. */
  protected endpoint: Endpoint | undefined

  constructor(protected readonly world: World) {
    this.host = new Host(world.scheduler, world.random, this.clocks)
    this.host.isDead = true
  }

  get isListening(): boolean {
    return this.endpoint !== undefined
  }

  async start(): Promise<void> {
    if (!this.host.isDead) return
    this.host = new Host(this.world.scheduler, this.world.random, this.clocks)
    this.endpoint = await this.boot(this.host)
  }

  crash(): void {
    this.host.isDead = true
    this.endpoint = undefined
  }

  accept(clientId: string, send: (payload: Uint8Array) => void): Socket {
    const { host } = this
    const conversation = new Conversation(this.endpoint!, clientId, (payload, done) => {
      send(payload)
      done()
    })
    return {
      receive: (payload) => host.run(() => conversation.receive(requestTopic(clientId), payload)),
      close: () => host.run(() => conversation.close()),
    }
  }

  protected abstract boot(host: Host): Promise<Endpoint>

  protected openStore(host: Host, storage: Storage): Promise<Store> {
    const { history, random, scheduler } = this.world
    const onError = (error: Error): void => {
      if (error.message.includes(DISK_FAILURE)) history.note('a commit fails')
      else history.add({ kind: 'problem', text: `the store reported ${error.stack}` })
    }
    // Often tiny, so that a few clients are enough to fill turns and batches.
    const pacing: Pacing = {
      turnWork: random.pick([2, 16, 1024]),
      batchWork: random.pick([4, 32, 8192]),
      defer: (callback) => void scheduler.after(TURN_MS, () => host.run(callback)),
    }
    return Store.open({ storage, runtime: host.runtime, onError, pacing })
  }
}

/** The real store, with a disk of its own. */
export class SingleServer extends Server {
  override crash(): void {
    super.crash()
    this.world.disk.crash()
    this.world.history.add({ kind: 'crash' })
  }

  protected async boot(host: Host): Promise<Endpoint> {
    const { disk, history, taps } = this.world
    const store = await this.openStore(host, disk.storageFor(host))
    history.note('the store is up')
    return taps.beforeStore(store)
  }
}
