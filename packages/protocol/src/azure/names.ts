// The fixed topics and texts of the Azure IoT Operations state store protocol.
import { toBytes, type Bytes } from '../bytes.ts'

const SERVICE = 'statestore/v1/FA9AE35F-2F64-47CD-9BFF-08E2B32A0FE8'

export const AZURE_REQUEST_TOPIC = `${SERVICE}/command/invoke`

/** Only the store may publish below this, and no response topic may start with it. */
export const AZURE_NOTIFICATION_ROOT = `clients/${SERVICE}`

/** Our own user property. It lets a `GET` or a `SET NEX` pass its client's other requests. */
export const AZURE_URGENT_PROPERTY = 'leasehold-urgent'

/** The one that Microsoft's Rust SDK uses. A client may choose another. */
export function azureResponseTopic(clientId: string): string {
  return `clients/${clientId}/services/${AZURE_REQUEST_TOPIC}/response`
}

/** With an empty key, the prefix of all of a client's notification topics. */
export function azureNotificationTopic(clientId: string, key: Bytes): string {
  return `${AZURE_NOTIFICATION_ROOT}/${toHex(clientId)}/command/notify/${toHex(key)}`
}

function toHex(bytes: Bytes): string {
  const digits = Array.from(toBytes(bytes), (byte) => byte.toString(16).padStart(2, '0'))
  return digits.join('').toUpperCase()
}

const SYNCHRONIZE = 'ensure that the client and broker system clocks are synchronized'

/** The texts of `-ERR` replies. Microsoft's SDKs match theirs exactly. */
export const AZURE_ERRORS = {
  fenced:
    'the request fencing token is a lower version than the fencing token protecting the resource',
  fenceRequired: 'a fencing token is required for this request',
  clockAhead: `the request timestamp is too far in the future; ${SYNCHRONIZE}`,
  tokenAhead: `the request fencing token timestamp is too far in the future; ${SYNCHRONIZE}`,
  emptyKey: 'the key length is zero',
  missingTimestamp: 'missing timestamp',
  malformedTimestamp: 'malformed timestamp',
  syntax: 'syntax error',
  unknownCommand: 'unknown command',
  argumentCount: 'wrong number of arguments',
  notAuthorized: 'not authorized',
  quota: 'the quota has been exceeded',
  // The rest are our own, for failures that Azure has no text for. The SDKs pass them on.
  leaseHeld: 'the key is held as a lease',
  storageFailed: 'the state store could not save the change',
  unavailable: 'the state store is unavailable',
  outcomeUnknown: 'the outcome of the request is unknown',
} as const
