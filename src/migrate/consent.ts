/** An undo that would drop stored data needs consent. One that drops an empty table or column does not. */
import type { SchemaChange } from '../algebra/schema/change.js'
import { nameSql } from '../compile/schema/definitions.js'
import { asking, readTable } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { stop } from './migration.js'
import type { Job } from './perform.js'

/** A table that is not found may be there under another name by the time of the change, so it counts as having data. */
const hasDataAtRisk = async (session: Session, change: SchemaChange): Promise<boolean> => {
  const table = 'table' in change ? await readTable(session, change.table) : undefined
  if (table === undefined) return true
  const name =
    change._tag === 'DropColumn' ? change.column : change._tag === 'ChangeColumn' ? change.column.name : undefined
  const column = table.columns.find((each) => each.name === name)
  const filter = column === undefined ? '' : ` WHERE ${session.dialect.quote(column.name)} IS NOT NULL`
  const sql = `SELECT CASE WHEN EXISTS (SELECT 1 FROM ${nameSql(table, session.dialect)}${filter}) THEN 1 ELSE 0 END`
  return Number((await asking(session)(sql))[0]?.[0]) === 1
}

export const checkNothingIsLost = async (session: Session, { migration, steps }: Job): Promise<void> => {
  const losses: Array<string> = []
  for (const step of steps) {
    if (typeof step === 'object' && step.loses !== undefined && (await hasDataAtRisk(session, step)))
      losses.push(`  ${step.loses}`)
  }
  if (losses.length > 0) stop('consent', [`Undoing ${migration.name} can lose data:`, ...losses].join('\n'))
}
