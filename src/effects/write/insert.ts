import { EMPTY } from '../../algebra/clauses.js'
import { NONE, operandOf } from '../../algebra/expr.js'
import type { AnyQuery, Result } from '../../algebra/types.js'
import type { Row } from '../../compile/result.js'
import { wireOf } from '../../compile/wire.js'
import { invalid, kindOf } from '../../model/failure.js'
import { type ModelDefinition, modelOf } from '../../model/model.js'
import type { AnyModel, Insert } from '../../model/schema-types.js'
import { keyCondition } from '../read/key.js'
import { readRows } from '../read/run.js'
import { type Effect, effect, type Session } from '../session.js'
import { runWrite } from './run.js'
import { completeRows } from './validate.js'

const ROWS_PER_STATEMENT = 1000

/** Runs of rows that have the same fields and fit in one statement. */
const batchesOf = (rows: ReadonlyArray<Row>, { dialect }: Session): ReadonlyArray<ReadonlyArray<Row>> => {
  const batches: Array<Array<Row>> = []
  let fields: string | undefined
  for (const row of rows) {
    const names = Object.keys(row)
    const most =
      names.length === 0 || !dialect.write.returning.Insert
        ? 1
        : Math.min(ROWS_PER_STATEMENT, Math.floor(dialect.limits.parameters / names.length))
    const last = batches.at(-1)
    if (last !== undefined && last.length < most && fields === names.join()) last.push(row)
    else batches.push([row])
    fields = names.join()
  }
  return batches
}

const insertBatch = async (
  session: Session,
  model: ModelDefinition,
  rows: ReadonlyArray<Row>,
): Promise<ReadonlyArray<Row>> => {
  const { table } = model
  const fields = Object.keys(rows[0] ?? {})
  const shown = [...table.fields.keys()].filter((name) => table.defaultScope?.omit.includes(name) !== true)
  const returns = session.dialect.write.returning.Insert
  const written = await runWrite(session, {
    _tag: 'Insert',
    model,
    fields,
    rowCount: rows.length,
    cells: operandOf(rows.flatMap((row) => fields.map((name) => row[name]))),
    set: NONE,
    conflict: undefined,
    returning: returns ? shown : NONE,
  })
  if (returns) return written.rows
  const parts = table.primaryKey.map(
    ({ name, type }) => [name, rows[0]?.[name] ?? wireOf(type, session.dialect).decode(written.insertId)] as const,
  )
  const where = keyCondition(model, parts.length === 1 ? parts[0]?.[1] : Object.fromEntries(parts))
  return readRows(session, { ...EMPTY, models: [model], where, select: shown, unscoped: true, withDeleted: true })
}

const insertRows = (
  session: Session,
  model: ModelDefinition,
  rows: ReadonlyArray<Row>,
): Promise<ReadonlyArray<Row>> => {
  const batches = batchesOf(rows, session)
  const insertAll = async (inside: Session): Promise<ReadonlyArray<Row>> => {
    const stored: Array<ReadonlyArray<Row>> = []
    for (const batch of batches) stored.push(await insertBatch(inside, model, batch))
    return stored.flat()
  }
  return batches.length > 1 || !session.dialect.write.returning.Insert
    ? session.atomically(insertAll)
    : insertAll(session)
}

/** Inserts a row, and gives it back as it was stored. */
export const insert = <M extends AnyModel & AnyQuery>(model: M, row: NoInfer<Insert<M>>): Effect<Result<M>> =>
  effect(async (session) => {
    const target = modelOf(model)
    return (await insertRows(session, target, completeRows(target, [row], false)))[0] as Result<M>
  })

/** Inserts any number of rows, all or none, and gives them back in the same order. */
export const insertMany = <M extends AnyModel & AnyQuery>(
  model: M,
  rows: ReadonlyArray<NoInfer<Insert<M>>>,
): Effect<ReadonlyArray<Result<M>>> =>
  effect(async (session) => {
    const target = modelOf(model)
    if (!Array.isArray(rows)) invalid(`${target.name}: insertMany needs an array, but got ${kindOf(rows)}`)
    return (await insertRows(session, target, completeRows(target, rows, true))) as ReadonlyArray<Result<M>>
  })
