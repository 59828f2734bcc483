import { setImmediate } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { Store } from '../../src/index.ts'
import { SYSTEM_PACING } from '../../src/loop/turn.ts'
import { ManualRuntime } from './manual-runtime.ts'
import { TestPeer } from './test-peer.ts'

/** Opens a store on one of `storages`, with a first peer. It is closed when the test ends. */
export async function startRig(storage, limits = {}) {
  const rig = new Rig(await storage.prepare(), limits)
  await rig.open()
  onTestFinished(() => rig.store.close())
  return { rig, peer: rig.peer() }
}

/** A real store on a real storage, with its time and its commits under a test's control. */
class Rig {
  runtime = new ManualRuntime()
  errors = []
  commitCount = 0
  isDiskFull = false
  #gate
  #pending = new Set()
  #hasCrashed = false

  constructor(openStorage, limits) {
    this.openStorage = openStorage
    this.limits = limits
  }

  async open() {
    const real = await this.openStorage()
    this.store = await Store.open({
      storage: {
        load: (onRecord) => real.load(onRecord),
        commit: (writes) => this.#commitTo(real, writes),
        confirm: real.confirm && (() => this.#track(real.confirm())),
        close: () => real.close(),
      },
      limits: this.limits,
      runtime: this.runtime,
      pacing: { ...SYSTEM_PACING, defer: (callback) => this.#track(setImmediate()).then(callback) },
      onError: (error) => this.errors.push(error),
    })
  }

  peer(clientId = 'gateway') {
    return new TestPeer(this, clientId)
  }

  /** Lets time pass. Each timer fires when it is due, and its work is finished. */
  async advance(ms) {
    const untilMs = this.runtime.nowMs + ms
    await this.#idle()
    while (this.runtime.fireNext(untilMs)) await this.#idle()
    this.runtime.nowMs = untilMs
  }

  /** Lets time pass with no timer firing, as in a busy process. */
  stall(ms) {
    this.runtime.nowMs += ms
  }

  /** Keeps commits from reaching the storage until the returned function is called. */
  holdCommits() {
    let letGo
    this.#gate = new Promise((resolve) => (letGo = resolve))
    return letGo
  }

  async restart() {
    await this.store.close()
    this.runtime.reboot()
    await this.open()
  }

  /** A restart in which the old store gets to save nothing more. */
  async crash() {
    this.#hasCrashed = true
    await this.store.close()
    this.#hasCrashed = false
    await this.restart()
  }

  async #commitTo(real, writes) {
    if (this.#hasCrashed) return
    await this.#gate
    if (this.isDiskFull) throw new Error('No space left on device')
    await this.#track(real.commit(writes))
    this.commitCount++
  }

  #track(work) {
    this.#pending.add(work)
    return work.finally(() => this.#pending.delete(work))
  }

  // Sends no request, because a request would do the timer's work for it.
  async #idle() {
    do {
      await Promise.allSettled(this.#pending)
      await setImmediate()
    } while (this.#pending.size > 0)
  }
}
