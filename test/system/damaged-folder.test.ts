import { readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { leaseholdCommand } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { clientOf, launch, serveInProcess, tempFolder } from '../support/fixtures.ts'

function changeHolder(path) {
  const bytes = readFileSync(path)
  writeFileSync(path, bytes.fill('x', bytes.indexOf('line-1'), bytes.indexOf('line-1') + 1))
}

test.each([
  ['an emptied store.mdb', 'SIGKILL', 'store.mdb', (path) => truncateSync(path)],
  ['a cut log', 'SIGKILL', 'store-000001.log', (path) => truncateSync(path, 100)],
  ['a changed log', 'SIGTERM', 'store-000001.log', changeHolder],
])('%s gets one line with its name and the way out', async (_, signal, name, damage) => {
  const dataDir = tempFolder()
  const server = await serveInProcess('--data-dir', dataDir)
  const client = await clientOf(server)
  await client.set('pump/owner', 'line-1')
  await client.close()
  server.program.child.kill(signal)
  await server.program.exited

  damage(join(dataDir, name))
  const next = launch(leaseholdCommand('serve', '--port', '0', '--data-dir', dataDir))
  expect(await next.exited).toEqual({ code: 1, signal: null })
  expect(next.stdout).toBe('')
  const wayOut = name === 'store.mdb' ? 'Move only store.mdb away' : 'leasehold restore'
  expect(next.stderr).toMatch(
    new RegExp(`^leasehold: .*${join(dataDir, name)} is damaged: .*${wayOut}.*\n$`),
  )
})
