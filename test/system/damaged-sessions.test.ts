import { statSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { leaseholdCommand } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { wireTo } from '../../packages/server/test/support/wire.ts'
import { launch, serveInProcess, tempFolder } from '../support/fixtures.ts'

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
