/**
 * The two commonest writes: the insert of one row and the update of one by its key, with no hook around them. A model
 * keeps the latest plan of each, so a write that gives the same fields builds no tree and seeks no plan.
 */
import { type Clauses, isOnlyFiltered } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import { isComputed } from '../../algebra/term.js'
import { NOTHING_AWAITED } from '../../compile/read/assemble.js'
import type { RawResult, Row } from '../../compile/result.js'
import { planWrite, type WritePlan } from '../../compile/write/plan.js'
import type { ModelDefinition } from '../../model/model.js'
import { keyIn } from '../read/key.js'
import type { Session } from '../session.js'
import { andThen, type Soon } from '../soon.js'
import { assignmentsFor, resolved } from './assignments.js'
import { shownByDefault } from './returning.js'
import { copyCells, fieldsOf, insertOf } from './store/batch.js'
import { updateRows } from './store/change.js'
import { insertRows } from './store/insert.js'
import type { Names } from './store/keys.js'
import { oneRow, Validation } from './validate.js'

interface Kept {
  readonly fields: Names
  readonly plan: WritePlan
}

interface Latest {
  insert: Kept | undefined
  update: (Kept & { readonly upkeep: ReadonlyArray<unknown> }) | undefined
}

const nothingYet = (): Latest => ({ insert: undefined, update: undefined })

/** The cells of a row that gives a plain value for just these fields, after `start` empty places. */
const valuesOf = (row: Row, fields: Names, start: number): Array<unknown> | undefined => {
  const cells = new Array<unknown>(start + fields.length)
  return copyCells(row, fields, cells, start) && !cells.some(isComputed) ? cells : undefined
}

const sendInsert = (session: Session, plan: WritePlan, values: ReadonlyArray<unknown>): Soon<Row | undefined> =>
  session.write(plan.statement(values), true, (result) => plan.reader(result, NOTHING_AWAITED)[0])

const insertAnew = (session: Session, model: ModelDefinition, row: Row, latest: Latest): Soon<Row | undefined> => {
  const returning = shownByDefault(session, model)
  if (!session.dialect.write.returning.Insert || Object.values(row).some(isComputed))
    return andThen(insertRows(session, model, [row], { returning }), (stored) => stored[0])
  const fields = fieldsOf(row)
  const batch = { model, fields, rows: [row], conflict: undefined, recurs: true }
  const { plan, values } = session.plans.get(planWrite, insertOf(batch, returning))
  latest.insert = { fields, plan }
  return sendInsert(session, plan, values)
}

export const insertOne = (session: Session, model: ModelDefinition, given: unknown): Soon<Row | undefined> => {
  const validation = new Validation(model, session, oneRow(model))
  const row = validation.completed(given, 0)
  validation.finish()
  const latest = session.plans.about(model, nothingYet)
  const kept = latest.insert
  const cells = kept && valuesOf(row, kept.fields, 0)
  return kept && cells ? sendInsert(session, kept.plan, [cells]) : insertAnew(session, model, row, latest)
}

/** The key that a query asks for, if it says nothing else. A default scope could need more than one statement. */
export const loneKeyOf = (query: Clauses, { table }: ModelDefinition): unknown => {
  const field = table.primaryKey.length === 1 && table.defaultScope === undefined ? table.primaryKey[0] : undefined
  return field && query.where && query.models.length === 1 && isOnlyFiltered(query)
    ? keyIn(query.where, field)
    : undefined
}

const countOf = ({ affected }: Pick<RawResult, 'affected'>): number => affected

const updateAnew = (
  session: Session,
  model: ModelDefinition,
  query: Clauses,
  changes: Row,
  latest: Latest,
): Soon<number> => {
  const set = assignmentsFor(model, changes)
  if (Object.values(changes).some(isComputed)) return andThen(updateRows(session, query, set), countOf)
  const fields = fieldsOf(changes)
  const { plan, values } = session.plans.get(planWrite, { _tag: 'Update', query, set, returning: NONE })
  latest.update = { fields, plan, upkeep: values.slice(1 + fields.length) }
  return session.write(plan.statement(values), true, countOf)
}

/** Its values are the key, those of the changes, and those of the upkeep, among which a date is the present time. */
export const updateOne = (
  session: Session,
  model: ModelDefinition,
  query: Clauses,
  key: unknown,
  given: unknown,
): Soon<number> => {
  const validation = new Validation(model, session, oneRow(model))
  const changes = validation.changes(resolved(given), 0)
  validation.finish()
  const latest = session.plans.about(model, nothingYet)
  const kept = latest.update
  const values = kept && valuesOf(changes, kept.fields, 1)
  if (!kept || !values) return updateAnew(session, model, query, changes, latest)
  values[0] = key
  for (const value of kept.upkeep) values.push(value instanceof Date ? new Date() : value)
  return session.write(kept.plan.statement(values), true, countOf)
}
