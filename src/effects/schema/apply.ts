/** Runs schema changes. Each is compiled against the table as the database has it at that moment. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import { type DatabaseDescription, NO_TABLES, qualified } from '../../algebra/schema/description.js'
import { has } from '../../compile/schema/definitions.js'
import { enumIn } from '../../compile/schema/identity.js'
import { compileChange } from '../../compile/schema/index.js'
import type { Session } from '../session.js'
import { asking, listEnums, readTable } from './introspect.js'

const NEED_NO_TABLE: ReadonlyArray<SchemaChange['_tag']> = ['DropTable', 'CommentTable', 'RenameTable']

const usesEnums = (change: SchemaChange): boolean => {
  const columns =
    change._tag === 'CreateTable'
      ? change.table.columns
      : change._tag === 'AddColumn' || change._tag === 'ChangeColumn'
        ? [change.column]
        : []
  return change._tag === 'CreateEnum' || columns.some(({ type }) => enumIn(type) !== undefined)
}

const knownFor = async (session: Session, change: SchemaChange): Promise<DatabaseDescription> => {
  const isBlind = NEED_NO_TABLE.includes(change._tag) || (change._tag === 'CreateTable' && change.ifNotExists !== true)
  const ref = 'table' in change && !isBlind ? change.table : undefined
  const enums = usesEnums(change) ? await listEnums(session) : undefined
  if (ref === undefined && enums === undefined) return NO_TABLES
  const table = ref === undefined ? undefined : await readTable(session, ref)
  return {
    // A database may find the table under another case, or give it without its own schema.
    tables: table === undefined || ref === undefined ? [] : [{ ...table, ...qualified(ref) }],
    enums,
    ownSchema: await session.dialect.schema.catalogue.ownSchema(asking(session)),
  }
}

/** Runs one change. `run` is given each statement, for a caller that keeps a record of them. */
export const runChange = async (
  session: Session,
  change: SchemaChange,
  run: (sql: string) => Promise<unknown> = asking(session),
): Promise<void> => {
  const { dialect } = session
  const statements = compileChange(change, { dialect, known: await knownFor(session, change) })
  const work = async (): Promise<void> => {
    for (const sql of statements) await run(sql)
  }
  await (dialect.schema.guard?.around(asking(session), change, statements, work) ?? work())
}

/** Runs `work`, which is to carry out `steps`, in a transaction that is safe for them. */
export const inSchemaTransaction = <A>(
  session: Session,
  steps: ReadonlyArray<SchemaChange | string>,
  work: (session: Session) => Promise<A>,
): Promise<A> => {
  const { guard } = session.dialect.schema
  if (guard === undefined || session.inTransaction || !steps.some(guard.isNeededFor)) return session.atomically(work)
  return session.pinned((pinned) =>
    guard.withoutKeys(asking(pinned), () =>
      pinned.atomically((inside) => guard.checkingKeys(asking(inside), () => work(inside))),
    ),
  )
}

export const isConcurrent = (change: SchemaChange): boolean => 'concurrently' in change && change.concurrently === true

/** Applies changes in order: all or none, where the database can roll them back. */
export const applyChanges = async (session: Session, changes: ReadonlyArray<SchemaChange>): Promise<void> => {
  const work = async (on: Session): Promise<void> => {
    for (const change of changes) await runChange(on, change)
  }
  const { dialect } = session
  const isAtomic = has(dialect, 'transactions') && !(has(dialect, 'concurrent indexes') && changes.some(isConcurrent))
  await (isAtomic && changes.length > 0 ? inSchemaTransaction(session, changes, work) : work(session))
}
