import { expect, test } from 'vitest'
import { Standing } from '../src/cluster/standing.ts'

const MINUTE_MS = 60_000

/** A node that was primary, with these gaps between etcd's answers, and has heard from the next. */
function deposedAfter(gapsMs) {
  const standing = new Standing()
  let nowMs = 0
  standing.noteTermBegan(nowMs)
  for (const gapMs of gapsMs.slice(0, -1)) standing.noteConfirmed((nowMs += gapMs))
  standing.noteDeposed((nowMs += gapsMs.at(-1)))
  standing.noteAnswer(nowMs)
  return { standing, nowMs }
}

const steady = (gapMs) => Array(20).fill(gapMs)

test('a silence counts only for a node that has been answered of late', () => {
  const standing = new Standing()
  expect(standing.believesSilence(0)).toBe(false)
  standing.noteAnswer(0)
  expect([1000, 20_000].map((ms) => standing.believesSilence(ms))).toEqual([true, false])
})

test.for([
  ['frozen', [...steady(150), 3000], true],
  ['cut off from etcd just before', [...steady(150), 900, 150], true],
  ['in good health', steady(150), false],
  ['in good health on a slow etcd', steady(1200), false],
  ['long after a freeze', [3000, ...steady(150)], false],
])('a node that was deposed when %s', ([, gapsMs, isTrusting]) => {
  const { standing, nowMs } = deposedAfter(gapsMs)
  expect(standing.believesSilence(nowMs + 1000)).toBe(isTrusting)
})

test('a node stays wary while its link flaps, and no longer once that has been sound for long', () => {
  const { standing } = deposedAfter(steady(150))
  for (let minute = 1; minute < 60; minute++) {
    standing.noteAnswer(minute * MINUTE_MS)
    expect(standing.believesSilence(minute * MINUTE_MS + 1000)).toBe(false)
  }
  standing.noteAnswer(75 * MINUTE_MS)
  expect(standing.believesSilence(75 * MINUTE_MS + 1000)).toBe(true)
})
