import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { scanCborMaps } from '../src/codec/cbor-scan.ts'
import {
  Bundler,
  cborCodec,
  compareTokens,
  encodeRequest,
  formatStamp,
  isToken,
  jsonCodec,
  LeaseholdError,
  looksLikeJson,
  parseRequest,
  parseStoreMessage,
  parseToken,
  replyTopic,
  requestTopic,
  toBytes,
  TOPIC_ROOT,
} from '../src/index.ts'

fc.configureGlobal({ seed: 1, numRuns: 300 })
const forAll = (...args) => fc.assert(fc.property(...args))

const text = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1 }),
  fc.string({ maxLength: 100, size: 'max' }).map((rest) => `\ufeff${rest}`),
)
const binary = fc.uint8Array({ minLength: 1 })
const bytes = fc.oneof(text, binary)
const whole = fc.maxSafeNat()
const parts = fc.record({
  ms: fc.integer({ min: 0, max: 10 ** 15 - 1 }),
  counter: fc.nat(99_999),
  node: fc.stringMatching(/^[!-9;-~]{1,64}$/),
})
const token = parts.map(formatStamp)
const claim = fc.string({ minLength: 16, maxLength: 128 })
const ttlMs = fc.integer({ min: 50, max: 2_592_000_000 })
const flag = fc.boolean()
const permits = fc.integer({ min: 1, max: 100 })
const names = fc.uniqueArray(bytes, {
  minLength: 1,
  maxLength: 4,
  selector: (name) => toBytes(name).join(),
})

/** Messages that have all of `fixed` and `required`, and any of `optional`. */
function message(fixed, required = {}, optional = {}) {
  return fc
    .record({ ...required, ...optional }, { requiredKeys: Object.keys(required) })
    .map((fields) => ({ ...fixed, ...fields }))
}

const command = fc.oneof(
  message({ op: 'hello' }, {}, { resume: text }),
  message({ op: 'get' }, { key: bytes }),
  message({ op: 'list' }, { prefix: bytes }, { after: bytes, limit: ttlMs }),
  message({ op: 'set' }, { key: bytes, value: bytes }, { ttlMs, ifVersion: token, token }),
  message({ op: 'set' }, { key: bytes, value: bytes, claim }, { ifAbsent: flag, release: flag }),
  message({ op: 'delete' }, { key: bytes }, { ifValue: bytes, ifVersion: token, claim }),
  message({ op: 'increment' }, { key: bytes, by: fc.maxSafeInteger() }, { token }),
  message(
    { op: 'acquire' },
    { name: bytes, claim, ttlMs },
    { holder: text, data: bytes, wait: flag, read: bytes },
  ),
  ...[{ shared: flag }, { permits }, { priority: fc.nat(1000) }].map((kind) =>
    message(
      { op: 'acquire' },
      { name: fc.oneof(bytes, names), claim, ttlMs },
      { ...kind, force: flag, releaseOnDisconnect: flag },
    ),
  ),
  message({ op: 'amend' }, { claim }, { ttlMs, data: bytes, revision: ttlMs }),
  message({ op: 'adopt' }, { from: claim, claim, ttlMs }, { holder: text }),
  message({ op: 'revoke' }, { name: bytes }, { token, force: flag }),
  message({ op: 'inspect' }, { name: bytes }, { after: bytes, afterRank: fc.maxSafeInteger() }),
  message({ op: 'inspect' }, { prefix: bytes }),
  message({ op: 'renew' }, { claim }),
  message({ op: 'release' }, { claim }, { cancels: ttlMs }),
  message({ op: 'watch' }, { watch: text, key: bytes }, { ttlMs }),
  message({ op: 'watch' }, { watch: text, prefix: bytes }),
  message({ op: 'check' }, { watch: text }),
  message({ op: 'unwatch' }, { watch: text }),
  message({ op: 'backup' }, { snapshot: text }, { after: bytes }),
  message({ op: 'shorten' }, { holdOffMs: ttlMs }),
)
const sequence = fc
  .tuple(text, ttlMs, fc.nat(511))
  .map(([session, ack, ahead]) => ({ session, ack, seq: ack + ahead }))
const request = message({}, { command }, { id: fc.oneof(text, whole), run: text, sequence })

const entry = message({}, { key: binary, value: binary, version: token }, { remainingMs: whole })
const storeMessage = fc.oneof(
  message({ ok: true }, { result: message({}, {}, { entry }) }, { id: whole }),
  message({ ok: false }, { error: message({ code: 'FENCED' }, { message: text }) }),
  message({ event: 'granted' }, { claim, token }),
  message({ event: 'set' }, { watch: text, seq: whole, entry }),
  message({ event: 'delete' }, { watch: text, seq: whole, key: binary, version: token }),
  message({ event: 'revoked' }, { claim }),
  message({ event: 'step-down' }, { claim }),
  message({ event: 'gap' }),
)

const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0)
const leaf = fc.oneof(text, number, fc.maxSafeInteger(), flag, fc.constant(null))
const mapOf = (value) => fc.dictionary(fc.stringMatching(/^[a-z]{0,8}$/), value, { maxKeys: 4 })
const nested = (value) => mapOf(fc.oneof(value, fc.array(fc.oneof(value, mapOf(value)))))
const anything = fc.anything({ withBigInt: true, withTypedArray: true, stringUnit: 'binary' })

/** A valid message with one field replaced by anything at all. */
const spoiled = (valid) =>
  fc.tuple(valid, fc.nat(), anything).map(([fields, index, value]) => {
    const names = Object.keys(fields)
    return { ...fields, [names[index % names.length]]: value }
  })

/** JSON carries bytes that are UTF-8 as text, so compare all text as bytes. */
const asBytes = (value) =>
  JSON.stringify(value, function (name) {
    const field = this[name]
    return typeof field === 'string' || field instanceof Uint8Array ? [...toBytes(field)] : field
  })

function expectValueOrRefusal(parse) {
  let result
  try {
    result = parse()
  } catch (error) {
    expect(error).toBeInstanceOf(LeaseholdError)
    expect(error.message.length).toBeLessThan(1000)
    expect(error.message.isWellFormed()).toBe(true)
    return
  }
  expect(result).toBeTypeOf('object')
}

const through = (codec, value) => codec.decode(new Uint8Array(codec.encode(value)))

const fieldsOf = (sent) => cborCodec.decode(encodeRequest(sent))

describe.each([
  ['CBOR', cborCodec],
  ['JSON', jsonCodec],
])('%s', (_name, codec) => {
  test('gives back any plain map, and is told from the other encoding', () => {
    forAll(nested(leaf), (map) => {
      expect(through(codec, map)).toEqual(map)
      expect(looksLikeJson(codec.encode(map))).toBe(codec === jsonCodec)
    })
  })

  test('turns any bytes into a request or a LeaseholdError', () => {
    const damaged = fc.tuple(request, fc.nat(), fc.nat(255)).map(([valid, index, byte]) => {
      const payload = new Uint8Array(codec.encode(fieldsOf(valid)))
      payload[index % payload.length] = byte
      return payload
    })
    forAll(fc.oneof(fc.uint8Array(), damaged), (payload) => {
      expectValueOrRefusal(() => parseRequest(codec.decode(payload)))
    })
  })
})

test('the CBOR scan takes a whole map, and refuses one that is cut short or runs on', () => {
  forAll(nested(fc.oneof(leaf, binary)), fc.nat(), binary, (map, cut, extra) => {
    const payload = cborCodec.encode(map)
    expect(() => scanCborMaps(payload, 1)).not.toThrow()
    expect(() => scanCborMaps(payload.subarray(0, cut % payload.length), 1)).toThrow(LeaseholdError)
    expect(() => scanCborMaps(Uint8Array.of(...payload, ...extra), 1)).toThrow(LeaseholdError)
  })
})

test('bundled messages arrive unchanged and in order, in payloads that a decoder takes', () => {
  const copies = fc.oneof({ arbitrary: fc.constant(1), weight: 30 }, fc.constant(300))
  forAll(fc.array(request, { minLength: 1, maxLength: 4 }), copies, (requests, count) => {
    const sent = requests.flatMap((each) => Array(count).fill(each))
    const arrived = []
    const bundler = new Bundler((payload) => arrived.push(...cborCodec.decodeAll(payload)))
    for (const each of sent) bundler.add(encodeRequest(each))
    bundler.flush()
    expect(asBytes(arrived)).toBe(asBytes(sent.map(fieldsOf)))
  })
})

test('a valid request arrives unchanged, and means the same in JSON as in CBOR', () => {
  forAll(request, (sent) => {
    const fromCbor = parseRequest(through(cborCodec, fieldsOf(sent)))
    const fromJson = parseRequest(through(jsonCodec, fieldsOf(sent)))
    expect(fromCbor).toEqual(sent)
    expect(asBytes(fromJson)).toBe(asBytes(fromCbor))
  })
})

test('a request with any value in any field gives a request or a LeaseholdError', () => {
  forAll(spoiled(request.map(fieldsOf)), (fields) => {
    expectValueOrRefusal(() => parseRequest(fields))
  })
})

test('a reply or event arrives unchanged', () => {
  forAll(storeMessage, (sent) => {
    expect(parseStoreMessage(through(cborCodec, sent))).toEqual(sent)
  })
})

test('a reply or event with any value in any field is passed on or ignored', () => {
  forAll(spoiled(storeMessage), (fields) => {
    expect([fields, undefined]).toContain(parseStoreMessage(fields))
  })
})

test('tokens parse back, and order by time and then by counter', () => {
  forAll(parts, parts, flag, (a, other, isSameMs) => {
    const b = { ...other, ms: isSameMs ? a.ms : other.ms, node: a.node }
    expect(parseToken(formatStamp(a))).toEqual(a)
    expect(compareTokens(formatStamp(a), formatStamp(b))).toBe(
      Math.sign(a.ms - b.ms || a.counter - b.counter),
    )
  })
})

test('a damaged token is refused, or is the one spelling of its parts', () => {
  forAll(token, fc.nat(30), fc.string({ maxLength: 2 }), (valid, index, insert) => {
    const damaged = valid.slice(0, index) + insert + valid.slice(index + 1)
    if (isToken(damaged)) expect(formatStamp(parseToken(damaged))).toBe(damaged)
    else expect(() => parseToken(damaged)).toThrow(LeaseholdError)
  })
})

test('any client id is one topic level, which no other client id shares', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'%/+#\0\n\u0085é2F', '\ud800') })
  forAll(fc.oneof(text, awkward), (clientId) => {
    for (const topic of [requestTopic(clientId), replyTopic(clientId)]) {
      const [, level, ...rest] = topic.slice(TOPIC_ROOT.length).split('/')
      expect(rest).toEqual([])
      expect(level).not.toMatch(/[+#\p{Cc}]/u)
      expect(decodeURIComponent(level)).toBe(clientId)
    }
  })
})
