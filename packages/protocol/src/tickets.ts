export const TICKET_PREFIX = 'leasehold-ticket:'

const FORM = new RegExp(`^${TICKET_PREFIX}[\\w-]{43}$`)

/** Whether this is a login ticket, which a client may show in place of its password. */
export function isTicket(value: unknown): value is string {
  return typeof value === 'string' && FORM.test(value)
}
