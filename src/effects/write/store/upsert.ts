/** Handles a conflict in steps, where one statement cannot name its key or cannot say what it did. */
import { named, type NamedExpr } from '../../../algebra/clauses.js'
import { both, type Expr, type FieldRef, NONE } from '../../../algebra/expr.js'
import { rewrite } from '../../../algebra/tree.js'
import { assigns, type Conflict, INCOMING } from '../../../algebra/write.js'
import type { Row } from '../../../compile/result.js'
import { constraintError, serverError } from '../../../model/errors.js'
import { fail, Failure } from '../../../model/failure.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { Session } from '../../session.js'
import { type Batch, fieldsOf, runBatch } from './batch.js'
import { updateRows } from './change.js'
import { updateEach } from './each.js'
import { cellExpr, findSame, FOR_UPDATE, givenKey, hasValues, type Matched, type Names } from './keys.js'
import { reread, type Rows, sameKey, wholeTable } from './keys.js'
import { insertReturning, readBack } from './returned.js'

export interface Upserted {
  /** Absent when no fields were asked for, or when a conflict left the stored row alone. */
  readonly row: Row | undefined
  readonly created: boolean
}

/** A field that an insert leaves out would have had its default. */
const incomingOf = (row: Row, name: string): Expr =>
  row[name] === undefined ? { _tag: 'Raw', text: ['NULL'], args: NONE } : cellExpr(row[name])

/** A conflict's assignments as those of an update, for one incoming row. */
const assignmentsFor = (model: ModelDefinition, { overwrite, set }: Conflict, row: Row): ReadonlyArray<NamedExpr> => [
  ...overwrite.filter((name) => row[name] !== undefined).map((name) => named(name, cellExpr(row[name]))),
  ...rewrite(set, (node): Expr | undefined => {
    if (node._tag !== 'Field') return undefined
    const { name, via } = node as unknown as FieldRef
    if (via[0] !== INCOMING) return undefined
    const { type, nullable } = model.field(name)
    return { _tag: 'Typed', operand: incomingOf(row, name), type, nullable }
  }),
]

const onAnotherKey = ({ table }: ModelDefinition): never =>
  fail(constraintError('UniqueViolation', { table: table.name }, undefined))

const isKeyed = (row: Row, key: Names): boolean => key.every((name) => (row[name] ?? null) !== null)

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
    const candidates = assigns(conflict) && returning.length > 0 ? model.table.uniqueKeys : NONE
    for (const candidate of candidates.filter((each) => hasValues(row, each))) {
      const [stored] = await reread(session, model, candidate, rows, returning)
      if (stored !== undefined) return { created: false, row: stored }
    }
    return { created: false, row: undefined }
  }
  if ((await reread(session, model, key, rows, key, keyWhere))[0] === undefined) onAnotherKey(model)
  if (!assigns(conflict)) return { created: false, row: undefined }
  const query = { ...wholeTable(model), where: both(keyWhere, sameKey(key, row)) }
  await updateRows(session, query, assignmentsFor(model, conflict, row))
  const [stored] = returning.length === 0 ? NONE : await reread(session, model, key, rows, returning)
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
    return runBatch(session, batch, NONE).then(() => ({ created: true, row: undefined }))
  }
  return session.dialect.write.conflictId === undefined
    ? onNamedKey(session, batch, conflict, returning)
    : session.atomically((inside) => onAnyKey(inside, batch, conflict, returning))
}

const oneByOne = async (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Matched> => {
  const stored: Array<Row | undefined> = []
  for (const row of batch.rows) stored.push((await upsertRow(session, batch.model, row, conflict, returning)).row)
  return stored
}

/** Rows that seemed new go in together, unless one of them turns out not to be. */
const insertNew = async (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Matched> => {
  const plain = { ...batch, conflict: undefined, recurs: false }
  if (batch.rows.length === 0) return NONE
  try {
    return await session.atomically(async (inside) =>
      returning.length === 0 ? (await runBatch(inside, plain, NONE)).rows : insertReturning(inside, plain, returning),
    )
  } catch (thrown) {
    if (!(thrown instanceof Failure) || thrown.error._tag !== 'UniqueViolation') throw thrown
    return oneByOne(session, batch, conflict, returning)
  }
}

/** Locks the rows that exist. A lock on a missing key would lock its gap, and deadlock two writers of that key. */
const lockExisting = async (session: Session, batch: Batch, key: Names, where: Expr | undefined): Promise<Rows> => {
  const { model, rows } = batch
  const query = { ...wholeTable(model), where }
  const seen = await findSame(session, model, query, key, rows)
  const likely = rows.filter((_, index) => seen[index] !== undefined)
  const locked = await findSame(session, model, { ...query, lock: FOR_UPDATE }, key, likely)
  return likely.filter((_, index) => locked[index] !== undefined)
}

/** Handles the conflicts of a batch on a database whose conflict clause fires on any key. */
export const upsertInSteps = async (
  outer: Session,
  batch: Batch,
  conflict: Conflict,
  returning: Names,
): Promise<Matched> => {
  const { model, rows } = batch
  if (rows.length === 1) return oneByOne(outer, batch, conflict, returning)
  const key = conflict.key.length > 0 ? conflict.key : assigns(conflict) ? undefined : (givenKey(model, rows) ?? NONE)
  return outer.atomically(async (session) => {
    if (key === undefined || !rows.every((row) => hasValues(row, key) || !isKeyed(row, key))) {
      return oneByOne(session, batch, conflict, returning)
    }
    const keyed = key.length === 0 ? NONE : rows.filter((row) => hasValues(row, key))
    const old = await lockExisting(session, { ...batch, rows: keyed }, key, conflict.keyWhere)
    if (assigns(conflict)) {
      const changes = old.map((row) => ({ key: row, set: assignmentsFor(model, conflict, row) }))
      await updateEach(session, { ...wholeTable(model), where: conflict.keyWhere }, key, changes)
    }
    const wanted = assigns(conflict) && returning.length > 0
    const updated = (wanted ? await reread(session, model, key, old, returning, conflict.keyWhere) : NONE).values()
    const isOld = new Set(old)
    const fresh = { ...batch, rows: rows.filter((row) => !isOld.has(row)) }
    const inserted = (await insertNew(session, fresh, conflict, returning)).values()
    return rows.map((row) => (isOld.has(row) ? updated : inserted).next().value)
  })
}
