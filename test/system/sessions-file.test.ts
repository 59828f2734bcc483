import { statSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { leaseholdCommand, SlowDisk } from '@leasehold/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { wireTo } from '../../packages/server/test/support/wire.ts'
import { clientOf, launch, serveInProcess, tempFolder } from '../support/fixtures.ts'

test('a sessions file that is cut gives one line and exit status 1', async () => {
  const dataDir = tempFolder()
  const path = join(dataDir, 'sessions.mdb')
  const server = await serveInProcess('--data-dir', dataDir)
  await wireTo(server, 'sensor', { protocolVersion: 4, clean: false })
  await server.program.kill()
  truncateSync(path, statSync(path).size / 2)

  const program = launch(leaseholdCommand('serve', '--port', '0', '--data-dir', dataDir))
  expect(await program.exited).toEqual({ code: 1, signal: null })
  expect(program.stderr).toMatch(new RegExp(`^leasehold: ${path} is damaged: .*Delete that.*\n$`))
})

test.each([
  ['MQTT 3.1.1', { protocolVersion: 4 }],
  ['MQTT 5', { protocolVersion: 5, properties: { sessionExpiryInterval: 600 } }],
])('in %s, a holder resumes its session and renews on a stalled disk', async (_, fields) => {
  const dataDir = tempFolder()
  const server = await serveInProcess('--data-dir', dataDir, '--mqtt5')
  const mqtt = { ...fields, clean: false }
  const client = await clientOf(server, { clientId: 'gateway', mqtt })
  const lease = await client.lock('pump', { ttlMs: 30_000 }).acquire()
  const disk = new SlowDisk(server.program, dataDir)
  onTestFinished(() => disk.heal())
  await disk.stall()

  // Taking over the session ends the holder's connection.
  await (await wireTo(server, 'gateway', mqtt)).leave()
  await lease.renew()
  expect(lease.isHeld).toBe(true)
})
