import { quote } from './bytes.ts'
import {
  checkBoolean,
  checkClaimId,
  checkId,
  checkKey,
  checkLeaseTtl,
  checkPositive,
  checkPrefix,
  checkValue,
  integerBetween,
  optional,
  wrongValue,
  type Fields,
} from './checks.ts'
import { invalidArgument, LeaseholdError } from './errors.ts'
import { MAX_KEY_TTL_MS, SESSION_WINDOW } from './limits.ts'
import { parseAcquire, parseAdopt, parseAmend, parseInspect, parseRevoke } from './parse-claims.ts'
import type {
  Command,
  Request,
  RequestId,
  Sequence,
  SetCommand,
  WatchTarget,
  WriteGuard,
} from './requests.ts'
import { checkStamp } from './stamp.ts'

const checkKeyTtl = integerBetween(1, MAX_KEY_TTL_MS)
const checkHoldOff = integerBetween(0, MAX_KEY_TTL_MS)
const checkStep = integerBetween(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)
const checkNumericId = integerBetween(0, Number.MAX_SAFE_INTEGER)

function parseGuard(fields: Fields): WriteGuard {
  const claim = optional(checkClaimId, fields.claim, 'claim')
  const token = optional(checkStamp, fields.token, 'The fencing token')
  const release = optional(checkBoolean, fields.release, 'release')
  if (claim !== undefined && token !== undefined) {
    throw invalidArgument('Guard a write with a lease or with a fencing token, not with both.')
  }
  if (release && claim === undefined) throw invalidArgument('release needs a claim to release.')
  return { claim, token, release }
}

function parseSet(fields: Fields): SetCommand {
  const command: SetCommand = {
    op: 'set',
    key: checkKey(fields.key, 'The key'),
    value: checkValue(fields.value, 'The value'),
    ttlMs: optional(checkKeyTtl, fields.ttlMs, 'ttlMs'),
    ifAbsent: optional(checkBoolean, fields.ifAbsent, 'ifAbsent'),
    ifAbsentOrEqual: optional(checkBoolean, fields.ifAbsentOrEqual, 'ifAbsentOrEqual'),
    ifVersion: optional(checkStamp, fields.ifVersion, 'ifVersion'),
    ...parseGuard(fields),
  }
  if ([command.ifAbsent, command.ifAbsentOrEqual, command.ifVersion].filter(Boolean).length > 1) {
    throw invalidArgument('Give at most one of ifAbsent, ifAbsentOrEqual and ifVersion.')
  }
  return command
}

function parseWatchTarget(fields: Fields): WatchTarget {
  const key = optional(checkKey, fields.key, 'The key')
  const prefix = optional(checkPrefix, fields.prefix, 'The prefix')
  if (key !== undefined && prefix === undefined) return { key }
  if (prefix !== undefined && key === undefined) return { prefix }
  throw invalidArgument('A watch takes either a key or a prefix.')
}

const parsers: { [Op in Command['op']]: (fields: Fields) => Extract<Command, { op: Op }> } = {
  hello: (fields) => ({ op: 'hello', resume: optional(checkId, fields.resume, 'resume') }),
  get: (fields) => ({ op: 'get', key: checkKey(fields.key, 'The key') }),
  list: (fields) => ({
    op: 'list',
    prefix: optional(checkPrefix, fields.prefix, 'The prefix') ?? '',
    after: optional(checkKey, fields.after, 'after'),
    limit: optional(checkPositive, fields.limit, 'limit'),
  }),
  set: parseSet,
  delete: (fields) => ({
    op: 'delete',
    key: checkKey(fields.key, 'The key'),
    ifValue: optional(checkValue, fields.ifValue, 'ifValue'),
    ifVersion: optional(checkStamp, fields.ifVersion, 'ifVersion'),
    force: optional(checkBoolean, fields.force, 'force'),
    ...parseGuard(fields),
  }),
  increment: (fields) => ({
    op: 'increment',
    key: checkKey(fields.key, 'The key'),
    by: optional(checkStep, fields.by, 'by') ?? 1,
    ...parseGuard(fields),
  }),
  acquire: parseAcquire,
  amend: parseAmend,
  adopt: parseAdopt,
  revoke: parseRevoke,
  inspect: parseInspect,
  renew: (fields) => ({ op: 'renew', claim: checkClaimId(fields.claim, 'claim') }),
  status: (fields) => ({ op: 'status', claim: checkClaimId(fields.claim, 'claim') }),
  release: (fields) => ({
    op: 'release',
    claim: checkClaimId(fields.claim, 'claim'),
    cancels: optional(checkPositive, fields.cancels, 'cancels'),
  }),
  watch: (fields) => ({
    op: 'watch',
    watch: checkId(fields.watch, 'watch'),
    ttlMs: optional(checkLeaseTtl, fields.ttlMs, 'ttlMs'),
    ...parseWatchTarget(fields),
  }),
  check: (fields) => ({ op: 'check', watch: checkId(fields.watch, 'watch') }),
  unwatch: (fields) => ({ op: 'unwatch', watch: checkId(fields.watch, 'watch') }),
  backup: (fields) => ({
    op: 'backup',
    snapshot: checkId(fields.snapshot, 'snapshot'),
    after: optional(checkKey, fields.after, 'after'),
    close: optional(checkBoolean, fields.close, 'close'),
  }),
  shorten: (fields) => ({ op: 'shorten', holdOffMs: checkHoldOff(fields.holdOffMs, 'holdOffMs') }),
}

/** Checks one command and drops the fields that it does not know. */
export function parseCommand<Op extends Command['op']>(
  op: Op,
  fields: Fields,
): Extract<Command, { op: Op }> {
  return parsers[op](fields)
}

function parseOp(op: unknown): Command['op'] {
  if (typeof op !== 'string') throw wrongValue('op', 'the name of an operation', op)
  if (Object.hasOwn(parsers, op)) return op as Command['op']
  const known = Object.keys(parsers).join(', ')
  throw new LeaseholdError('UNSUPPORTED', `Unknown operation ${quote(op)}. Known are: ${known}.`)
}

function parseSequence(fields: Fields): Sequence | undefined {
  if ((fields.session ?? fields.seq ?? undefined) === undefined) return undefined
  const session = checkId(fields.session, 'session')
  const seq = checkPositive(fields.seq, 'seq')
  const ack = optional(checkPositive, fields.ack, 'ack') ?? seq
  if (ack > seq || seq - ack >= SESSION_WINDOW) {
    throw invalidArgument(`ack must be at most seq, and less than ${SESSION_WINDOW} below it.`)
  }
  const follows = optional(checkNumericId, fields.follows, 'follows')
  if (follows === undefined) return { session, seq, ack }
  if (follows >= seq) throw invalidArgument('follows must be below seq.')
  return { session, seq, ack, follows }
}

/** Apart from the rest, so that the refusal of a bad request can still carry its id. */
export function parseRequestId({ id }: Fields): RequestId | undefined {
  return typeof id === 'string' ? checkId(id, 'id') : optional(checkNumericId, id, 'id')
}

/** The one place where a request from outside is checked. Throws a `LeaseholdError`. */
export function parseRequest(fields: Fields): Request {
  return {
    id: parseRequestId(fields),
    command: parseCommand(parseOp(fields.op), fields),
    run: optional(checkId, fields.run, 'run'),
    sequence: parseSequence(fields),
  }
}
