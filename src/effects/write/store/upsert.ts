/** Handles one row's conflict in steps, where one statement cannot name its key or cannot say what it did. */
import { named, type NamedExpr } from '../../../algebra/clauses.js'
import { both, type Expr, fieldRef, type FieldRef, NONE } from '../../../algebra/expr.js'
import { rewrite } from '../../../algebra/tree.js'
import { assigns, type Conflict, INCOMING } from '../../../algebra/write.js'
import type { Row } from '../../../compile/result.js'
import { uniqueKeysOf } from '../../../compile/write/unique-keys.js'
import { constraintError, serverError } from '../../../model/errors.js'
import { fail, invalid } from '../../../model/failure.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { Field } from '../../../model/table.js'
import type { Session } from '../../session.js'
import { type Batch, fieldsOf, runBatch } from './batch.js'
import { updateRows } from './change.js'
import { cellExpr, givenKey, hasValues, type Names, reread, sameKey, wholeTable } from './keys.js'
import { insertReturning, readBack } from './returned.js'
import { despiteDeadlocks } from './tentative.js'

export interface Upserted {
  /** Absent when no fields were asked for, or when a conflict left the stored row alone. */
  readonly row: Row | undefined
  readonly created: boolean
}

/** What a field would have held. One that the row leaves to the database is known only if its SQL is declared. */
const incomingOf = (row: Row, { name, default: source }: Field): Expr | undefined => {
  if (row[name] !== undefined) return cellExpr(row[name])
  const text = source === undefined ? 'NULL' : source.from === 'database' ? source.sql : undefined
  return text === undefined ? undefined : { _tag: 'Raw', text: [`(${text})`], args: NONE }
}

/** A conflict's assignments as those of an update, for one incoming row. */
export const assignmentsFor = (model: ModelDefinition, conflict: Conflict, row: Row): ReadonlyArray<NamedExpr> => {
  const overwritten = conflict.overwrite.flatMap((name) => {
    const expr = incomingOf(row, model.field(name))
    return expr === undefined ? [] : [named(name, expr)]
  })
  const computed = rewrite(conflict.set, (node): Expr | undefined => {
    const { name, via } = node as unknown as FieldRef
    if (node._tag !== 'Field' || via[0] !== INCOMING) return undefined
    const field = model.field(name)
    const operand = incomingOf(row, field) ?? invalid(`${model.name}: the upsert reads "${name}", which a row lacks`)
    return { _tag: 'Typed', operand, type: field.type, nullable: field.nullable }
  })
  const all = [...overwritten, ...computed]
  return all.length > 0 ? all : conflict.overwrite.map((name) => named(name, fieldRef(name)))
}

const onAnotherKey = ({ table }: ModelDefinition): never =>
  fail(constraintError('UniqueViolation', { table: table.name }, undefined))

export const isKeyed = (row: Row, key: Names): boolean => key.every((name) => (row[name] ?? null) !== null)

/** The insert locks the row that it conflicts with, which may be by another key than the one asked for. */
const onAnyKey = async (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Upserted> => {
  const { model, rows } = batch
  const { key, keyWhere } = conflict
  const [row = {}] = rows
  const first = key.length === 0 ? conflict : { ...conflict, overwrite: NONE, set: NONE }
  const { insertId } = await runBatch(session, { ...batch, conflict: first }, NONE)
  if (String(insertId) !== session.dialect.write.conflictId) {
    return {
      created: true,
      row: returning.length === 0 ? undefined : (await readBack(session, batch, [insertId], returning))[0],
    }
  }
  if (key.length === 0) {
    const candidates = assigns(conflict) && returning.length > 0 ? uniqueKeysOf(model) : NONE
    for (const candidate of candidates.filter((each) => hasValues(row, each))) {
      const [stored] = await reread(session, model, candidate, rows, returning)
      if (stored !== undefined) return { created: false, row: stored }
    }
    return { created: false, row: undefined }
  }
  if (!assigns(conflict)) {
    const [same] = await reread(session, model, key, rows, key, keyWhere)
    return same === undefined ? onAnotherKey(model) : { created: false, row: undefined }
  }
  const query = { ...wholeTable(model), where: both(keyWhere, sameKey(key, row)) }
  if ((await updateRows(session, query, assignmentsFor(model, conflict, row))).affected === 0) onAnotherKey(model)
  const [stored] = returning.length === 0 ? NONE : await reread(session, model, key, rows, returning, keyWhere)
  return { created: false, row: stored }
}

const ATTEMPTS = 10

/** Only one of the two statements writes. Neither does if the row is deleted between them, so they are tried again. */
const onNamedKey = async (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Upserted> => {
  const { model } = batch
  const [row = {}] = batch.rows
  const key = conflict.key.length > 0 ? conflict.key : (givenKey(model, batch.rows) ?? NONE)
  const ignoring = { ...batch, conflict: { ...conflict, overwrite: NONE, set: NONE } }
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const inserted = await runBatch(session, ignoring, returning)
    if (inserted.affected > 0 || !assigns(conflict)) return { created: inserted.affected > 0, row: inserted.rows[0] }
    if (key.length === 0) onAnotherKey(model)
    const query = { ...wholeTable(model), where: both(conflict.keyWhere, sameKey(key, row)) }
    const updated = await updateRows(session, query, assignmentsFor(model, conflict, row), returning)
    if (updated.affected > 0) return { created: false, row: updated.rows[0] }
  }
  if (conflict.key.length === 0) onAnotherKey(model)
  return fail(serverError('SerializationFailure', `${model.name}: the row of an upsert kept disappearing`))
}

/** Inserts a row or handles its conflict, and says which. */
export const upsertRow = async (
  session: Session,
  model: ModelDefinition,
  row: Row,
  conflict: Conflict,
  returning: Names = NONE,
): Promise<Upserted> => {
  const batch: Batch = { model, fields: fieldsOf(row), rows: [row], conflict: undefined, recurs: true }
  if (!isKeyed(row, conflict.key)) {
    if (returning.length > 0) return { created: true, row: (await insertReturning(session, batch, returning))[0] }
    await runBatch(session, batch, NONE)
    return { created: true, row: undefined }
  }
  return session.dialect.write.conflictId === undefined
    ? onNamedKey(session, batch, conflict, returning)
    : despiteDeadlocks(session, () => session.atomically((inside) => onAnyKey(inside, batch, conflict, returning)))
}
