import { expect, onTestFinished, test } from 'vitest'
import { BYSTANDER_TTL_MS, stallDisk } from '../../packages/testkit/src/chaos/disk-stall.ts'
import { Stage } from '../../packages/testkit/src/chaos/stage.ts'
import { serveInProcess } from '../support/fixtures.ts'

function stageForTest() {
  const stage = new Stage()
  onTestFinished(() => stage.close())
  return stage
}

test('a chaos run fails if a stall stops renewals', async () => {
  const { url, program } = await serveInProcess('--memory')
  const disk = { stall: () => program.signal('SIGSTOP'), heal: () => program.signal('SIGCONT') }
  const durationMs = BYSTANDER_TTL_MS + 500
  const violations = await stallDisk(stageForTest(), { url, disk, durationMs })
  expect(violations.filter((text) => /^healthy holders: .* was lost/.test(text))).toHaveLength(10)
})

test('a chaos run fails if a write is answered during a stall', async () => {
  const { url } = await serveInProcess('--memory')
  const disk = { stall() {}, heal() {} }
  const violations = await stallDisk(stageForTest(), { url, disk, durationMs: BYSTANDER_TTL_MS })
  expect(violations).toEqual([expect.stringMatching(/^on disk first:/)])
})
