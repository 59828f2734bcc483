import { createHook } from 'node:async_hooks'
import { createHash, scryptSync } from 'node:crypto'
import { EventEmitter, setMaxListeners } from 'node:events'
import { PassThrough } from 'node:stream'
import { expect, test, vi } from 'vitest'
import { runCli } from '../../packages/cli/src/program.ts'
import { PasswordChecks } from '../../packages/server/src/access/password-checks.ts'
import {
  hashPassword,
  isPasswordHash,
  redeemPassword,
} from '../../packages/server/src/access/passwords.ts'
import { SCRYPT_THREADS, scryptThreads } from '../../packages/server/src/access/scrypt.ts'
import { matchesSecret } from '../../packages/server/src/access/secrets.ts'
import { cli } from '../cli/support/cli.ts'
import { PASSWORD, passwordHash } from './support.ts'

const RIGHT = { ticket: expect.stringMatching(/^leasehold-ticket:/) }

/** Checks that end only when the test says so. */
function heldChecks(threads) {
  const begun = []
  const ends = []
  const checks = new PasswordChecks((password) => {
    begun.push(password)
    return new Promise((resolve) => ends.push(resolve))
  }, threads)
  async function endOne(ticket?) {
    ends.shift()(ticket)
    await new Promise(setImmediate)
  }
  const guess = (password, asker?) => checks.check('ann', password, passwordHash, asker)
  return { checks, begun, endOne, guess }
}

test('a storm of reconnects costs one scrypt, and an unknown user costs one too', async () => {
  const redeem = vi.fn(redeemPassword)
  const checks = new PasswordChecks(redeem)
  const storm = () => Array.from({ length: 500 }, () => checks.check('ann', PASSWORD, passwordHash))
  const verdicts = [...(await Promise.all(storm())), ...(await Promise.all(storm()))]
  expect(verdicts).toEqual(Array(1000).fill(RIGHT))
  expect(redeem).toHaveBeenCalledTimes(1)

  expect(await checks.check('ann', 'guess', passwordHash)).toBe('wrong')
  expect(await checks.check('nobody', PASSWORD, undefined)).toBe('wrong')
  expect(redeem.mock.calls.map(([, hash]) => isPasswordHash(hash))).toEqual([true, true, true])
})

test('a flood of guesses is bounded, keeps to its threads, and takes turns with another address', async () => {
  const { begun, endOne, guess } = heldChecks(2)
  const flood = Array.from({ length: 1000 }, (_, n) => guess(`${n}`, { address: 'a' }))
  void guess('other', { address: 'b' })
  expect(begun).toEqual(['0', '1'])
  for (let n = 0; n < 35; n++) await endOne()
  expect(begun.slice(2, 5)).toEqual(['2', 'other', '3'])
  expect((await Promise.all(flood)).filter((verdict) => verdict !== 'busy')).toHaveLength(34)
})

test('a waiting check is dropped when the last connection that wants it has gone', async () => {
  const { begun, endOne, guess } = heldChecks(1)
  const gone = new AbortController()
  const { signal } = gone
  setMaxListeners(0, signal)
  void guess('begun', { signal })
  const dropped = Array.from({ length: 31 }, (_, n) => guess(`${n}`, { signal }))
  void guess('shared', { signal })
  const shared = guess('shared')
  gone.abort()
  expect(new Set(await Promise.all(dropped))).toEqual(new Set(['busy']))
  void guess('later')

  await endOne('its ticket')
  await endOne()
  expect(begun).toEqual(['begun', 'shared', 'later'])
  expect(await shared).toBe('wrong')
  expect(await guess('begun')).toEqual({ ticket: 'its ticket' })
})

test('once closed, the checks that wait are not run', async () => {
  const { checks, begun, endOne, guess } = heldChecks(1)
  const verdicts = ['a', 'b', 'c'].map((password) => guess(password))
  checks.close()
  verdicts.push(guess('d'))
  await endOne()
  expect(await Promise.all(verdicts)).toEqual(['wrong', 'busy', 'busy', 'busy'])
  expect(begun).toEqual(['a'])
})

test.for([
  [1, undefined, 1],
  [8, undefined, 2],
  [8, '3', 1],
  [8, '12', 6],
  [4, '64', 4],
  [8, 'many', 1],
])('with %i cores and a pool of %s, scrypt gets %i threads', ([cores, pool, threads]) => {
  expect(scryptThreads(cores, pool)).toBe(threads)
})

test('hashing many passwords at once leaves threads for the disk', async () => {
  let inPoolCount = 0
  const hook = createHook({ init: (_, type) => void (type === 'SCRYPTREQUEST' && inPoolCount++) })
  hook.enable()
  const hashing = Array.from({ length: SCRYPT_THREADS + 1 }, () => hashPassword('x'))
  hook.disable()
  expect(inPoolCount).toBe(SCRYPT_THREADS)
  expect((await Promise.all(hashing)).every(isPasswordHash)).toBe(true)
})

test('a hash is scrypt as others compute it, with the digest of a ticket that it does not reveal', async () => {
  const [, , , , salt, key, digest] = passwordHash.split(':')
  const cost = { N: 32_768, maxmem: 2 ** 26 }
  expect(scryptSync(PASSWORD, Buffer.from(salt, 'base64url'), 32, cost).toString('base64url')).toBe(
    key,
  )
  const ticket = await redeemPassword(PASSWORD, passwordHash)
  expect(createHash('sha256').update(ticket).digest('base64url')).toBe(digest)
  expect(passwordHash).not.toContain(ticket.split(':')[1])
  await expect(hashPassword(ticket)).rejects.toThrow('login ticket')
})

test('passwd --generate prints a new secret and its hash, and takes no password', async () => {
  const { code, stdout } = await cli({}, 'passwd --generate', { stdin: [Buffer.from('hunter2')] })
  const [, secret, hash] = /^secret: ([\da-f]{32})\npasswordHash: (\S+)\n$/.exec(stdout)
  expect([code, matchesSecret(secret, hash)]).toEqual([0, true])
  expect((await cli({}, 'passwd --generate')).stdout).not.toContain(secret)
})

test.for(['pä ss', 'pä ss\n', '\ufeffpä ss\r\n'])('passwd hashes %j as one line', async (input) => {
  const { code, stdout } = await cli({}, 'passwd', { stdin: [Buffer.from(input)] })
  expect(code).toBe(0)
  expect(await redeemPassword('pä ss', stdout.trim())).toBeDefined()
})

test.for([
  ['passwd', '\n'],
  ['passwd', 'hunter2\nhunter3\n'],
  ['passwd', 'hunter2'.repeat(30_000)],
  ['passwd hunter2', 'x'],
  ['passwd --generate hunter2', 'x'],
])('passwd refuses bad input without repeating it (%#)', async ([args, input]) => {
  const { code, stdout, stderr } = await cli({}, args, { stdin: [Buffer.from(input)] })
  expect([code, stdout]).toEqual([64, ''])
  expect(stderr).not.toContain('hunter')
})

test.for([
  ['hunter2\rhunter2\r', 0],
  ['hunter2\rhunter3\r', 64],
  ['hunter\x03', 130],
])('on a terminal, typing %j shows nothing and exits with %i', async ([keys, code]) => {
  const stdin = Object.assign(new PassThrough(), { isTTY: true, setRawMode: vi.fn() })
  const screen = new PassThrough()
  const host = Object.assign(new EventEmitter(), { stdin, stdout: screen, stderr: screen, env: {} })
  stdin.write(keys)
  expect(await runCli(['passwd'], host)).toBe(code)

  const shown = screen.read().toString()
  expect(shown).not.toContain('hunter')
  expect(shown.includes('scrypt:')).toBe(code === 0)
  expect(stdin.setRawMode.mock.calls).toEqual([[true], [false]])
})
