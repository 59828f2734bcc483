import { existsSync } from 'node:fs'
import { describe, it } from 'vitest'
import { runChaos } from '../../packages/testkit/src/chaos/run.ts'
import { startSingleServer } from '../../packages/testkit/src/chaos/single-server.ts'

describe.concurrent('a short run under real faults', { timeout: 120_000 }, () => {
  it('keeps every acknowledged number when writes are guarded', async ({ expect, signal }) => {
    const outcome = await runChaos({ seconds: 4, seed: 1, signal })
    expect(outcome.violations).toEqual([])
    expect(outcome.lost).toBe(0)
    expect(outcome.acknowledged).toBeGreaterThan(0)
    expect(outcome.refused).toBeGreaterThan(0)
    expect(Object.keys(outcome.faults)).toHaveLength(10)
  })

  it('loses numbers when they are not, and breaks nothing else', async ({ expect, signal }) => {
    const outcome = await runChaos({ seconds: 4, seed: 1, isGuarded: false, signal })
    expect(outcome.lost).toBeGreaterThan(0)
    expect(outcome.violations.filter((text) => !text.startsWith('no loss:'))).toEqual([])
  })

  it('reports a crash, and leaves no process or folder behind', async ({ expect, signal }) => {
    let folder, frozen
    const startBackend = (stage) => {
      folder = stage.folder
      frozen = stage.launch('a sleeper', ['sleep', '60'])
      frozen.signal('SIGSTOP')
      stage.launch('a node', ['false'])
      return startSingleServer(stage)
    }
    const { violations } = await runChaos({ seconds: 4, seed: 1, startBackend, signal })
    expect(violations).toEqual(['no crash: a node ended with 1\n'])
    expect(frozen.child.signalCode).toBe('SIGKILL')
    expect(existsSync(folder)).toBe(false)
  })
})
