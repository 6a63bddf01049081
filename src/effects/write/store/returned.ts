/** Runs a batch and ties each stored row to its input, by what the database says and never by arithmetic on ids. */
import { exprOf } from '../../../algebra/term.js'
import { assigns } from '../../../algebra/write.js'
import type { Row } from '../../../compile/result.js'
import { decoderOf } from '../../../compile/wire.js'
import { unsupported } from '../../../model/failure.js'
import type { SqlKind } from '../../../model/sql-type.js'
import type { Field } from '../../../model/table.js'
import type { Session } from '../../session.js'
import { andThen, type Soon } from '../../soon.js'
import { type Batch, runBatch, single } from './batch.js'
import { givenKey, hasValues, type Matched, type Names, pick, printer, reread, type Rows, union } from './keys.js'
import { tentatively } from './tentative.js'

/** The field that the database numbers in every row of a batch. */
const numberedField = ({ model, fields, rows }: Batch): Field | undefined =>
  [...model.table.fields.values()].find(
    ({ name, default: source }) =>
      source?.from === 'sequence' && (!fields.includes(name) || rows.every((row) => (row[name] ?? null) === null)),
  )

/** Reads back a batch that went in without RETURNING. `ids` are the numbers that the database reported, row by row. */
export const readBack = async (
  session: Session,
  batch: Batch,
  ids: ReadonlyArray<unknown>,
  returning: Names,
): Promise<Matched> => {
  const { model, rows } = batch
  const key = givenKey(model, rows)
  if (key !== undefined) return reread(session, model, key, rows, returning)
  const field = numberedField(batch)
  if (field !== undefined) {
    const decode = decoderOf(field.type, session.dialect)
    const keys = ids.map((id) => ({ [field.name]: decode(id) }))
    return reread(session, model, [field.name], keys, returning)
  }
  const isGiven = (row: Row): boolean => returning.every((name) => row[name] !== undefined && !exprOf(row[name]))
  return rows.every(isGiven)
    ? rows.map((row) => pick(row, returning))
    : unsupported(`returning generated values of ${model.name}, whose row gives no key to find it by`, session.dialect)
}

/** The ids of a statement with many rows need not be consecutive, so rows that give no key go in one at a time. */
const withoutReturning = async (session: Session, batch: Batch, returning: Names): Promise<Matched> => {
  const { model, rows } = batch
  const parts = givenKey(model, rows) === undefined ? rows.map((row) => single(batch, row)) : [batch]
  const ids: Array<unknown> = []
  for (const part of parts) ids.push((await runBatch(session, part, [])).insertId)
  if (parts.length === 1 || numberedField(batch) !== undefined) return readBack(session, batch, ids, returning)
  const stored: Array<Row | undefined> = []
  for (const [index, part] of parts.entries()) stored.push(...(await readBack(session, part, [ids[index]], returning)))
  return stored
}

/** Types whose stored values come back spelt as they were sent. */
const VERBATIM: ReadonlyArray<SqlKind> = [
  ...(['text', 'citext', 'enum', 'uuid', 'integer', 'bigint', 'decimal', 'boolean'] as const),
  ...(['timestamp', 'date', 'time', 'binary'] as const),
]

/** The fields by which a returned row shows which input it came from. */
const tellingFields = ({ model, fields, rows, conflict }: Batch): Names => {
  const key = conflict === undefined ? givenKey(model, rows) : conflict.key
  const isIgnoring = conflict !== undefined && !assigns(conflict)
  if (key !== undefined && key.length > 0 && rows.every((row) => hasValues(row, key))) return key
  if (conflict !== undefined && !isIgnoring) return []
  return fields.filter(
    (name) => VERBATIM.includes(model.field(name).type.sql.kind) && rows.every((row) => !exprOf(row[name])),
  )
}

/** Fails to match unless each returned row can have come from just one input, or from the first of equals. */
const matchByValue = (session: Session, batch: Batch, telling: Names, returned: Rows): Matched | undefined => {
  const print = printer(batch.model, telling, session.dialect)
  const firstWins = telling === batch.conflict?.key || telling.length === batch.fields.length
  const unclaimed = new Map<string, Array<Row>>()
  for (const row of returned) {
    const text = print(row)
    const equals = unclaimed.get(text)
    if (equals === undefined) unclaimed.set(text, [row])
    else equals.push(row)
  }
  const prints = batch.rows.map(print)
  if (!firstWins && new Set(prints).size < prints.length) return undefined
  const matched = prints.map((text) => unclaimed.get(text)?.shift())
  return [...unclaimed.values()].every((equals) => equals.length === 0) ? matched : undefined
}

/** Matches by value; where that leaves a doubt, the batch is undone and its rows go in one at a time. */
const byValue = async (session: Session, batch: Batch, returning: Names): Promise<Matched> => {
  const telling = tellingFields(batch)
  const wanted = union(returning, telling)
  const matched = await tentatively(session, async (inside) => {
    const { rows } = await runBatch(inside, batch, wanted)
    if (inside.dialect.write.rowOrder === 'kept' && rows.length === batch.rows.length) return rows
    return rows.length === 0 ? batch.rows.map(() => undefined) : matchByValue(inside, batch, telling, rows)
  })
  if (matched !== undefined) return wanted === returning ? matched : matched.map((row) => row && pick(row, returning))
  return session.atomically(async (inside) => {
    const stored: Array<Row | undefined> = []
    for (const row of batch.rows) stored.push((await runBatch(inside, single(batch, row), returning)).rows[0])
    return stored
  })
}

/** A sequence numbers the rows of a statement in their order, whatever order they come back in. */
const byNumber = async (session: Session, batch: Batch, name: string, returning: Names): Promise<Matched> => {
  const wanted = union(returning, [name])
  const { rows } = await runBatch(session, batch, wanted)
  const numberOf = ({ [name]: id }: Row): number | bigint => (typeof id === 'number' ? id : BigInt(id as string))
  let last: number | bigint = -Infinity
  const isInOrder = rows.every((row) => last < (last = numberOf(row)))
  const sorted = isInOrder ? rows : rows.toSorted((a, b) => (numberOf(a) < numberOf(b) ? -1 : 1))
  return wanted === returning ? sorted : sorted.map((row) => pick(row, returning))
}

/** A batch with a conflict clause needs a database that has RETURNING. */
export const insertReturning = (session: Session, batch: Batch, returning: Names): Soon<Matched> => {
  if (!session.dialect.write.returning.Insert) {
    return session.atomically((inside) => withoutReturning(inside, batch, returning))
  }
  return batch.rows.length === 1
    ? andThen(runBatch(session, batch, returning), ({ rows }) => [rows[0]])
    : severalReturning(session, batch, returning)
}

const severalReturning = async (session: Session, batch: Batch, returning: Names): Promise<Matched> => {
  const { rows, conflict } = batch
  const { write } = session.dialect
  if (write.rowOrder === 'ordinal') {
    const written = await runBatch(session, batch, returning)
    const byOrdinal = new Map(written.ordinals?.map((ordinal, index) => [ordinal, written.rows[index]]))
    return rows.map((_, ordinal) => byOrdinal.get(ordinal))
  }
  if (write.rowOrder === 'kept' && (conflict === undefined || assigns(conflict))) {
    return checkedCount(session, batch, (await runBatch(session, batch, returning)).rows)
  }
  const field = conflict === undefined ? numberedField(batch) : undefined
  return field === undefined || field.type.custom !== undefined
    ? byValue(session, batch, returning)
    : checkedCount(session, batch, await byNumber(session, batch, field.name, returning))
}

/** A trigger or a rule can drop rows, and then a position says nothing of which input a row came from. */
const checkedCount = (session: Session, batch: Batch, returned: Matched): Matched => {
  if (returned.length === batch.rows.length) return returned
  const rows = returned.filter((row) => row !== undefined)
  const telling = tellingFields(batch).filter((name) => rows.every((row) => name in row))
  return matchByValue(session, batch, telling, rows) ?? batch.rows.map(() => undefined)
}
