// The tests that mutants must get past: those that need no server, with the quickest first.
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'
import base from '../../vitest.config.mjs'

const FILES = [
  'planner/show',
  'planner/statements',
  'planner/refusals',
  'integration/expressions',
  'integration/filters',
  'integration/includes',
  'integration/relations',
  'integration/composition',
  'integration/pages',
  'integration/differential/found',
  'integration/bad-input',
  'properties/monoid',
  'properties/merge-table',
  'properties/boolean-algebra',
].map((name) => `test/${name}.test.ts`)

const placeOf = ({ moduleId }: TestSpecification) => FILES.findIndex((file) => moduleId.endsWith(file))

class InOrder extends BaseSequencer {
  override sort = async (files: Array<TestSpecification>) => files.toSorted((a, b) => placeOf(a) - placeOf(b))
}

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  resolve: base.resolve,
  test: {
    include: FILES,
    env: { DATABASES: 'better-sqlite3' },
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    sequence: { sequencer: InOrder },
  },
})
