import { cpSync } from 'node:fs'
import { leaseholdCommand } from '@leasehold/testkit'
import { expect, test } from 'vitest'
import { clientOf, launch, serve, serveInProcess, tempFolder } from '../support/fixtures.ts'

test('a program that copies its own data folder keeps it, and the copy can be served', async () => {
  const [dataDir, copy] = [tempFolder(), tempFolder()]
  const client = await clientOf(await serve({ dataDir }))
  await client.set('speed', '1450')
  cpSync(dataDir, copy, { recursive: true })

  const second = launch(leaseholdCommand('serve', '--port', '0', '--data-dir', dataDir))
  await expect(second.prints(/listening/)).rejects.toThrow(`another store (process ${process.pid})`)
  expect((await second.exited).code).toBe(1)
  await expect(serve({ dataDir })).rejects.toThrow('another store')
  await client.set('speed', '0')

  const fromCopy = await clientOf(await serveInProcess('--data-dir', copy))
  expect((await fromCopy.get('speed')).text()).toBe('1450')
})
