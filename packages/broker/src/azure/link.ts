/** What the dialect reads from a PUBLISH on the request topic. */
export interface AzureRequest {
  readonly payload: Uint8Array
  readonly responseTopic: string
  readonly correlationData?: Uint8Array
  readonly expirySeconds?: number
  /** `__ts`. A property that was sent twice is a list. */
  readonly timestamp?: string | string[]
  /** `__ft`. */
  readonly fencingToken?: string | string[]
  /** Its sender does not need it to follow its earlier requests. */
  readonly isUrgent?: boolean
}

/** A reply or a notification. */
export interface AzureMessage {
  readonly kind: 'reply' | 'notification'
  readonly topic: string
  readonly payload: Uint8Array
  readonly correlationData?: Uint8Array
  readonly userProperties: Record<string, string>
  /** It may pass the messages that wait. */
  readonly isUrgent?: boolean
  /** Called once the connection has taken the message, or has closed. */
  readonly onWritten?: () => void
}

/** One client's MQTT 5 connection. */
export interface Link {
  /** Sends in order unless it is urgent, and calls back once the broker no longer holds the message. */
  send(message: AzureMessage, done: () => void): void
  hangUp(reason: 'forbidden-topic' | 'watch-lost'): void
}
