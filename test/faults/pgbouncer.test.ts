import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, onTestFinished, test } from 'vitest'
import { MINUTES } from './support/processes.js'
import { startPgBouncer, startPostgres } from './support/servers.js'

test('the integration suite passes through PgBouncer in transaction mode', { timeout: 30 * MINUTES }, async () => {
  const server = await startPostgres()
  onTestFinished(server.remove)
  const pooler = await startPgBouncer(server, 30)
  onTestFinished(pooler.remove)
  const settings = { SUITE: 'integration', DATABASES: 'postgres', POSTGRES_URL: pooler.url, BEHIND_POOLER: '1' }
  const env = { PATH: process.env.PATH, NO_COLOR: '1', ...settings }
  const suite = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], {
    env,
    stdio: 'inherit',
  })
  onTestFinished(() => void suite.kill())
  expect(await once(suite, 'exit')).toEqual([0, null])
})
