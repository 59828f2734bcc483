import { describe, it } from 'vitest'
import { OUTAGES } from '../../../packages/testkit/src/failover/outages.ts'
import { outageTable, writeTable } from '../../../packages/testkit/src/failover/report.ts'

function rowsOf(table) {
  const lines = table.split('\n').slice(2)
  return lines.map((line) => line.split('|').slice(2, -1).map(Number.parseFloat))
}

describe('the failover command', () => {
  it('sees the gap and the change of primary in a filled store', async ({ expect, signal }) => {
    const frozen = OUTAGES.find(({ steps }) => steps[0].name.includes('frozen'))
    const table = await outageTable([{ ...frozen, keyCount: 2500 }], 1, { signal })
    const [[onFollower, onPrimary, leasesLost, primaryChanges]] = rowsOf(table)
    // A takeover waits for several missed beats, however fast the machine is.
    expect(Math.min(onFollower, onPrimary)).toBeGreaterThan(0.3)
    expect(leasesLost).toBe(0)
    expect(primaryChanges).toBeGreaterThan(0)
  })

  it('measures writes for few and many writers, by both ways', async ({ expect, signal }) => {
    const rows = rowsOf(await writeTable(100, { signal }))
    expect(rows.map(([, medianMs]) => medianMs > 0)).toEqual([true, true, true, true])
  })
})
