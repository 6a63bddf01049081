import { type Clauses, clausesOf } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import type { Refs } from '../../algebra/filter-types.js'
import { isComputed } from '../../algebra/term.js'
import type { AnyQuery, ShapeOf } from '../../algebra/types.js'
import type { Row } from '../../compile/result.js'
import { checkTarget, modelWritten } from '../../compile/write/target.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { type Effect, effect, type Session } from '../session.js'
import { andThen, type Soon } from '../soon.js'
import { assignmentsFor, resolved } from './assignments.js'
import { heldRow, stale } from './in-hand.js'
import { loneKeyOf, updateOne } from './one-row.js'
import { AN_OBJECT, isPlainWrite, Operation } from './operation.js'
import { checkOptions, NO_OPTIONS } from './options.js'
import { shownFields } from './returning.js'
import { type Changed, updateRows } from './store/index.js'
import type { Names, Rows } from './store/keys.js'
import type { Changes, InHand, KnownOnly, Returned, RowIn } from './types.js'
import { oneRow } from './validate.js'

const entriesWhere = (row: Row, test: (value: unknown) => boolean): Row =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => test(value)))

const valuesOf = (changes: Row): Row => entriesWhere(changes, (value) => !isComputed(value))

const checked = (operation: Operation, all: ReadonlyArray<unknown>): Rows =>
  operation.validated(all, (validation, changes, index) => validation.changes(changes, index))

/** Takes changes through validation and the hooks before their update. The validate hooks see only plain values. */
export const prepareChanges = async (
  session: Session,
  operation: Operation,
  input: ReadonlyArray<unknown>,
  queryOf: (index: number) => Clauses,
): Promise<Rows> => {
  const { hooks } = operation
  if (!hooks.has('beforeValidate', 'afterValidate', 'beforeUpdate')) return checked(operation, input)
  const given: Array<unknown> = []
  for (const changes of input) {
    const values =
      isPlainObject(changes) && (await hooks.transform(session, 'beforeValidate', valuesOf(changes), AN_OBJECT))
    given.push(values === false ? changes : { ...entriesWhere(changes as Row, isComputed), ...values })
  }
  const valid = checked(operation, given)
  await hooks.notify(session, 'afterValidate', valid.map(valuesOf))
  const hooked: Array<Row> = []
  for (const [index, changes] of valid.entries()) {
    hooked.push(await hooks.transform(session, 'beforeUpdate', changes, AN_OBJECT, { query: queryOf(index) }))
  }
  return checked(operation, hooked)
}

/** Updates rows with validation and hooks. `expect` can refuse the count, which undoes what the hooks did. */
export const changeRows = (
  outer: Session,
  query: Clauses,
  given: unknown,
  shown: Names = NONE,
  expect?: (affected: number) => void,
): Soon<Changed> => {
  const model = checkTarget(query, 'update')
  const operation = new Operation(outer, model, 'Update', oneRow(model))
  if (operation.isPlain && expect === undefined) {
    return updateRows(outer, query, assignmentsFor(model, checked(operation, [resolved(given)])[0]), shown)
  }
  return operation.run(async (session) => {
    const [changes] = await prepareChanges(session, operation, [resolved(given)], () => query)
    const set = assignmentsFor(model, changes)
    const { affected, rows } = await updateRows(session, query, set, operation.returning(shown))
    expect?.(affected)
    return { affected, rows: (await operation.finish(session, rows, shown)) as Rows }
  })
}

type ChangesFor<Q extends AnyQuery, Given> =
  | NoInfer<Changes<RowIn<Q>>>
  | ((row: NoInfer<Refs<Q>>) => Given & NoInfer<KnownOnly<Given, RowIn<Q>, ShapeOf<Q>['name']>>)

/** Changes the rows of a query, and counts them. With no filter it is refused, unless the query has `allRows`. */
export function update<Q extends AnyQuery, Given extends Changes<RowIn<Q>>>(
  query: Q,
  changes: ChangesFor<Q, Given>,
  options?: { readonly returning?: false },
): Effect<number>
/** Changes the rows of a query, and gives them back as they are stored, in no particular order. */
export function update<Q extends AnyQuery, Given extends Changes<RowIn<Q>>>(
  query: Q,
  changes: ChangesFor<Q, Given>,
  options: { readonly returning: true },
): Effect<ReadonlyArray<Returned<Q>>>
export function update(
  query: unknown,
  changes: unknown,
  options: { readonly returning?: boolean } = NO_OPTIONS,
): Effect<unknown> {
  return effect<unknown>((session) => {
    const clauses = clausesOf(query)
    const model = modelWritten(clauses)
    checkOptions(model, 'update', options, ['returning'])
    if (options.returning === true)
      return andThen(changeRows(session, clauses, changes, shownFields(model, clauses)), ({ rows }) => rows)
    const key = isPlainWrite(session, model, 'Update') ? loneKeyOf(clauses, model) : undefined
    return key === undefined
      ? andThen(changeRows(session, clauses, changes), ({ affected }) => affected)
      : updateOne(session, model, clauses, key, changes)
  })
}

/** Changes a row that was read earlier. It is a `StaleRow` if the row is gone, or its version has moved on. */
export const updateRow = <Q extends AnyQuery, Given extends Changes<RowIn<Q>>>(
  query: Q,
  row: NoInfer<InHand<Q>>,
  changes: ChangesFor<Q, Given>,
): Effect<Returned<Q>> =>
  effect(async (session) => {
    const clauses = heldRow(clausesOf(query), row, 'updateRow')
    const model = modelWritten(clauses)
    const given = resolved(changes)
    // Changes made by spreading the old row carry its version and time, which must move on all the same.
    const kept = [model.table.roles.version, model.table.roles.updatedAt].filter((field) => field !== undefined)
    const moving = Object.fromEntries(kept.map(({ name }) => [name, undefined]))
    const fresh = isPlainObject(given) ? { ...given, ...moving } : given
    const expect = (affected: number): void => void (affected === 0 && stale(model))
    return (await changeRows(session, clauses, fresh, shownFields(model, clauses), expect)).rows[0] as Returned<Q>
  })
