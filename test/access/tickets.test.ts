import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { Aedes } from 'aedes'
import { attachStore } from 'leasehold/aedes'
import { generateSecret, hashPassword } from 'leasehold/server'
import mqtt from 'mqtt'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { LoginTickets } from '../../packages/client/src/connection/login-tickets.ts'
import { digestOf } from '../../packages/server/src/access/digest.ts'
import { derive } from '../../packages/server/src/access/scrypt.ts'
import { clientOf, serve, tempFolder, warningsInto } from '../support/fixtures.ts'
import { as, logIn, PASSWORD, passwordHash, RELEASED_HASH } from './support.ts'

// The real scrypt, with its calls counted. It runs once for each input, to keep this file quick.
vi.mock('../../packages/server/src/access/scrypt.ts', async (importReal) => {
  const real = await importReal()
  const outputs = {}
  const derive = (password, salt, bytes) =>
    (outputs[`${salt.toString('hex')} ${password}`] ??= real.derive(password, salt, bytes))
  return { ...real, derive: vi.fn(derive) }
})
beforeEach(() => void vi.mocked(derive).mockClear())
const scryptCount = () => vi.mocked(derive).mock.calls.length

const annWith = (hash) => ({ ann: { passwordHash: hash, admin: [''] } })
const users = annWith(passwordHash)
const showing = (server, password, name = 'ann') => logIn(server, name, name, { password })

async function ticketFrom(server) {
  const device = await logIn(server, 'ann')
  await device.request({ op: 'hello', ticket: true })
  return device.messages.find(({ event }) => event === 'ticket').ticket
}

describe('a server', () => {
  test('gives a ticket only to the connection that asks, and logs none', async () => {
    const lines = []
    const keep = (...entry) => lines.push(JSON.stringify(entry))
    const log = { debug: keep, info: keep, warn: keep, error: keep }
    const bob = { passwordHash: RELEASED_HASH, subscribe: ['#'], publish: ['#'] }
    const server = await serve({ users: { ...users, bob }, log })
    const other = await logIn(server, 'bob')
    await other.subscribe('#')

    const ticket = await ticketFrom(server)
    await showing(server, ticket)
    for (const name of ['bob', 'nobody']) {
      await expect(logIn(server, name, 'x', { password: ticket })).rejects.toThrow('code 5')
    }
    await other.request({ op: 'hello' })
    expect(other.published).toHaveLength(1)
    expect(lines.join()).toContain('ticket was refused')
    expect(lines.join() + JSON.stringify(other.messages)).not.toContain(ticket.slice(-20))
  })

  test('refuses a ticket once the password has changed or the user has gone', async () => {
    const server = await serve({ users })
    const ticket = await ticketFrom(server)
    for (const changed of [annWith(await hashPassword('new')), { bob: users.ann }]) {
      server.reload({ users })
      const device = await showing(server, ticket)
      server.reload({ users: changed })
      await expect(device.request({ op: 'hello' })).rejects.toThrow('was closed')
      await expect(showing(server, ticket)).rejects.toThrow('code 5')
    }
  })

  test('lets nobody in with what it stores', async () => {
    const dataDir = tempFolder()
    const options = { users: { ...annWith(RELEASED_HASH), bob: users.ann }, dataDir }
    const first = await serve(options)
    await ticketFrom(first)
    await first.close()
    const file = join(dataDir, 'ticket-digests')
    const stored = `${readFileSync(file)} ${RELEASED_HASH} ${passwordHash}`.match(/[\w-]{43}/g)
    expect([stored.length, statSync(file).mode & 0o777]).toEqual([5, 0o600])

    const server = await serve(options)
    for (const part of stored) {
      for (const name of ['ann', 'bob']) {
        await expect(showing(server, `leasehold-ticket:${part}`, name)).rejects.toThrow('code 5')
      }
    }
  })

  test('lets tickets and generated secrets in while scrypt is stuck on a flood', async () => {
    const { secret, passwordHash: secretHash } = generateSecret()
    const server = await serve({ users: { ...users, plc: { passwordHash: secretHash } } })
    const ticket = await ticketFrom(server)
    vi.mocked(derive).mockImplementation(() => new Promise(() => undefined))
    onTestFinished(() => void vi.mocked(derive).mockReset())
    const flood = Array.from({ length: 50 }, (_, n) => showing(server, `guess ${n}`))
    await expect(Promise.race(flood)).rejects.toThrow('was closed')

    for (const device of [await showing(server, ticket), await showing(server, secret, 'plc')]) {
      expect((await device.request({ op: 'hello' })).ok).toBe(true)
    }
  })

  test('takes as long over a wrong secret as over a wrong password', async () => {
    const { passwordHash: secretHash } = generateSecret()
    const server = await serve({ users: annWith(secretHash) })
    await expect(showing(server, generateSecret().secret)).rejects.toThrow('code 5')
    expect(scryptCount()).toBe(1)
  })

  test("refuses a person's password under a quick hash that was made by hand", async () => {
    const digest = createHash('sha256').update(PASSWORD).digest('base64url')
    const server = await serve({ users: annWith(`secret:${digest}`) })
    await expect(logIn(server, 'ann')).rejects.toThrow('code 5')
  })
})

describe('the file of ticket digests', () => {
  test.for([
    ['cut', (text) => text.slice(0, 60)],
    ['zeroed', (text) => '\0'.repeat(text.length)],
    ['changed', (text) => `${text.slice(0, 50)}AAAAAAAA${text.slice(58)}`],
  ])('is mended by one login when it is %s', async ([, damage]) => {
    const options = { users: annWith(RELEASED_HASH), dataDir: tempFolder() }
    const file = join(options.dataDir, 'ticket-digests')
    const first = await serve(options)
    const ticket = await ticketFrom(first)
    await first.close()
    writeFileSync(file, damage(readFileSync(file, 'utf8')))

    const second = await serve(options)
    await expect(showing(second, ticket)).rejects.toThrow('code 5')
    await logIn(second, 'ann')
    await second.close()
    await showing(await serve(options), ticket)
  })

  test('cannot overrule the digest in a hash', async () => {
    const dataDir = tempFolder()
    await (await serve({ dataDir })).close()
    const ticket = `leasehold-ticket:${'A'.repeat(43)}`
    const lines = [passwordHash, RELEASED_HASH].map(
      (hash) => `${digestOf(hash)} ${digestOf(ticket)}\n`,
    )
    writeFileSync(join(dataDir, 'ticket-digests'), lines.join(''))
    const server = await serve({ users: { ...users, bob: annWith(RELEASED_HASH).ann }, dataDir })
    await showing(server, ticket, 'bob')
    await expect(showing(server, ticket)).rejects.toThrow('code 5')
  })

  test('holds up no login while a write to it hangs', async () => {
    const dataDir = tempFolder()
    const bob = { passwordHash: (await hashPassword(PASSWORD)).replace(/:[^:]+$/, '') }
    const log = warningsInto([])
    const server = await serve({ users: { ...annWith(RELEASED_HASH), bob }, dataDir, log })
    // Opening a pipe to write blocks in the kernel until it has a reader.
    const file = join(dataDir, 'ticket-digests')
    execFileSync('mkfifo', [file])
    onTestFinished(async () => {
      const reader = await open(file, 'r+')
      await server.close().finally(() => reader.close())
    })
    await showing(server, await ticketFrom(server))
    expect((await (await logIn(server, 'bob')).request({ op: 'hello' })).ok).toBe(true)
  })

  test('forgets hashes that no user has', async () => {
    const dataDir = tempFolder()
    const first = await serve({ users: annWith(RELEASED_HASH), dataDir })
    await logIn(first, 'ann')
    await first.close()
    await serve({ users, dataDir })
    expect(readFileSync(join(dataDir, 'ticket-digests'), 'utf8')).toBe('')
  })

  test('is named in a warning if it cannot be used, and logins work', async () => {
    const dataDir = tempFolder()
    await (await serve({ dataDir })).close()
    mkdirSync(join(dataDir, 'ticket-digests'))
    const warnings = []
    const log = warningsInto(warnings)
    const server = await serve({ users: annWith(RELEASED_HASH), dataDir, log })
    await showing(server, await ticketFrom(server))
    expect(warnings).toContainEqual(expect.stringContaining(join(dataDir, 'ticket-digests')))
  })
})

describe('the client', () => {
  test.for([
    ['a hash with a ticket digest, and no data folder', () => ({ users })],
    ['a hash from 0.1.0', () => ({ users: annWith(RELEASED_HASH), dataDir: tempFolder() })],
    ['MQTT 5', () => ({ users, mqtt5: true }), { protocolVersion: 5 }],
  ])('comes back after a restart without scrypt, given %s', async ([, settings, mqtt]) => {
    const options = settings()
    const server = await serve(options)
    const client = await clientOf(server, { ...as('ann'), mqtt })
    await server.close()
    await serve({ ...options, port: server.port })
    await client.get('k')
    expect(scryptCount()).toBe(1)
  })

  test('fails over with its ticket, also when the password is in the URL', async () => {
    const servers = [await serve({ users }), await serve({ users })]
    const login = `//ann:${encodeURIComponent(PASSWORD)}@`
    const client = await clientOf(servers.map(({ url }) => url.replace('//', login)))
    await servers[0].close()
    await client.get('k')
    expect(scryptCount()).toBe(1)
  })

  test('keeps its ticket from a URL that has another login', async () => {
    const { secret, passwordHash: secretHash } = generateSecret()
    const lines = []
    const log = { ...warningsInto([]), debug: (_, text) => lines.push(text) }
    const first = await serve({ users })
    const second = await serve({ users: annWith(secretHash), log })
    const client = await clientOf([
      first.url.replace('//', `//ann:${encodeURIComponent(PASSWORD)}@`),
      second.url.replace('//', `//ann:${secret}@`),
    ])
    await first.close()
    await client.get('k')
    expect(lines.join()).not.toContain('ticket was refused')
  })

  test('shows its password when the ticket is void, and nobody is warned', async () => {
    const warnings = []
    const server = await serve({ users, log: warningsInto(warnings) })
    const client = await clientOf(server, as('ann'))
    server.reload({ users: annWith(RELEASED_HASH) })
    await client.get('k')
    expect([scryptCount(), warnings]).toEqual([2, []])
  })

  test('shows its password next to a broker that knows no tickets, and from then on', async () => {
    const shown = []
    const broker = await Aedes.createBroker({
      authenticate(_client, _name, password, done) {
        shown.push(String(password).split(':')[0])
        done(null, String(password) === PASSWORD)
      },
    })
    await attachStore(broker, { memory: true })
    const listener = createServer(broker.handle).listen(0, '127.0.0.1')
    await once(listener, 'listening')
    onTestFinished(() => broker.close(() => listener.close()))
    const server = await serve({ users })
    const urls = [server.url, `mqtt://127.0.0.1:${listener.address().port}`]
    const client = await clientOf(urls, { ...as('ann'), clientId: 'gw' })

    await server.close()
    await client.get('k')
    broker.clients.gw.close()
    await client.get('k')
    expect(shown.join()).toMatch(new RegExp(`^leasehold-ticket(,${PASSWORD}){2,}$`))
  })

  test('tries its password once in a while on a broker that only hangs up', () => {
    const tickets = new LoginTickets()
    tickets.keep('a', 'ticket')
    const shown = Array.from({ length: 66 }, () => {
      const ticket = tickets.forDial('a')
      tickets.hungUp('a')
      return ticket
    })
    expect(shown.flatMap((ticket, dial) => (ticket ? [] : dial))).toEqual([32, 65])
  })

  test("asks for no ticket on the caller's own connection", async () => {
    const server = await serve({ users })
    const own = await mqtt.connectAsync(server.url, as('ann'))
    onTestFinished(() => own.endAsync(true))
    const payloads = []
    own.on('message', (_topic, payload) => payloads.push(payload))
    await (await clientOf(own)).get('k')
    expect(payloads.join()).toContain('session')
    expect(payloads.join()).not.toContain('ticket')
  })
})
