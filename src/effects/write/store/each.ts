/** Updates many rows, each with values of its own, a group of rows to a statement. */
import { type Clauses, named, type NamedExpr, narrowed } from '../../../algebra/clauses.js'
import { fieldRef, NONE, type When } from '../../../algebra/expr.js'
import { split } from '../../../algebra/shape.js'
import type { Dialect } from '../../../compile/dialect.js'
import type { Row } from '../../../compile/result.js'
import { modelWritten } from '../../../compile/write/target.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { Session } from '../../session.js'
import { bytesOf, mostBytes } from './batch.js'
import { type Changed, updateRows } from './change.js'
import { anyKey, type Names, printer, sameKey } from './keys.js'

export interface RowChange {
  /** Has the fields of the key. */
  readonly key: Row
  readonly set: ReadonlyArray<NamedExpr>
}

/** Each row tries every branch of a CASE before its own, so a statement's time is the square of its rows. */
const MOST_ROWS = 100

/** A key that comes again starts a new group, so that changes take effect in their order. */
const groupsOf = (
  model: ModelDefinition,
  query: Clauses,
  key: Names,
  changes: ReadonlyArray<RowChange>,
  dialect: Dialect,
): ReadonlyArray<ReadonlyArray<RowChange>> => {
  const room = dialect.limits.parameters / 2 - split(query).values.length
  const print = printer(model, key, dialect)
  const groups: Array<Array<RowChange>> = []
  let used = { parameters: 0, bytes: 0, keys: new Set<string>() }
  for (const change of changes) {
    let [parameters, bytes] = [key.length, 0]
    for (const { name, expr } of change.set) {
      const { values } = split(expr)
      parameters += key.length + values.length
      for (const value of values) bytes += bytesOf(value, model.field(name))
    }
    const [last, text] = [groups.at(-1), print(change.key)]
    const fits = used.parameters + parameters <= room && used.bytes + bytes <= mostBytes(dialect)
    if (last !== undefined && last.length < MOST_ROWS && fits && !used.keys.has(text)) last.push(change)
    else {
      groups.push([change])
      used = { parameters: 0, bytes: 0, keys: new Set() }
    }
    used = { parameters: used.parameters + parameters, bytes: used.bytes + bytes, keys: used.keys.add(text) }
  }
  return groups
}

const byCases = (key: Names, group: ReadonlyArray<RowChange>): ReadonlyArray<NamedExpr> => {
  const branches = new Map<string, Array<When>>()
  for (const change of group) {
    const condition = sameKey(key, change.key)
    for (const { name, expr } of change.set) {
      if (!branches.has(name)) branches.set(name, [])
      branches.get(name)?.push({ _tag: 'When', condition, result: expr })
    }
  }
  return [...branches].map(([name, each]) => named(name, { _tag: 'Case', branches: each, otherwise: fieldRef(name) }))
}

/** Changes the row of `query` that has each key, and counts those that it found. `shared` is assigned to them all. */
export const updateEach = async (
  session: Session,
  query: Clauses,
  key: Names,
  changes: ReadonlyArray<RowChange>,
  shared: ReadonlyArray<NamedExpr> = NONE,
  returning: Names = NONE,
): Promise<Changed> => {
  const groups = groupsOf(modelWritten(query), query, key, changes, session.dialect)
  const updateAll = async (inside: Session): Promise<Changed> => {
    const parts: Array<Changed> = []
    for (const group of groups) {
      const keys = group.map((change) => change.key)
      const set = group.length === 1 ? (group[0]?.set ?? NONE) : byCases(key, group)
      parts.push(await updateRows(inside, narrowed(query, anyKey(key, keys)), [...set, ...shared], returning))
    }
    return {
      affected: parts.reduce((total, part) => total + part.affected, 0),
      rows: parts.flatMap((part) => part.rows),
    }
  }
  return groups.length > 1 ? session.atomically(updateAll) : updateAll(session)
}
