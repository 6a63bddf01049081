/** Microsoft's parser of T-SQL, ScriptDom, run under Mono from the folder that TSQL_CHECKER names. */
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'

const SQL_SERVER_2019 = '150'

/** For each batch, `OK` or what is wrong with it. */
export const parse = (batches: ReadonlyArray<string>): Array<string> => {
  const folder = process.env.TSQL_CHECKER
  if (!folder)
    throw new Error('Set TSQL_CHECKER to the folder that holds Check.exe and ScriptDom.dll; see docs/dialects.md')
  const verdicts = execFileSync('mono', [join(folder, 'Check.exe'), join(folder, 'ScriptDom.dll'), SQL_SERVER_2019], {
    // The checker reads one batch a line.
    input: batches.map((batch) => `${batch.replace(/[\r\n]/g, ' ')}\n`).join(''),
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    maxBuffer: 2 ** 28,
  }).split('\n', batches.length)
  return batches.map((_, index) => verdicts[index] || 'no verdict')
}
