import { describe, expect, test } from 'vitest'
import {
  MAX_HOLDER_BYTES,
  MAX_KEY_BYTES,
  MAX_LEASE_DATA_BYTES,
  MAX_LEASE_TTL_MS,
  MAX_VALUE_BYTES,
  parseRequest,
  parseStoreMessage,
  SESSION_WINDOW,
} from '../src/index.ts'

const token = '001700000000000:00001:node'
const claim = '0123456789abcdef'
const set = { op: 'set', key: 'k', value: 'v' }
const acquire = { op: 'acquire', name: 'pump', claim, ttlMs: 1000 }
const coded = (code, text = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(text) })

describe('a request', () => {
  test.each([
    { op: 'hello', id: 0, resume: 's' },
    { op: 'get', id: 'text', key: Uint8Array.of(0xff) },
    { op: 'list', prefix: '', after: 'a', limit: 1 },
    { ...set, value: '', ttlMs: 1, ifVersion: token, claim, release: true },
    { ...set, run: 'r', session: 's', seq: SESSION_WINDOW, ack: 1 },
    { op: 'delete', key: 'k', ifValue: '', ifVersion: token, token },
    { op: 'increment', key: 'k', by: 0 },
    { ...acquire, ttlMs: 50, holder: 'h', data: 'd', wait: true, read: 'k' },
    { ...acquire, ttlMs: MAX_LEASE_TTL_MS },
    { op: 'renew', claim },
    { op: 'release', claim, cancels: 1 },
    { op: 'watch', watch: 'w', key: 'k', ttlMs: 50 },
    { op: 'watch', watch: 'w', prefix: '' },
    { op: 'check', watch: 'w' },
    { op: 'unwatch', watch: 'w' },
    { op: 'backup', snapshot: 's', after: 'k', close: false },
    { op: 'shorten', holdOffMs: 0 },
  ])('keeps its known fields and drops the rest: $op %#', (fields) => {
    const { command, sequence, ...envelope } = parseRequest({ ...fields, unknown: 1 })
    expect({ ...envelope, ...sequence, ...command }).toEqual(fields)
  })

  test('takes null for absent, and fills in defaults', () => {
    const nulls = { id: null, by: null, claim: null, session: null, seq: null }
    expect(parseRequest({ op: 'increment', key: 'k', ...nulls })).toEqual({
      command: { op: 'increment', key: 'k', by: 1 },
    })
    expect(parseRequest({ op: 'list' }).command.prefix).toBe('')
    expect(parseRequest({ ...set, session: 's', seq: 7 }).sequence.ack).toBe(7)
  })

  test.each([
    ['op', {}],
    ...[undefined, -1, 0.5, '10m'].map((holdOffMs) => ['holdOffMs', { op: 'shorten', holdOffMs }]),
    ...[-1, 1.5, '', 'x'.repeat(129), {}].map((id) => ['id', { ...set, id }]),
    ...[undefined, '', new Uint8Array(), 7, ['k'], '\ud800'].map((key) => ['key', { ...set, key }]),
    ...[undefined, 7, {}].map((value) => ['value', { ...set, value }]),
    ...[undefined, 0, -1, 49, NaN, Infinity, 100.5, '1000', MAX_LEASE_TTL_MS + 1].map((ttlMs) => [
      'ttlMs',
      { ...acquire, ttlMs },
    ]),
    ['ttlMs', { ...set, ttlMs: 0 }],
    ['ifAbsent', { ...set, ifAbsent: 'yes' }],
    ['ifVersion', { ...set, ifVersion: '' }],
    ['at most one', { ...set, ifAbsent: true, ifVersion: token }],
    ['token', { ...set, token: '1:1:node' }],
    ['not with both', { ...set, claim, token }],
    ['needs a claim', { ...set, release: true }],
    ['claim', { ...acquire, claim: 'short' }],
    ['holder', { ...acquire, holder: '' }],
    ['by', { op: 'increment', key: 'k', by: 2n ** 53n }],
    ['limit', { op: 'list', limit: 0 }],
    ['either', { op: 'watch', watch: 'w' }],
    ['either', { op: 'watch', watch: 'w', key: 'k', prefix: 'p' }],
    ['seq', { ...set, session: 's' }],
    ['session', { ...set, seq: 1 }],
    ['ack', { ...set, session: 's', seq: 1, ack: 2 }],
    ['ack', { ...set, session: 's', seq: SESSION_WINDOW + 1, ack: 1 }],
  ])('is refused with a message that says "%s" (%#)', (text, fields) => {
    expect(() => parseRequest(fields)).toThrow(coded('INVALID_ARGUMENT', text))
  })

  test.each(['frobnicate', 'constructor', '__proto__'])('names the unknown operation %s', (op) => {
    expect(() => parseRequest({ op })).toThrow(coded('UNSUPPORTED', op))
  })

  test.each([
    ['key', set, MAX_KEY_BYTES],
    ['value', set, MAX_VALUE_BYTES],
    ['name', acquire, MAX_KEY_BYTES],
    ['holder', acquire, MAX_HOLDER_BYTES],
    ['data', acquire, MAX_LEASE_DATA_BYTES],
  ])('has its %s limited in bytes, not in characters', (field, base, limit) => {
    const full = 'é'.repeat(limit / 2)
    expect(() => parseRequest({ ...base, [field]: full })).not.toThrow()
    expect(() => parseRequest({ ...base, [field]: `${full}x` })).toThrow(
      coded('LIMIT_EXCEEDED', String(limit)),
    )
  })

  test('gets a short error however long its bad field is', () => {
    const short = expect.objectContaining({ message: expect.stringMatching(/^.{1,300}$/) })
    expect(() => parseRequest({ op: 'x'.repeat(100_000) })).toThrow(short)
  })
})

describe('a message from the store', () => {
  const key = Uint8Array.of(1)
  const change = { watch: 'w', seq: 1 }

  test.each([
    { ok: true, result: {} },
    { ok: false, error: { code: 'FENCED', message: 'm' } },
    { event: 'granted', claim, token },
    { event: 'set', ...change, entry: { key, value: key, version: token } },
    { event: 'delete', ...change, key, version: token },
    { event: 'gap' },
  ])('is passed on when well formed (%#)', (fields) => {
    expect(parseStoreMessage(fields)).toBe(fields)
  })

  test.each([
    {},
    { ok: true },
    { ok: false, error: {} },
    { event: 'granted', claim, token: 'bad' },
    { event: 'set', ...change, entry: { key } },
    { event: 'delete', key, version: token },
    { event: 'from a newer store' },
  ])('is ignored when it is not (%#)', (fields) => {
    expect(parseStoreMessage(fields)).toBeUndefined()
  })
})
