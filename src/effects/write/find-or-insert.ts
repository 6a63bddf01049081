import { type Clauses, clausesOf } from '../../algebra/clauses.js'
import { junction, fieldRef } from '../../algebra/expr.js'
import { equalTo } from '../../algebra/term.js'
import type { Result, ShapeOf } from '../../algebra/types.js'
import type { Row } from '../../compile/result.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { constraintError } from '../../model/errors.js'
import { fail, invalid, kindOf } from '../../model/failure.js'
import { type ModelDefinition, modelOf } from '../../model/model.js'
import type { AnyModel, Insert } from '../../model/schema-types.js'
import { withFindHooks } from '../hooks/find.js'
import { readRows } from '../read/run.js'
import { type Effect, effect, type Session } from '../session.js'
import { createRows, ignoring } from './insert.js'
import { shownFields } from './returning.js'
import { FOR_UPDATE, givenKey } from './store/keys.js'
import type { KnownOnly, RowIn } from './types.js'
import { describeKeys } from './unique-key.js'
import { oneRow } from './validate.js'

/** What `findOrInsert` gives: a row, and whether it is new. */
export interface Found<A> {
  readonly row: A
  readonly inserted: boolean
}

const findElseInsert = async (
  session: Session,
  model: ModelDefinition,
  match: unknown,
  rest: unknown,
): Promise<Found<Row>> => {
  if (!isPlainObject(match) || !isPlainObject(rest)) {
    invalid(
      `${model.name}: findOrInsert takes objects of values, but got ${kindOf(isPlainObject(match) ? rest : match)}`,
    )
  }
  const tests = Object.keys(match).map((name) => equalTo(fieldRef(model.field(name).name), match[name]))
  const key =
    givenKey(model, [match]) ??
    invalid(`${model.name}: findOrInsert is safe from races only if it matches a unique key; ${describeKeys(model)}`)
  const query = { ...clausesOf(model), where: junction('And', tests) }
  const find = async (clauses: Clauses): Promise<Row | undefined> =>
    (await withFindHooks(session, clauses, (hooked) => readRows(session, hooked)))[0]

  const known = await find(query)
  if (known !== undefined) return { row: known, inserted: false }
  const [made] = await createRows(
    session,
    model,
    [{ ...rest, ...match }],
    oneRow(model),
    shownFields(model),
    ignoring(key),
  )
  if (made !== undefined) return { row: made, inserted: true }
  const theirs = await find({ ...query, lock: FOR_UPDATE })
  if (theirs !== undefined) return { row: theirs, inserted: false }
  const columns = key.map((name) => model.field(name).column)
  const error = constraintError('UniqueViolation', { table: model.table.name, columns }, undefined)
  return fail({
    ...error,
    message: `${error.message} by a row that is deleted, out of scope or different in another field`,
  })
}

type Rest<M extends AnyModel, Match> = Omit<Insert<M>, keyof Match>

/** Finds the row with the values of `match`, or inserts it with those of `rest` too. Of many racers, one inserts it. */
export const findOrInsert = <M extends AnyModel, Match extends Partial<RowIn<M>>>(
  model: M,
  match: Match & NoInfer<KnownOnly<Match, RowIn<M>, ShapeOf<M>['name']>>,
  ...[rest]: NoInfer<Record<never, never> extends Rest<M, Match> ? [rest?: Rest<M, Match>] : [rest: Rest<M, Match>]>
): Effect<Found<Result<M>>> =>
  effect(
    (session) =>
      findElseInsert(session.with({ primary: true }), modelOf(model), match, rest ?? {}) as Promise<Found<Result<M>>>,
  )
