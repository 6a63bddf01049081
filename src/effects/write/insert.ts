import * as O from 'fp-ts/lib/Option.js'
import { NONE } from '../../algebra/expr.js'
import type { Result } from '../../algebra/types.js'
import type { Conflict } from '../../algebra/write.js'
import type { Row } from '../../compile/result.js'
import { type ModelDefinition, modelOf } from '../../model/model.js'
import type { AnyModel, Insert } from '../../model/schema-types.js'
import { type Effect, effect, type Session } from '../session.js'
import { andThen, type Soon } from '../soon.js'
import { insertOne } from './one-row.js'
import { isPlainWrite, Operation } from './operation.js'
import { checkOptions, listOf } from './options.js'
import { shownByDefault, shownFields } from './returning.js'
import { insertRows } from './store/index.js'
import type { Matched, Names, Rows } from './store/keys.js'
import type { FieldIn } from './types.js'
import { conflictKey } from './unique-key.js'
import { manyRows, oneRow, type Origin } from './validate.js'

export interface Prepared {
  /** Complete and valid. */
  readonly rows: Rows
  /** Whether the caller or a hook chose a field's value in a row, as opposed to a default. */
  readonly isChosen: (index: number, name: string) => boolean
}

const completed = (operation: Operation, rows: ReadonlyArray<unknown>): Rows =>
  operation.validated(rows, (validation, row, index) => validation.completed(row, index))

/** Takes rows through validation and the hooks before their insert. What a hook gives is validated too. */
export const prepare = async (
  session: Session,
  operation: Operation,
  input: ReadonlyArray<unknown>,
): Promise<Prepared> => {
  const given = (await operation.through(session, 'beforeValidate', input)) as Rows
  const valid = completed(operation, given)
  if (operation.hooks.has('afterValidate'))
    await operation.hooks.notify(
      session,
      'afterValidate',
      valid.map((row) => ({ ...row })),
    )
  const hooked = await operation.through(session, operation.before, valid)
  const rows = hooked === valid ? valid : completed(operation, hooked)
  const isChosen = (index: number, name: string): boolean =>
    hooked[index]?.[name] !== undefined &&
    (given[index]?.[name] !== undefined || hooked[index][name] !== valid[index]?.[name])
  return { rows, isChosen }
}

/** Inserts rows with their validation and hooks. */
export const createRows = (
  outer: Session,
  model: ModelDefinition,
  given: ReadonlyArray<unknown>,
  origin: Origin,
  shown: Names,
  conflict?: Conflict,
): Soon<Matched> => {
  const operation = new Operation(outer, model, 'Insert', origin)
  if (operation.isPlain) return insertRows(outer, model, completed(operation, given), { conflict, returning: shown })
  return operation.run(async (session) => {
    const { rows } = await prepare(session, operation, given)
    const stored = await insertRows(session, model, rows, { conflict, returning: operation.returning(shown) })
    return operation.finish(session, stored, shown)
  })
}

export const ignoring = (key: Names): Conflict => ({
  _tag: 'Conflict',
  key,
  keyWhere: undefined,
  overwrite: NONE,
  set: NONE,
})

/** Inserts a row, and gives it back as it was stored. */
export const insert = <M extends AnyModel>(model: M, row: NoInfer<Insert<M>>): Effect<Result<M>> =>
  effect((session) => {
    const target = modelOf(model)
    const stored = isPlainWrite(session, target, 'Insert')
      ? insertOne(session, target, row)
      : andThen(createRows(session, target, [row], oneRow(target), shownByDefault(session, target)), (rows) => rows[0])
    return stored as Soon<Result<M>>
  })

/** Inserts any number of rows, all or none, and gives them back in the same order. */
export function insertMany<M extends AnyModel>(
  model: M,
  rows: ReadonlyArray<NoInfer<Insert<M>>>,
  options?: { readonly returning?: true },
): Effect<ReadonlyArray<Result<M>>>
/** Inserts any number of rows, all or none, and only counts them, which is faster. */
export function insertMany<M extends AnyModel>(
  model: M,
  rows: ReadonlyArray<NoInfer<Insert<M>>>,
  options: { readonly returning: false },
): Effect<number>
export function insertMany(
  model: unknown,
  rows: unknown,
  options: { readonly returning?: boolean } = {},
): Effect<unknown> {
  return effect(async (session) => {
    const target = modelOf(model)
    checkOptions(target, 'insertMany', options, ['returning'])
    const given = listOf(target, 'the rows of insertMany', rows)
    const counts = options.returning === false
    const stored = await createRows(session, target, given, manyRows(target), counts ? NONE : shownFields(target))
    return counts ? given.length : stored
  })
}

/** Which repeats an insert ignores. */
export interface IgnoreOptions<M extends AnyModel> {
  /** The fields of one unique key. Without it, a repeat of any unique key is ignored. */
  readonly key?: ReadonlyArray<FieldIn<M>>
}

const insertNew = async (
  session: Session,
  model: ModelDefinition,
  rows: ReadonlyArray<unknown>,
  origin: Origin,
  options: { readonly key?: unknown },
): Promise<ReadonlyArray<O.Option<Row>>> => {
  checkOptions(model, 'insertOrIgnore', options, NONE, ['key'])
  const conflict = ignoring(options.key === undefined ? NONE : conflictKey(model, options.key))
  return (await createRows(session, model, rows, origin, shownFields(model), conflict)).map(O.fromNullable)
}

/** Inserts a row unless it repeats a unique key, and gives it back if it went in. */
export const insertOrIgnore = <M extends AnyModel>(
  model: M,
  row: NoInfer<Insert<M>>,
  options: NoInfer<IgnoreOptions<M>> = {},
): Effect<O.Option<Result<M>>> =>
  effect(async (session) => {
    const target = modelOf(model)
    return (await insertNew(session, target, [row], oneRow(target), options))[0] as O.Option<Result<M>>
  })

/** Like `insertOrIgnore` for each row in turn, with an answer for each in the same order. */
export const insertOrIgnoreMany = <M extends AnyModel>(
  model: M,
  rows: ReadonlyArray<NoInfer<Insert<M>>>,
  options: NoInfer<IgnoreOptions<M>> = {},
): Effect<ReadonlyArray<O.Option<Result<M>>>> =>
  effect(async (session) => {
    const target = modelOf(model)
    const given = listOf(target, 'the rows of insertOrIgnoreMany', rows)
    return (await insertNew(session, target, given, manyRows(target), options)) as ReadonlyArray<O.Option<Result<M>>>
  })
