import { parseRequest, toText } from '@leasehold/protocol'

/** A claim id of the length that the protocol asks for. */
export const claimId = (label) => label.padEnd(16, '.')

/** Matches what `TestPeer.call` rejects with. */
export const refused = (code) => ({ code })

/** One connection to the rig's store, which keeps all that it is sent. */
export class TestPeer {
  messages = []
  #rig
  #waiting = new Map()
  #lastId = 0

  constructor(rig, clientId) {
    this.#rig = rig
    this.clientId = clientId
  }

  get events() {
    return this.messages.filter((message) => 'event' in message)
  }

  send(message) {
    this.messages.push(message)
    this.#waiting.get(message.id)?.(message)
  }

  /** Resolves with the result, or rejects with the error as it is on the wire. */
  async call(op, { mayOvertake, ...fields } = {}) {
    const request = { ...parseRequest({ id: ++this.#lastId, op, ...fields }), mayOvertake }
    const reply = await new Promise((resolve) => {
      this.#waiting.set(request.id, resolve)
      this.#rig.store.submit(this, request)
    })
    if (!reply.ok) throw reply.error
    return reply.result
  }

  set(key, value, options = {}) {
    return this.call('set', { key, value, ...options })
  }

  async get(key) {
    return (await this.call('get', { key })).entry
  }

  async text(key) {
    const entry = await this.get(key)
    return entry && toText(entry.value)
  }

  /** Claims the name "pump" for a second. The label is both the claim and the holder's name. */
  acquire(label, options = {}) {
    const defaults = { name: 'pump', claim: claimId(label), holder: label, ttlMs: 1000 }
    return this.call('acquire', { ...defaults, ...options })
  }

  renew(label, options = {}) {
    return this.call('renew', { claim: claimId(label), ...options })
  }

  release(label, options = {}) {
    return this.call('release', { claim: claimId(label), ...options })
  }
}
