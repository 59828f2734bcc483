import { isRecord, type Fields } from './checks.ts'
import type { StoreMessage } from './replies.ts'
import { isToken } from './stamp.ts'
import { isTicket } from './tickets.ts'

function isEntry(entry: unknown): boolean {
  return (
    isRecord(entry) &&
    entry.key instanceof Uint8Array &&
    entry.value instanceof Uint8Array &&
    isToken(entry.version)
  )
}

function isWellFormed(fields: Fields): boolean {
  const isChange = typeof fields.watch === 'string' && typeof fields.seq === 'number'
  switch (fields.event) {
    case undefined:
      if (fields.ok === true) return isRecord(fields.result)
      return (
        fields.ok === false &&
        isRecord(fields.error) &&
        typeof fields.error.code === 'string' &&
        typeof fields.error.message === 'string'
      )
    case 'granted':
      return typeof fields.claim === 'string' && isToken(fields.token)
    case 'revoked':
    case 'step-down':
      return typeof fields.claim === 'string'
    case 'set':
      return isChange && isEntry(fields.entry)
    case 'delete':
      return isChange && fields.key instanceof Uint8Array && isToken(fields.version)
    case 'gap':
      return true
    case 'ticket':
      return isTicket(fields.ticket)
    default:
      return false
  }
}

/** A reply or event, or undefined for anything else, such as an event from a newer store. */
export function parseStoreMessage(fields: Fields): StoreMessage | undefined {
  return isWellFormed(fields) ? (fields as unknown as StoreMessage) : undefined
}
