import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string): string => fileURLToPath(new URL(`./src/${path}`, import.meta.url))

export default defineConfig({
  resolve: {
    alias: [
      { find: /^sequent-orm$/, replacement: source('index.ts') },
      { find: /^sequent-orm\/(postgres|mysql|sqlite|mssql)$/, replacement: source('dialects/$1/index.ts') },
      { find: /^sequent-orm\/(migrate|testing)$/, replacement: source('$1/index.ts') },
      { find: /^sequent-orm\/sequelize$/, replacement: source('facade/index.ts') },
    ],
  },
  test: {
    // The suites that need more than the databases run only when `SUITE` names them.
    include: [process.env.SUITE ? `test/${process.env.SUITE}/**/*.test.ts` : '{test,examples}/**/*.test.ts'],
    exclude: process.env.SUITE ? [] : ['test/faults/**', 'test/tsql/**', 'test/package/**'],
    globalSetup: ['test/support/servers.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
})
