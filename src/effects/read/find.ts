import * as O from 'fp-ts/lib/Option.js'
import { type Clauses, clausesOf } from '../../algebra/clauses.js'
import { type AggregateName, type Expr, fieldRef } from '../../algebra/expr.js'
import { templateOf } from '../../algebra/shape.js'
import { aggregateOf, firstOf, VALUE, witnessOf } from '../../algebra/summary.js'
import type { AnyQuery, FieldName, Fields, Result } from '../../algebra/types.js'
import type { Dialect } from '../../compile/dialect.js'
import { planRead, type ReadPlan } from '../../compile/read/plan.js'
import { invalid, kindOf } from '../../model/failure.js'
import { ModelDefinition } from '../../model/model.js'
import { hasHooks } from '../hooks/attach.js'
import { beforeFind, withFindHooks } from '../hooks/find.js'
import { readBatched } from '../runtime/batch.js'
import { type Effect, effect, type Session } from '../session.js'
import { andThen, type Soon } from '../soon.js'
import { type KeyValue, withKey } from './key.js'
import { readRows, runPlan } from './run.js'

/** The boundary at which rows take on their static type. */
const rowsOf = <A>(
  session: Session,
  query: Clauses,
  narrow = (asked: Clauses): Clauses => asked,
): Soon<ReadonlyArray<A>> =>
  withFindHooks(session, query, (asked) => readBatched(session, narrow(asked))) as Soon<ReadonlyArray<A>>

const firstIn = <A>(rows: ReadonlyArray<unknown>): O.Option<A> => (rows.length === 0 ? O.none : O.some(rows[0] as A))

const planByKey = (model: ModelDefinition, dialect: Dialect): ReadPlan =>
  planRead(templateOf(withKey(clausesOf(model), 0)), dialect)

/** A whole model with a key of one field has one shape, whose only value is the key, so no query need be built. */
const rowsByKey = (session: Session, query: unknown, key: unknown): Soon<ReadonlyArray<unknown>> =>
  query instanceof ModelDefinition &&
  query.table.primaryKey.length === 1 &&
  session.settings.batch !== true &&
  !hasHooks(session, query)
    ? runPlan(session, 'read', session.plans.about(query, planByKey), [key])
    : rowsOf(session, withKey(clausesOf(query), key))

/** From plain JavaScript, a filter given after the query would be lost. `Array.map` also passes an index and its array. */
const reading = <A>(extra: ReadonlyArray<unknown>, work: (session: Session) => Soon<A>): Effect<A> =>
  extra[0] === undefined || Array.isArray(extra[1])
    ? effect(work)
    : effect(() => invalid(`A read takes no further argument, but got ${kindOf(extra[0])}; filters go in its query`))

/** Every row of a query. */
export const findAll: <Q extends AnyQuery>(query: Q) => Effect<ReadonlyArray<Result<Q>>> = (query, ...extra) =>
  reading(extra, (session) => rowsOf(session, clausesOf(query)))

/** The first row of a query, if it has one. */
export const findOne: <Q extends AnyQuery>(query: Q) => Effect<O.Option<Result<Q>>> = (query, ...extra) =>
  reading(extra, (session) => andThen(rowsOf(session, clausesOf(query), firstOf), firstIn<never>))

/** The row of a query that has a primary key, if there is one. */
export const findByKey: <Q extends AnyQuery>(query: Q, key: NoInfer<KeyValue<Q>>) => Effect<O.Option<Result<Q>>> = (
  query,
  key,
  ...extra
) => reading(extra, (session) => andThen(rowsByKey(session, query, key), firstIn<never>))

/** Whether a query has any row. */
export const exists: (query: AnyQuery) => Effect<boolean> = (query, ...extra) =>
  reading(extra, async (session) => {
    const rows = await readRows(session, witnessOf(await beforeFind(session, clausesOf(query))))
    return rows.length > 0
  })

const summarise = async <A>(session: Session, query: AnyQuery, name: AggregateName, operand?: Expr): Promise<A> => {
  const [row] = await readRows(session, aggregateOf(await beforeFind(session, clausesOf(query)), name, operand))
  return row?.[VALUE] as A
}

/** The number of rows that `findAll` would give. */
export const count: (query: AnyQuery) => Effect<number> = (query, ...extra) =>
  reading(extra, (session) => summarise(session, query, 'count'))

type ValueOf<Q extends AnyQuery, Name> = Fields<Q>[Name & keyof Fields<Q>] | null

const summary =
  (
    name: AggregateName,
  ): (<Q extends AnyQuery, Name extends FieldName<Q>>(query: Q, field: Name) => Effect<ValueOf<Q, Name>>) =>
  (query, field, ...extra) =>
    reading(extra, (session) => summarise(session, query, name, fieldRef(field)))

/** The least value of a field among a query's rows, or `null` if none has one. */
export const min = summary('min')

/** The greatest value of a field among a query's rows, or `null` if none has one. */
export const max = summary('max')

/** The exact total of a field over a query's rows, or `null` if none has a value. */
export const sum = summary('sum')
