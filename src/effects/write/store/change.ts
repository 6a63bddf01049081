/** Updates and deletes. What a database cannot do in one statement, it does by locking the rows and using their keys. */
import { type Clauses, named, type NamedExpr } from '../../../algebra/clauses.js'
import { type Expr, fieldRef, NONE, operandOf } from '../../../algebra/expr.js'
import { rewrite } from '../../../algebra/tree.js'
import type { Delete, Update } from '../../../algebra/write.js'
import type { Dialect } from '../../../compile/dialect.js'
import type { Row } from '../../../compile/result.js'
import { hasSubquery, safeOrder } from '../../../compile/write/assignment-order.js'
import { checkTarget } from '../../../compile/write/target.js'
import { Failure, invalid, unsupported } from '../../../model/failure.js'
import type { ModelDefinition } from '../../../model/model.js'
import { readRows } from '../../read/run.js'
import type { Session } from '../../session.js'
import { promised, type Soon } from '../../soon.js'
import { runWrite } from '../run.js'
import { anyKey, FOR_UPDATE, keyChunks, type Names, namesOf, pick, printer } from './keys.js'
import { reread, type Rows, sameKey, union, wholeTable } from './keys.js'

export interface Changed {
  /** The rows that the query matched, whether or not their values changed. */
  readonly affected: number
  /** In no particular order. */
  readonly rows: Rows
}

const hasCte = (root: unknown): boolean => {
  let found = false
  if (hasSubquery(root)) rewrite(root, (node) => void (found ||= node._tag === 'Cte'))
  return found
}

const isOneStatement = (query: Clauses, { write }: Dialect): boolean =>
  write.takesCtes || (query.sources.length + query.joins.length === 0 && !hasCte([query.where, query.computed]))

const needsKey = (model: ModelDefinition, dialect: Dialect, feature: string): never =>
  unsupported(`${feature} on ${model.name}, which has no primary key`, dialect)

const keyOf = (model: ModelDefinition, dialect: Dialect, feature: string): Names =>
  model.table.primaryKey.length > 0 ? namesOf(model.table.primaryKey) : needsKey(model, dialect, feature)

/** Locks the rows of a query and reads some of their fields, each row once however many times a join repeats it. */
export const lockRows = async (
  session: Session,
  model: ModelDefinition,
  query: Clauses,
  fields: Names,
  more: ReadonlyArray<NamedExpr> = NONE,
): Promise<Rows> => {
  const key = namesOf(model.table.primaryKey)
  const projection = [...union(fields, key).map((name) => named(name, fieldRef(name))), ...more]
  const rows = await readRows(session, { ...query, includes: NONE, projection, lock: FOR_UPDATE })
  if (query.joins.length + query.sources.length === 0 || key.length === 0) return rows
  const print = printer(model, key, session.dialect)
  return [...new Map(rows.map((row) => [print(row), row])).values()]
}

/** The assignments in an order that one statement can take. */
const arranged = (
  set: ReadonlyArray<NamedExpr>,
  model: ModelDefinition,
  { write }: Dialect,
): typeof set | undefined => {
  if (set.every(({ expr }) => expr._tag === 'Value')) return set
  if ((!write.readsOwnTable && hasSubquery(set)) || (!write.takesCtes && hasCte(set))) return undefined
  return write.assignsAtOnce ? set : safeOrder(set, model)
}

const updateByKey = async (
  session: Session,
  model: ModelDefinition,
  query: Clauses,
  set: ReadonlyArray<NamedExpr>,
  returning: Names,
): Promise<Changed> => {
  const key = keyOf(model, session.dialect, returning.length > 0 ? 'returning updated rows' : 'this update')
  const ordered = arranged(set, model, session.dialect)
  const usesQuery = query.joins.length + query.sources.length > 0 && set.some(({ expr }) => expr._tag !== 'Value')
  const readsFirst =
    ordered === undefined || usesQuery || set.some(({ name, expr }) => key.includes(name) && expr._tag !== 'Value')
  const computed: typeof set = readsFirst ? set.filter(({ expr }) => expr._tag !== 'Value') : NONE
  const label = (name: string): string => `new ${name}`
  const asField = (name: string, operand: Expr): Expr => ({
    _tag: 'Typed',
    operand,
    type: model.field(name).type,
    nullable: true,
  })
  const newValues = computed.map(({ name, expr }) => named(label(name), asField(name, expr)))
  const rows = await lockRows(session, model, query, key, newValues)
  const setFor = (row: Row): typeof set =>
    set.map((each) => (computed.includes(each) ? named(each.name, operandOf(row[label(each.name)])) : each))
  const table = { ...wholeTable(model), computed: usesQuery ? NONE : query.computed }
  const update = (where: Expr, assignments: typeof set): Soon<unknown> =>
    runWrite(session, { _tag: 'Update', query: { ...table, where }, set: assignments, returning: NONE })
  if (readsFirst) for (const row of rows) await update(sameKey(key, row), setFor(row))
  else for (const chunk of keyChunks(key, rows)) await update(anyKey(key, chunk), ordered)
  if (returning.length === 0) return { affected: rows.length, rows: NONE }
  const movedKey = (row: Row): Row => {
    const moved = pick(row, key)
    for (const { name, expr } of setFor(row)) if (key.includes(name) && expr._tag === 'Value') moved[name] = expr.value
    return moved
  }
  const stored = await reread(session, model, key, rows.map(movedKey), returning)
  return { affected: rows.length, rows: stored.filter((row) => row !== undefined) }
}

/** One statement, unless the database finds that it reads its own table. */
const atOnceOr = (session: Session, write: Update | Delete, byKey: () => Soon<Changed>): Soon<Changed> => {
  const { isOwnTableError } = session.dialect.write
  if (isOwnTableError === undefined) return runWrite(session, write)
  return promised(() => runWrite(session, write)).catch((thrown: unknown) => {
    if (thrown instanceof Failure && isOwnTableError(thrown.error.cause)) return byKey()
    throw thrown
  })
}

/** Changes the rows that `query` reads. Every expression sees the row as it was. */
export const updateRows = (
  session: Session,
  query: Clauses,
  set: ReadonlyArray<NamedExpr>,
  returning: Names = NONE,
): Soon<Changed> => {
  const { dialect } = session
  const model = checkTarget(query, 'update')
  if (set.length === 0) invalid(`${model.name}: an update needs a field to change`)
  const ordered = arranged(set, model, dialect)
  const readsJoin = query.joins.length > 0 && hasSubquery(set)
  const returns = returning.length === 0 || dialect.write.returning.Update
  const byKey = (): Promise<Changed> =>
    session.atomically((inside) => updateByKey(inside, model, query, set, returning))
  return ordered !== undefined && returns && !readsJoin && isOneStatement(query, dialect)
    ? atOnceOr(session, { _tag: 'Update', query, set: ordered, returning }, byKey)
    : byKey()
}

const deleteByKey = async (
  session: Session,
  model: ModelDefinition,
  query: Clauses,
  returning: Names,
): Promise<Changed> => {
  const key = namesOf(model.table.primaryKey)
  const rows = await lockRows(session, model, query, returning)
  const removal = (part: Clauses): Delete => ({ _tag: 'Delete', query: part, returning: NONE })
  if (key.length === 0) await atOnceOr(session, removal(query), () => needsKey(model, session.dialect, 'this delete'))
  else {
    for (const chunk of keyChunks(key, rows)) {
      await runWrite(session, removal({ ...wholeTable(model), where: anyKey(key, chunk) }))
    }
  }
  return { affected: rows.length, rows: returning.length === 0 ? NONE : rows.map((row) => pick(row, returning)) }
}

/** Removes the rows that `query` reads, for good. */
export const deleteRows = async (session: Session, query: Clauses, returning: Names = NONE): Promise<Changed> => {
  const { dialect } = session
  const model = checkTarget(query, 'delete')
  const byKey = (): Promise<Changed> => session.atomically((inside) => deleteByKey(inside, model, query, returning))
  return (returning.length === 0 || dialect.write.returning.Delete) && isOneStatement(query, dialect)
    ? atOnceOr(session, { _tag: 'Delete', query, returning }, byKey)
    : byKey()
}
