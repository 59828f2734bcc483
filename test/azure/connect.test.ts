import { connect } from 'leasehold/azure'
import { expect, test } from 'vitest'
import { failureOf, serve } from '../support/fixtures.ts'
import { azureClientOf, isRequest, relayTo, serveAzure, TEST_PAIR } from './support/setup.ts'

const failure = (code, text) => ({ code, message: expect.stringContaining(text) })

/** A relay that checks `K8S-SAT` tokens, as Azure's broker does, and keeps them from our server. */
async function tokenGate(accepted) {
  const relay = await relayTo(await serveAzure())
  const logins = []
  relay.intercept = ({ packet, answer }) => {
    if (packet.cmd !== 'connect' && packet.cmd !== 'auth') return false
    const { authenticationMethod, authenticationData } = packet.properties
    logins.push([packet.reasonCode ?? 'connect', authenticationMethod, String(authenticationData)])
    if (!accepted.includes(String(authenticationData))) answer({ cmd: 'connack', reasonCode: 135 })
    else if (packet.cmd === 'auth')
      answer({ cmd: 'auth', reasonCode: 0, properties: { authenticationMethod } })
    else return !delete packet.properties
    return true
  }
  return { relay, logins }
}

test('a broker that cannot be reached is named', async () => {
  const relay = await relayTo(await serveAzure())
  relay.cut()
  expect(await failureOf(connect(relay.url))).toMatchObject(
    failure('UNAVAILABLE', `Cannot reach a broker at ${relay.url}`),
  )
})

test('a server without MQTT 5 is told apart, with the flag that it needs', async () => {
  const { url } = await serve()
  expect(await failureOf(connect(url))).toMatchObject(failure('UNSUPPORTED', '--mqtt5'))
})

test('a broker without a store is told apart', async () => {
  const relay = await relayTo(await serveAzure())
  relay.intercept = isRequest('GET')
  expect(await failureOf(connect(relay.url, { requestTimeoutMs: 3000 }))).toMatchObject(
    failure('UNAVAILABLE', 'no state store answered'),
  )
})

test('TLS checks the server, and presents a client certificate', async () => {
  const ca = TEST_PAIR.cert
  const relay = await relayTo(await serveAzure(), { ...TEST_PAIR, ca, requestCert: true })
  expect(await failureOf(connect(relay.url, { mqtt: TEST_PAIR }))).toMatchObject(
    failure('UNAVAILABLE', 'self-signed'),
  )
  expect(await failureOf(connect(relay.url, { mqtt: { ca } }))).toMatchObject({
    code: 'UNAVAILABLE',
  })
  const client = await azureClientOf(relay, { mqtt: { ca, ...TEST_PAIR } })
  expect(await client.set('a', '1')).toMatchObject({ applied: true })
})

test('a token is sent as text or bytes, and a refusal does not show it', async () => {
  const { relay, logins } = await tokenGate(['good'])
  await azureClientOf(relay, { satToken: 'good' })
  await azureClientOf(relay, { satToken: new TextEncoder().encode('good') })
  expect(logins).toEqual(Array(2).fill(['connect', 'K8S-SAT', 'good']))
  const error = await failureOf(connect(relay.url, { satToken: 'expired' }))
  expect(error).toMatchObject(failure('NOT_AUTHORIZED', 'refused this client'))
  expect(error.message).not.toContain('expired')
  const satToken = () => Promise.reject(new Error('no such file'))
  expect(await failureOf(connect(relay.url, { satToken }))).toMatchObject(
    failure('NOT_AUTHORIZED', 'no such file'),
  )
})

test('a rotated token is sent on the live connection, and used for the next', async () => {
  const { relay, logins } = await tokenGate(['first', 'second'])
  let token = 'first'
  const client = await azureClientOf(relay, { satToken: async () => token, satRefreshMs: 10 })
  token = 'second'
  await expect.poll(() => logins.length).toBe(2)
  await client.set('a', '1')
  relay.cut()
  relay.heal()
  expect((await client.get('a')).text()).toBe('1')
  expect(logins.slice(0, 3)).toEqual([
    ['connect', 'K8S-SAT', 'first'],
    [0x19, 'K8S-SAT', 'second'],
    ['connect', 'K8S-SAT', 'second'],
  ])
})

test('a silent URL is passed over, with a token too', async () => {
  const silent = await relayTo(await serveAzure())
  silent.intercept = () => true
  const { relay } = await tokenGate(['t'])
  const client = await connect([silent.url, relay.url], {
    satToken: 't',
    requestTimeoutMs: 600_000,
  })
  expect(await client.get('k')).toBeUndefined()
  await client.close()
})
