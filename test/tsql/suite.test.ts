import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { distinct, faultsIn } from './check.js'

/** What the suite asks for and SQL Server is known not to have. Anything else is a gap in the dialect. */
const LACKING = [
  'a conflict on a partial index',
  'a recursion that skips repeated rows',
  'equality of JSON documents',
  'locking only some tables of a query',
  'locking the rows of a subquery',
]

/** The suite's own results are for `npm test` to judge. That it ran shows in the number of statements. */
const recordSuite = (folder: string) =>
  new Promise((resolve) => {
    const env = { ...process.env, SUITE: '', DATABASES: 'sqlite', REQUIRE_DATABASES: '', TSQL_RECORDS: folder }
    const command = [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--config',
      'test/tsql/recording.config.mts',
      '--reporter=dot',
    ]
    execFile(process.execPath, command, { env, maxBuffer: 2 ** 28 }, resolve)
  })

test('the statements of the integration suite are valid T-SQL', { timeout: 1_800_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), 'sequent-tsql-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  await recordSuite(folder)
  const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'))
  const records = lines.filter(Boolean).map((line) => JSON.parse(line))
  const statements = distinct(records.filter(({ sql }) => sql !== undefined))
  console.log(`The integration suite gave ${statements.length} different statements`)
  expect.soft(records.filter(({ crash, lacks }) => crash ?? (lacks && !LACKING.includes(lacks)))).toEqual([])
  for (const kind of [/^SELECT/, /^WITH/, /MERGE INTO/, /INSERT INTO/, /UPDATE /, /DELETE FROM/, /^CREATE TABLE/]) {
    expect
      .soft(
        statements.some(({ sql }) => kind.test(sql)),
        String(kind),
      )
      .toBe(true)
  }
  expect(statements.length).toBeGreaterThan(1000)
  expect(faultsIn(statements).slice(0, 8)).toEqual([])
})
