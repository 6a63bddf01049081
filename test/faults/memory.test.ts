import { expect, test } from 'vitest'
import { MINUTES } from './support/processes.js'
import { shapeTests, TARGETS, withItems } from './support/suites.js'

const [FEW, MANY] = [500_000, 5_000_000]

test.for(TARGETS)(
  'streaming ten times the rows on %s takes at most 20% more memory',
  { timeout: 45 * MINUTES },
  async (target) => {
    const measure = await withItems(target, MANY)
    const [few, many] = [await measure({ rows: FEW }), await measure({ rows: MANY })]
    console.log(JSON.stringify({ target, few, many }))
    expect([few.total, many.total]).toEqual([FEW, MANY].map((rows) => (rows * (rows + 1)) / 2))
    expect(many.peakKb).toBeLessThanOrEqual(few.peakKb * 1.2)
  },
)

shapeTests(1_000_000)
