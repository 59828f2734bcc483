/** Some brokers hang up on a wrong password, and so never say that they refuse a ticket. */
const MAX_HANG_UPS = 32

/**
 * The tickets that servers have given in return for this client's password. A server checks a ticket
 * at once. Passwords wait their turn, and when many clients come back that outlasts a lease.
 */
export class LoginTickets {
  /** Undefined for an address that is to be shown the password. */
  private readonly byAddress = new Map<string, string | undefined>()
  /** For an address that has given none: the nodes of a cluster take each other's tickets. */
  private latest: string | undefined
  private readonly hangUpCounts = new Map<string, number>()

  /** Undefined if this dial is to show the password. */
  forDial(address: string): string | undefined {
    if (this.hangUpCounts.get(address) === MAX_HANG_UPS) return undefined
    return this.byAddress.has(address) ? this.byAddress.get(address) : this.latest
  }

  keep(address: string, ticket: string): void {
    this.latest = ticket
    this.byAddress.set(address, ticket)
    this.hangUpCounts.delete(address)
  }

  refused(address: string): void {
    this.byAddress.set(address, undefined)
  }

  /** A proxy does the same while its server restarts, so the ticket is set aside for one dial only. */
  hungUp(address: string): void {
    const count = (this.hangUpCounts.get(address) ?? 0) + 1
    this.hangUpCounts.set(address, count > MAX_HANG_UPS ? 0 : count)
  }
}
