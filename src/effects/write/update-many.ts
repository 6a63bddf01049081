import { type Clauses, clausesOf, narrowed } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import type { AnyQuery } from '../../algebra/types.js'
import type { Row } from '../../compile/result.js'
import { modelWritten } from '../../compile/write/target.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { type Effect, effect, type Session } from '../session.js'
import { assignmentsOf, upkeepOf } from './assignments.js'
import { identityOf, stale } from './in-hand.js'
import { Operation } from './operation.js'
import { listOf } from './options.js'
import { updateEach } from './store/each.js'
import { hasValues, type Names, pick, printer, sameKey } from './store/keys.js'
import type { Changes, KeyIn, RowIn } from './types.js'
import { prepareChanges } from './update.js'
import { manyRows } from './validate.js'

const without = (row: Row, names: Names): Row =>
  Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name)))

const changeEach = (outer: Session, query: Clauses, input: unknown): Promise<number> => {
  const model = modelWritten(query)
  const given = listOf(model, 'the rows of updateMany', input)
  const { version, updatedAt } = model.table.roles
  const isVersioned =
    version !== undefined && given.some((row) => isPlainObject(row) && row[version.name] !== undefined)
  const key = identityOf(query, 'updateMany').filter((name) => isVersioned || name !== version?.name)
  const kept = [...key, ...(updatedAt === undefined ? NONE : [updatedAt.name])]
  const operation = new Operation(outer, model, 'Update', manyRows(model))
  return operation.run(async (session) => {
    const [print, seen] = [printer(model, key, session.dialect), new Set<string>()]
    const keys = operation.validated(given, (validation, row, index) => {
      if (!isPlainObject(row)) return validation.changes(row, index)
      for (const name of key) if (!hasValues(row, [name])) validation.report(index, [name], 'is required')
      // With no hook to mend them, the other fields are checked now, so that one error lists every issue.
      validation.changes(operation.hooks.has('beforeValidate') ? pick(row, key) : row, index)
      return pick(row, key)
    })
    const rest = given.map((row) => without(row as Row, kept))
    const changes = await prepareChanges(session, operation, rest, (at) =>
      narrowed(query, sameKey(key, keys[at] as Row)),
    )
    const each = operation.validated(changes, (validation, row, index) => {
      const set = assignmentsOf(without(row as Row, kept))
      if (set.length === 0) validation.report(index, NONE, 'has no field to change')
      if (seen.size === seen.add(print(keys[index] as Row)).size)
        validation.report(index, NONE, 'repeats an earlier key')
      return { key: keys[index] as Row, set }
    })
    const { affected, rows } = await updateEach(
      session,
      query,
      key,
      each,
      upkeepOf(model, NONE),
      operation.returning(NONE),
    )
    if (isVersioned && affected < each.length) stale(model)
    await operation.finish(session, rows, NONE)
    return affected
  }, isVersioned)
}

/**
 * Gives each row of a query its own values, all or none, and counts the rows found. Each has its primary key and the
 * fields to change. If they have versions, any that has moved on makes it a `StaleRow`.
 */
export const updateMany = <Q extends AnyQuery>(
  query: Q,
  rows: ReadonlyArray<NoInfer<KeyIn<Q> & Changes<RowIn<Q>>>>,
): Effect<number> => effect((session) => changeEach(session, clausesOf(query), rows))
