/** Makes a conflict keep to its own key, on a database whose conflict clause fires on any. */
import { type Expr, NONE } from '../../../algebra/expr.js'
import { assigns, type Conflict } from '../../../algebra/write.js'
import type { Row } from '../../../compile/result.js'
import { Failure } from '../../../model/failure.js'
import type { Session } from '../../session.js'
import { type Batch, runBatch } from './batch.js'
import { updateEach } from './each.js'
import { findSame, FOR_UPDATE, givenKey, hasValues, type Matched, type Names, pick, printer } from './keys.js'
import { reread, type Rows, union, wholeTable } from './keys.js'
import { insertReturning } from './returned.js'
import { tentatively } from './tentative.js'
import { assignmentsFor, isKeyed, upsertRow } from './upsert.js'

const oneByOne = async (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Matched> => {
  const stored: Array<Row | undefined> = []
  for (const row of batch.rows) stored.push((await upsertRow(session, batch.model, row, conflict, returning)).row)
  return stored
}

/** Rows that seemed new go in together, unless one of them turns out not to be. */
const insertNew = async (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Matched> => {
  const plain = { ...batch, conflict: undefined, recurs: false }
  if (batch.rows.length === 0) return NONE
  const stored = await tentatively(session, async (inside) =>
    returning.length === 0 ? (await runBatch(inside, plain, NONE)).rows : insertReturning(inside, plain, returning),
  )
  return stored ?? oneByOne(session, batch, conflict, returning)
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

/** A row may refer to one that an earlier input inserts, or take a unique value that an earlier one gives up. */
const mayBeOutOfTurn = (thrown: unknown): boolean =>
  thrown instanceof Failure && ['ForeignKeyViolation', 'UniqueViolation'].includes(thrown.error._tag)

const inSteps = async (outer: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Matched> => {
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
      try {
        await updateEach(session, { ...wholeTable(model), where: conflict.keyWhere }, key, changes)
      } catch (thrown) {
        if (!mayBeOutOfTurn(thrown)) throw thrown
        return oneByOne(session, batch, conflict, returning)
      }
    }
    const wanted = assigns(conflict) && returning.length > 0
    const updated = (wanted ? await reread(session, model, key, old, returning, conflict.keyWhere) : NONE).values()
    const isOld = new Set(old)
    const fresh = { ...batch, rows: rows.filter((row) => !isOld.has(row)) }
    const inserted = (await insertNew(session, fresh, conflict, returning)).values()
    return rows.map((row) => (isOld.has(row) ? updated : inserted).next().value)
  })
}

/** One statement, which is kept if every row that it returns has the key of its input, and so was the row meant. */
const atOnce = (session: Session, batch: Batch, conflict: Conflict, returning: Names): Promise<Matched | undefined> =>
  tentatively(session, async (inside) => {
    const wanted = union(returning, conflict.key)
    const print = printer(batch.model, conflict.key, inside.dialect)
    const { rows } = await runBatch(inside, batch, wanted)
    const isMeant = (row: Row, index: number): boolean => print(row) === print(batch.rows[index] ?? {})
    if (rows.length !== batch.rows.length || !rows.every(isMeant)) return undefined
    return wanted === returning ? rows : rows.map((row) => pick(row, returning))
  })

export const insertOnAnyKey = async (
  session: Session,
  batch: Batch,
  conflict: Conflict,
  returning: Names,
): Promise<Matched> => {
  const { key, keyWhere, overwrite, set } = conflict
  const returns = assigns(conflict) && session.dialect.write.returning.Insert
  if (key.length === 0 && returning.length === 0) return (await runBatch(session, batch, NONE)).rows
  if (key.length === 0 && returns) return insertReturning(session, batch, returning)
  const keepsKey = key.every((name) => !overwrite.includes(name) && !set.some((each) => each.name === name))
  const isCheckable = returns && keepsKey && keyWhere === undefined && batch.rows.every((row) => hasValues(row, key))
  const stored = isCheckable ? await atOnce(session, batch, conflict, returning) : undefined
  return stored ?? inSteps(session, batch, conflict, returning)
}
