/** Inserts rows whose values are final. */
import { NONE } from '../../../algebra/expr.js'
import { term } from '../../../algebra/term.js'
import type { Conflict } from '../../../algebra/write.js'
import type { Session } from '../../../effects/session.js'
import * as store from '../../../effects/write/store/index.js'
import { withSession } from '../../execute.js'
import { SequelizeMethod } from '../../expressions.js'
import { valueToExpr } from '../../query/where.js'
import { coreModelOf } from '../core-model.js'
import type { Instance, ModelClass, Options, Values } from '../internal.js'
import { contextOf, returnedBy, returnsRows } from './statements.js'

export const IGNORE: Conflict = { _tag: 'Conflict', key: NONE, keyWhere: undefined, overwrite: NONE, set: NONE }

/** In a write's options: a failure must leave the caller's transaction usable. */
export const RECOVERABLE = 'exception'

/** What to read back: what `returning` asks for, and otherwise the generated key. */
const wantedBack = (model: ModelClass, { returning }: Options): ReadonlyArray<string> => {
  if (returning || returnsRows(model)) return returnedBy(model, returning)
  return model.autoIncrementAttribute === null ? NONE : [model.autoIncrementAttribute]
}

const cellsOf = (model: ModelClass, values: Values, options: Options): Values => {
  let cells = values
  for (const name in values) {
    if (values[name] instanceof SequelizeMethod)
      cells = { ...cells, [name]: term(valueToExpr(values[name], contextOf(model, options))) }
  }
  return cells
}

/** Gives what was read back of each row, in their order, and nothing for one that a conflict left out. */
export const insertRows = (
  model: ModelClass,
  rows: ReadonlyArray<Values>,
  options: Options,
  conflict: Conflict | undefined,
): Promise<ReadonlyArray<Values | undefined>> => {
  const cells = rows.map((row) => cellsOf(model, row, options))
  const returning = wantedBack(model, options)
  const insert = (session: Session): ReturnType<typeof store.insertRows> =>
    store.insertRows(session, coreModelOf(model), cells, { conflict, returning })
  const guarded: typeof insert = (session) =>
    options[RECOVERABLE] && session.inTransaction && session.dialect.name === 'postgres'
      ? session.atomically(insert)
      : insert(session)
  return withSession(model.sequelize, options, guarded, { model, values: rows.length === 1 ? rows[0] : undefined })
}

export interface Stored {
  readonly row: Values | undefined
  readonly created: boolean | null
}

/** On PostgreSQL and SQLite Sequelize does not say whether the row is new, so one statement is enough. */
export const upsertRow = async (
  model: ModelClass,
  values: Values,
  given: Options,
  conflict: Conflict | undefined,
): Promise<Stored> => {
  // The key that was built may be a default which the stored row does not have.
  const options: Options = { ...given, returning: given['returning'] ?? model.primaryKeyAttributes }
  const isSilent = ['postgres', 'sqlite'].includes(model.sequelize.coreDialect.name)
  if (isSilent || conflict === undefined) {
    const touching = conflict?.overwrite.length === 0 ? { ...conflict, overwrite: conflict.key } : conflict
    const [row] = await insertRows(model, [values], options, touching)
    return { row, created: isSilent ? null : true }
  }
  const [core, cells] = [coreModelOf(model), cellsOf(model, values, options)]
  const upsert = (session: Session): Promise<Stored> =>
    store.upsertRow(session, core, cells, conflict, wantedBack(model, options))
  return withSession(model.sequelize, options, upsert, { model, values })
}

/** Takes on the values that the database gave back. */
export const absorb = (instance: Instance, row: Values | undefined): void => {
  for (const name in row) instance.dataValues[name] = instance._previousDataValues[name] = row[name]
}
