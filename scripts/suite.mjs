// Runs one of the suites that `npm test` leaves out. Further arguments go to vitest.
import { spawnSync } from 'node:child_process'

const [suite, ...rest] = process.argv.slice(2)
const settings = suite === 'deep' ? { SUITE: 'integration/differential', DEEP: '1' } : { SUITE: suite }
const run = (script, args) =>
  spawnSync(process.execPath, [script, ...args], { stdio: 'inherit', env: { ...process.env, ...settings } }).status ?? 1

process.exit(
  run('scripts/install.mjs', []) ||
    run('node_modules/typescript/bin/tsc', []) ||
    run('node_modules/vitest/vitest.mjs', ['run', ...rest]),
)
