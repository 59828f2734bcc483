import { EventEmitter } from 'node:events'
import {
  LeaseholdError,
  MAX_REQUEST_BYTES,
  messageOf,
  setNoDelay,
  type ErrorCode,
} from '@leasehold/protocol'
import type { IClientOptions, ISubscriptionMap, MqttClient } from 'mqtt'

/** Every sidecar has this id, so a broker keeps at most one of them connected. */
export const SIDECAR_CLIENT_ID = 'leasehold-sidecar'

/** CONNACK codes, in MQTT 3.1.1 and in MQTT 5. */
const WRONG_VERSION = new Set<unknown>([1, 132])
const REFUSED = new Set<unknown>([2, 4, 5, 133, 134, 135, 138])
const GOODBYE_MS = 1000

/** What a link's MQTT.js client is made with, whatever else the caller asks for. */
export function linkOptions(protocolVersion: 4 | 5): IClientOptions {
  return {
    clientId: SIDECAR_CLIENT_ID,
    protocolVersion,
    clean: true,
    keepalive: 5,
    connectTimeout: 3000,
    reconnectPeriod: 0,
    queueQoSZero: false,
    manualConnect: false,
    properties: { maximumPacketSize: 2 * MAX_REQUEST_BYTES },
  }
}

interface LinkEvents {
  message: [topic: string, payload: Buffer, isRetained: boolean]
}

/** One connection to the broker. It never reconnects, so nothing is carried over a gap. */
export class BrokerLink extends EventEmitter<LinkEvents> {
  /** Resolves with the reason once the link has ended. */
  readonly ended: Promise<LeaseholdError>
  wasAccepted = false
  isWrongVersion = false
  private reason: LeaseholdError | undefined
  private announceEnd!: (reason: LeaseholdError) => void
  private readonly waitingForRoom: (() => void)[] = []
  private readonly waits = new Set<(reason: LeaseholdError) => void>()

  constructor(
    private readonly mqtt: MqttClient,
    readonly address: string,
  ) {
    super()
    this.ended = new Promise((resolve) => (this.announceEnd = resolve))
    mqtt.on('message', (topic, payload, { retain }) => {
      if (this.reason === undefined) this.emit('message', topic, payload, retain)
    })
    mqtt.on('error', (error) => this.fail(error))
    // Deferred, because MQTT.js can report the reason for a close after the close itself.
    mqtt.on('close', () => queueMicrotask(() => this.fail(new Error('the connection was closed'))))
  }

  /** Like every wait on a link, it rejects if the link ends first. */
  async accepted(): Promise<void> {
    await this.wait((resolve) => this.mqtt.once('connect', resolve))
    this.wasAccepted = true
    setNoDelay(this.mqtt.stream)
    this.mqtt.stream.on('drain', () => this.announceRoom())
  }

  /** Subscribing again makes the broker send what it has retained again. */
  async subscribe(filter: string): Promise<void> {
    // With `rap`, an MQTT 5 broker also marks a message that is being retained right now.
    if (await this.trySubscribe(filter, { rap: true })) return
    throw this.refuse('NOT_AUTHORIZED', `refused the subscription to ${filter}. Check its ACL.`)
  }

  /** Resolves to whether the broker allowed it. */
  async trySubscribe(filter: string, options?: { rap: boolean }): Promise<boolean> {
    const wanted = { [filter]: { qos: 0, ...options }, resubscribe: true } as ISubscriptionMap
    let isRefused: boolean | undefined
    await this.wait((resolve) =>
      this.mqtt.subscribe(wanted, (error, _granted, suback) => {
        isRefused = suback?.granted.some((code) => typeof code === 'number' && code >= 128)
        if (error && !isRefused) this.fail(error)
        else resolve()
      }),
    )
    return !isRefused
  }

  async pause(delayMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    try {
      await this.wait((resolve) => (timer = setTimeout(resolve, delayMs)))
    } finally {
      clearTimeout(timer)
    }
  }

  /** Drops the message if the link has ended. */
  publish(topic: string, payload: Uint8Array | string, retain = false): void {
    if (this.reason === undefined) this.mqtt.publish(topic, payload as Buffer, { retain })
  }

  /** Calls back once the socket takes more, or has ended. */
  whenRoom(callback: () => void): void {
    if (this.reason === undefined && this.mqtt.stream.writableNeedDrain) {
      this.waitingForRoom.push(callback)
    } else callback()
  }

  /** Ends the link with an error that goes on from "The broker at ADDRESS". */
  refuse(code: ErrorCode, problem: string): LeaseholdError {
    return this.end(new LeaseholdError(code, `The broker at ${this.address} ${problem}`))
  }

  /** Returns the reason that counts, which is the first. */
  end(reason: LeaseholdError): LeaseholdError {
    if (this.reason !== undefined) return this.reason
    this.reason = reason
    this.mqtt.end(true)
    this.announceRoom()
    for (const reject of this.waits) reject(reason)
    this.announceEnd(reason)
    return reason
  }

  /** Lets what has been published leave first. */
  async close(): Promise<void> {
    if (this.wasAccepted && this.reason === undefined) {
      this.mqtt.end()
      await this.pause(GOODBYE_MS).catch(() => undefined)
      this.mqtt.stream.destroy()
    }
    this.end(new LeaseholdError('CLOSED', 'The sidecar was stopped.'))
  }

  private wait(start: (resolve: () => void) => unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.reason !== undefined) return reject(this.reason)
      this.waits.add(reject)
      start(() => {
        this.waits.delete(reject)
        resolve()
      })
    })
  }

  private announceRoom(): void {
    for (const callback of this.waitingForRoom.splice(0)) callback()
  }

  private fail(cause: Error): void {
    const { code } = cause as { code?: unknown }
    this.isWrongVersion ||= WRONG_VERSION.has(code)
    if (REFUSED.has(code)) {
      const advice = `Check its login, and that it may use the client id ${SIDECAR_CLIENT_ID}.`
      this.refuse('NOT_AUTHORIZED', `refused the sidecar (${cause.message}). ${advice}`)
    } else {
      this.refuse('UNAVAILABLE', `is out of reach: ${messageOf(cause)}.`)
    }
  }
}
