import { defineConfig } from 'vitest/config'
import base from '../../vitest.config.mjs'

/** The integration suite's own queries. Generated ones have a test of their own. */
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/integration/**/*.test.ts'],
    exclude: ['test/integration/differential/**'],
    setupFiles: ['test/tsql/record.ts'],
    passWithNoTests: true,
  },
})
