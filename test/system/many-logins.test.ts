// A restart takes as long as the machine makes it, so these leases are long. What the tests show is
// that no device waits for scrypt: on the restarted server, a check of a password would never end.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { addressOf, leaseholdCommand } from '@leasehold/testkit'
import { connect } from 'leasehold'
import { generateSecret } from 'leasehold/server'
import { connectAsync } from 'mqtt'
import { expect, onTestFinished, test } from 'vitest'
import { PASSWORD, passwordHash, RELEASED_HASH } from '../access/support.ts'
import { launch, tempFolder } from '../support/fixtures.ts'

const DEVICE_COUNT = 1000
const PATIENCE_MS = 120_000

const WITH_PASSWORDS = {
  loginOf: (index) => ({ password: PASSWORD, hash: index % 2 ? passwordHash : RELEASED_HASH }),
  connect: (url, login) => connect(url, { ...login, requestTimeoutMs: PATIENCE_MS }),
}

/** The connection is a plain MQTT client's, which knows no tickets. */
const WITH_SECRETS = {
  loginOf() {
    const { secret, passwordHash: hash } = generateSecret()
    return { password: secret, hash }
  },
  async connect(url, login) {
    const own = await connectAsync(url, { ...login, clientId: login.username })
    own.on('error', () => undefined)
    onTestFinished(() => void own.end(true))
    return connect(own, { requestTimeoutMs: PATIENCE_MS })
  },
}

function configFor(logins) {
  const file = join(tempFolder(), 'site.yaml')
  const users = logins.map(({ username, hash }, index) => {
    const rules = index === 0 ? "&own ['{user}']" : '*own'
    return `  ${username}:\n    passwordHash: ${hash}\n    lock: ${rules}\n`
  })
  writeFileSync(file, `dataDir: data\nusers:\n${users.join('')}`)
  return file
}

async function serveWith(scrypt, config, port) {
  const env = { NODE_OPTIONS: `--import ${new URL(`support/${scrypt}.mjs`, import.meta.url)}` }
  const program = launch(leaseholdCommand('serve', '--config', config, '--port', `${port}`), {
    env,
  })
  return { program, ...(await addressOf(program)) }
}

/** A few at a time: the server hangs up on more than 32 waiting passwords from one address. */
async function connectAll(devices, url, logins) {
  const clients = []
  const remaining = logins.entries()
  async function connectRemaining() {
    for (const [index, { username, password }] of remaining) {
      clients[index] = await devices.connect(url, { username, password })
    }
  }
  try {
    await Promise.all(Array.from({ length: 16 }, connectRemaining))
  } finally {
    onTestFinished(async () => void (await Promise.all(clients.map((client) => client.close()))))
  }
  return clients
}

test.for([
  ['a password', WITH_PASSWORDS],
  ['a generated secret', WITH_SECRETS],
])(
  '1,000 devices, each a user with %s, keep their leases through restarts',
  { timeout: 300_000 },
  async ([, devices]) => {
    const logins = Array.from({ length: DEVICE_COUNT }, (_, index) => ({
      username: `device-${index}`,
      ...devices.loginOf(index),
    }))
    const config = configFor(logins)
    let server = await serveWith('scrypt-once', config, 0)
    const clients = await connectAll(devices, server.url, logins)
    const leases = await Promise.all(
      clients.map((client, index) =>
        client.lock(logins[index].username, { ttlMs: PATIENCE_MS }).acquire(),
      ),
    )

    for (const signal of ['SIGKILL', 'SIGTERM']) {
      server.program.signal(signal)
      await server.program.exited
      server = await serveWith('scrypt-never', config, server.port)
      await Promise.all(leases.map((lease) => lease.renew()))
      expect(leases.filter((lease) => lease.isHeld).length, signal).toBe(DEVICE_COUNT)
    }
    await Promise.all(leases.map((lease) => lease.release()))
  },
)
