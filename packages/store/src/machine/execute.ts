import { toByteString, type Command, type HelloCommand, type Result } from '@leasehold/protocol'
import { inspect } from './inspection.ts'
import { checkOwnership } from './ownership.ts'
import type { Peer } from './peer.ts'
import type { State } from './state.ts'
import { seqOf } from './watches.ts'

/** Carries out one command. A refusal is thrown as a `LeaseholdError`. */
export function execute(state: State, peer: Peer, command: Exclude<Command, HelloCommand>): Result {
  const { reads, writes, queue, watches, clock } = state
  checkOwnership(state.claims, peer, command)
  switch (command.op) {
    case 'get':
      return reads.get(toByteString(command.key))
    case 'list': {
      const after = command.after === undefined ? undefined : toByteString(command.after)
      return reads.page(toByteString(command.prefix), after, command.limit)
    }
    case 'set':
    case 'delete':
    case 'increment':
      return writes.write(command)
    case 'acquire':
      return queue.acquire(peer, command)
    case 'renew':
      return queue.renew(peer, command.claim)
    case 'status':
      return queue.status(peer, command.claim)
    case 'amend':
      return queue.amend(peer, command)
    case 'adopt':
      return queue.adopt(peer, command)
    case 'revoke':
      return { revoked: state.revocations.revoke(command) }
    case 'inspect':
      return inspect(state, command)
    case 'release':
      return { released: queue.release(command.claim) }
    case 'watch': {
      // Read first: a read can expire entries, and the watch starts from what is left.
      const page =
        command.key === undefined
          ? reads.page(toByteString(command.prefix))
          : reads.pageOfOne(toByteString(command.key))
      return { ...page, seq: seqOf(watches.start(peer, command)) }
    }
    case 'check': {
      const watch = watches.keepAlive(peer, command.watch)
      return watch ? { active: true, seq: seqOf(watch), version: clock.latest } : { active: false }
    }
    case 'backup':
      return state.snapshots.read(peer, command)
    case 'shorten':
      return state.holdOff.shorten(command.holdOffMs)
    case 'unwatch':
      return { stopped: watches.stop(peer, command.watch) }
  }
}
