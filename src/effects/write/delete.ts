import { type Clauses, clausesOf, named, narrowed } from '../../algebra/clauses.js'
import { fieldRef, isNull, NONE, not, operandOf } from '../../algebra/expr.js'
import type { AnyQuery } from '../../algebra/types.js'
import type { TruncateOptions } from '../../compile/write/syntax.js'
import { checkTarget, modelWritten } from '../../compile/write/target.js'
import { invalid } from '../../model/failure.js'
import { type ModelDefinition, modelOf } from '../../model/model.js'
import type { AnyModel } from '../../model/schema-types.js'
import type { Field } from '../../model/table.js'
import { type Effect, effect, type Session } from '../session.js'
import { upkeepOf } from './assignments.js'
import { heldRow, stale } from './in-hand.js'
import { Operation } from './operation.js'
import { checkOptions } from './options.js'
import { allFields, shownFields } from './returning.js'
import { lockRows } from './store/change.js'
import { type Changed, deleteRows, truncateTable, updateRows } from './store/index.js'
import { anyKey, keyChunks, type Names, namesOf, type Rows, wholeTable } from './store/keys.js'
import type { InHand, Returned } from './types.js'
import { oneRow } from './validate.js'

type Write = (session: Session, query: Clauses, returning: Names) => Promise<Changed>

/** Writes just the rows that the hooks were shown, whatever has come to match the query since. */
const afterHooks = async (session: Session, operation: Operation, query: Clauses): Promise<ReadonlyArray<Clauses>> => {
  const { model, hooks, before } = operation
  if (!hooks.has(before)) return [query]
  const rows = await lockRows(session, model, query, allFields(model))
  await hooks.notify(session, before, rows)
  const key = namesOf(model.table.primaryKey)
  return key.length === 0
    ? [query]
    : keyChunks(key, rows).map((chunk) => narrowed(wholeTable(model), anyKey(key, chunk)))
}

const withHooks = (
  operation: Operation,
  query: Clauses,
  write: Write,
  shown: Names,
  expect?: (affected: number) => void,
): Promise<Changed> =>
  operation.run(async (session) => {
    const parts: Array<Changed> = []
    for (const part of await afterHooks(session, operation, query)) {
      parts.push(await write(session, part, operation.returning(shown)))
    }
    const affected = parts.reduce((total, part) => total + part.affected, 0)
    expect?.(affected)
    const rows = parts.flatMap((part) => part.rows)
    return { affected, rows: (await operation.finish(session, rows, shown)) as Rows }
  })

const marking = (model: ModelDefinition, { name }: Field, deleted: boolean): Write => {
  const now = new Date()
  const set = [named(name, operandOf(deleted ? now : null)), ...upkeepOf(model, NONE, now)]
  return async (session, query, returning) => updateRows(session, query, set, returning)
}

/** Deletes rows with their hooks, softly where the model has `deletedAt`. */
export const destroyRows = (
  session: Session,
  query: Clauses,
  permanent = false,
  shown: Names = NONE,
  expect?: (affected: number) => void,
): Promise<Changed> => {
  const model = checkTarget(query, 'delete')
  const { deletedAt } = model.table.roles
  const operation = new Operation(session, model, 'Delete', oneRow(model))
  return deletedAt === undefined || permanent
    ? withHooks(operation, query, deleteRows, shown, expect)
    : withHooks(operation, { ...query, withDeleted: false }, marking(model, deletedAt, true), shown, expect)
}

export const restoreRows = (session: Session, query: Clauses, shown: Names = NONE): Promise<Changed> => {
  const model = checkTarget(query, 'restore')
  const deletedAt =
    model.table.roles.deletedAt ?? invalid(`${model.name} has no deletedAt column, so nothing to restore`)
  const deleted = narrowed({ ...query, withDeleted: true }, not(isNull(fieldRef(deletedAt.name))))
  return withHooks(
    new Operation(session, model, 'Restore', oneRow(model)),
    deleted,
    marking(model, deletedAt, false),
    shown,
  )
}

/** How rows are deleted. */
export interface DeleteOptions {
  /** Removes the rows even though the model has `deletedAt`. */
  readonly permanent?: boolean
}

/** Deletes the rows of a query, and counts them. With no filter it is refused, unless the query has `allRows`. */
function remove(query: AnyQuery, options?: DeleteOptions & { readonly returning?: false }): Effect<number>
/** Deletes the rows of a query, and gives them back in no particular order. */
function remove<Q extends AnyQuery>(
  query: Q,
  options: DeleteOptions & { readonly returning: true },
): Effect<ReadonlyArray<Returned<Q>>>
function remove(query: unknown, options: DeleteOptions & { readonly returning?: boolean } = {}): Effect<unknown> {
  return effect(async (session) => {
    const clauses = clausesOf(query)
    const model = modelWritten(clauses)
    checkOptions(model, 'delete', options, ['permanent', 'returning'])
    return options.returning === true
      ? (await destroyRows(session, clauses, options.permanent, shownFields(model, clauses))).rows
      : (await destroyRows(session, clauses, options.permanent)).affected
  })
}

export { remove as delete }

/** Deletes a row that was read earlier. It is a `StaleRow` if the row is gone, or its version has moved on. */
export const deleteRow = <Q extends AnyQuery>(
  query: Q,
  row: NoInfer<InHand<Q>>,
  options: DeleteOptions = {},
): Effect<void> =>
  effect(async (session) => {
    const clauses = heldRow(clausesOf(query), row, 'deleteRow')
    const model = modelWritten(clauses)
    checkOptions(model, 'deleteRow', options, ['permanent'])
    await destroyRows(session, clauses, options.permanent, NONE, (affected) => void (affected === 0 && stale(model)))
  })

/** Brings back the soft-deleted rows of a query, and counts them. */
export function restore(query: AnyQuery, options?: { readonly returning?: false }): Effect<number>
/** Brings back the soft-deleted rows of a query, and gives them in no particular order. */
export function restore<Q extends AnyQuery>(
  query: Q,
  options: { readonly returning: true },
): Effect<ReadonlyArray<Returned<Q>>>
export function restore(query: unknown, options: { readonly returning?: boolean } = {}): Effect<unknown> {
  return effect(async (session) => {
    const clauses = clausesOf(query)
    const model = modelWritten(clauses)
    checkOptions(model, 'restore', options, ['returning'])
    return options.returning === true
      ? (await restoreRows(session, clauses, shownFields(model, clauses))).rows
      : (await restoreRows(session, clauses)).affected
  })
}

/** Removes every row of a model's table for good, whatever its scopes hide. No hook runs. */
export const truncate = (model: AnyModel, options: TruncateOptions = {}): Effect<void> =>
  effect((session) => {
    const target = modelOf(model)
    checkOptions(target, 'truncate', options, ['cascade', 'restartIdentity'])
    return truncateTable(session, target.table, options)
  })
