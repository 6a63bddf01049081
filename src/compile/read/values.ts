/** Turns bound values into parameters. */
import type { Bound } from '../../algebra/expr.js'
import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import type { Dialect } from '../dialect.js'
import { parameter, type Sql, type Values } from '../sql.js'
import type { BoundList } from '../syntax.js'
import { type Convert, operandEncoder, wireOf } from '../wire.js'
import { isUntyped, type Lowered } from './scope.js'

/** A `Value` that reaches the planner belongs to the schema, so it is the same in every run. */
export const readerOf = (bound: Bound): ((values: Values) => unknown) => {
  if (bound._tag === 'Value') return () => bound.value
  const { index } = bound
  return (values) => values[index]
}

export const bindWith = (
  read: (values: Values) => unknown,
  encode: Convert,
  type: ColumnType,
  dialect: Dialect,
): Sql => {
  const placeholder = parameter((values) => encode(read(values)))
  return wireOf(type, dialect).bind?.(placeholder) ?? placeholder
}

/** A value takes the type of `beside`, when that has one. */
export const lowerValue = (bound: Bound, dialect: Dialect, owner: string, beside?: Lowered): Lowered => {
  const hint = beside === undefined || isUntyped(beside) ? undefined : beside
  const type = hint?.type ?? bound.type ?? UNTYPED
  const encode = operandEncoder(type, dialect, hint?.place ?? `an expression of ${owner}`)
  const sql = bindWith(readerOf(bound), encode, type, dialect)
  const standsAlone = beside === undefined && type !== UNTYPED
  return { sql: standsAlone ? dialect.syntax.typed(sql, type.sql) : sql, type, nullable: bound.type === UNTYPED }
}

export const listOf = (
  read: (values: Values) => unknown,
  encode: Convert,
  type: ColumnType,
  dialect: Dialect,
): BoundList => {
  const members = read as (values: Values) => ReadonlyArray<unknown>
  const wire = wireOf(type, dialect)
  const { bind, identity } = wire
  return {
    type: type.sql,
    wire: identity === undefined ? wire : { ...wire, bind: (member) => identity(bind?.(member) ?? member) },
    length: (values) => members(values).length,
    read: (values) => members(values).map((member) => encode(member)),
  }
}
