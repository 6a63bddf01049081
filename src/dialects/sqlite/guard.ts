/**
 * With foreign keys on, DROP TABLE first deletes the table's rows, and so cascades to their children.
 * They cannot be turned off inside a transaction, so they go off before it and are checked before it commits.
 */
import { labelOf } from '../../algebra/schema/description.js'
import type { Ask, RebuildGuard } from '../../compile/schema/syntax.js'
import { spelling, tokensOf } from '../../compile/schema/tokens.js'
import { constraintError } from '../../model/errors.js'
import { fail, Failure, invalid } from '../../model/failure.js'
import { quoteWith } from '../shared/syntax.js'
import { PLAIN_RENAMES, USUAL_RENAMES } from './rebuild.js'

const quote = quoteWith('`')

const MAY_REBUILD = ['AddColumn', 'ChangeColumn', 'DropColumn', 'AddConstraint', 'DropConstraint']

const keysAreOn = async (ask: Ask): Promise<boolean> => Number((await ask('PRAGMA foreign_keys'))[0]?.[0]) === 1

/** The number of rows without a parent, by table. */
const orphans = async (ask: Ask): Promise<ReadonlyMap<string, number>> => {
  const rows = await ask('SELECT "table" AS child, count(*) AS orphans FROM pragma_foreign_key_check GROUP BY 1')
  return new Map(rows.map(([table, count]) => [String(table), Number(count)]))
}

const total = (counts: ReadonlyMap<string, number>): number => [...counts.values()].reduce((sum, each) => sum + each, 0)

const checkingKeys = async <A>(ask: Ask, work: () => Promise<A>): Promise<A> => {
  // A database that already has a key to columns that are not unique cannot be checked at all.
  const before = await orphans(ask).catch((thrown: unknown) => {
    if (thrown instanceof Failure && thrown.message.includes('foreign key mismatch')) return undefined
    throw thrown
  })
  const result = await work()
  const after = before && (await orphans(ask))
  if (before === undefined || after === undefined || total(after) <= total(before)) return result
  const [table] = [...after].find(([name, count]) => count > (before.get(name) ?? 0)) ?? []
  return fail(constraintError('ForeignKeyViolation', { table }, undefined))
}

const insideTransaction = async (ask: Ask, table: string, work: () => Promise<void>): Promise<void> => {
  const children = await ask(
    `SELECT m.name, k.on_delete FROM sqlite_master m, pragma_foreign_key_list(m.name) k
     WHERE m.type = 'table' AND k."table" = ? COLLATE NOCASE`,
    [table],
  )
  const [child, action] = children.find(([, rule]) => rule !== 'NO ACTION' && rule !== 'RESTRICT') ?? []
  if (child !== undefined && (await ask(`SELECT 1 FROM ${quote(String(child))} LIMIT 1`)).length > 0) {
    invalid(
      `SQLite has to rebuild "${table}" for this change, and inside an open transaction that would ` +
        `${action} the rows of "${child}". Make the change outside the transaction`,
    )
  }
  // Turning the deferral off again forgets the rows that the drop left without a parent for a moment.
  await ask('PRAGMA defer_foreign_keys = ON')
  await checkingKeys(ask, work).finally(() => ask('PRAGMA defer_foreign_keys = OFF'))
}

/** ALTER TABLE misses a trigger that writes to the column. Compiling a statement that fires the trigger does not. */
const checkTriggers = async (ask: Ask, column: string): Promise<void> => {
  for (const [name, owner, sql] of await ask("SELECT name, tbl_name, sql FROM sqlite_master WHERE type = 'trigger'")) {
    if (!String(sql).toLowerCase().includes(column.toLowerCase())) continue
    const table = quote(String(owner))
    const columns = await ask('SELECT name FROM pragma_table_info(?)', [owner])
    const firing: Readonly<Record<string, string>> = {
      INSERT: `INSERT INTO ${table} DEFAULT VALUES`,
      UPDATE: `UPDATE ${table} SET ${columns.map(([each]) => `${quote(String(each))} = NULL`).join(', ')}`,
      DELETE: `DELETE FROM ${table}`,
    }
    const event = tokensOf(String(sql), 'sqlite')
      .map(spelling)
      .find((word) => Object.hasOwn(firing, word))
    await ask(`EXPLAIN ${firing[event ?? '']}`).catch((thrown: unknown) => {
      if (!(thrown instanceof Failure) || !/no (such )?column/.test(thrown.message)) throw thrown
      invalid(`Column "${column}" cannot be dropped, as trigger ${String(name)} uses it`)
    })
  }
}

export const guard: RebuildGuard = {
  isNeededFor: (step) =>
    typeof step === 'string'
      ? /\bDROP\s+TABLE\b/i.test(step)
      : MAY_REBUILD.includes(step._tag) || (step._tag === 'DropTable' && step.cascade !== true),
  withoutKeys: async (ask, work) => {
    if (!(await keysAreOn(ask))) return work()
    await ask('PRAGMA foreign_keys = OFF')
    return work().finally(() => ask('PRAGMA foreign_keys = ON'))
  },
  checkingKeys,
  around: async (ask, change, statements, work) => {
    if ('table' in change && statements.includes(PLAIN_RENAMES)) {
      const isAtRisk = await keysAreOn(ask)
      await (isAtRisk ? insideTransaction(ask, labelOf(change.table), work) : work()).finally(() => ask(USUAL_RENAMES))
    } else await work()
    if (change._tag === 'DropColumn') await checkTriggers(ask, change.column)
  },
}
