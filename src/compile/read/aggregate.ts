/** Lowers aggregates and window functions. */
import type { Aggregate, Frame, Window } from '../../algebra/expr.js'
import { BIGINT, FLOAT, SAFE_INTEGER, UNTYPED, wideDecimal } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import { asFloat, checkNumeric } from './numeric.js'
import { lowerOperation } from '../operations/index.js'
import { clause, separated, type Sql, sql } from '../sql.js'
import { lower } from './expression.js'
import { lowerOrder } from './order.js'
import type { Lowered, Scope } from './scope.js'

const totalType = ({ sql: type }: ColumnType): ColumnType => {
  if (type.kind === 'integer') return SAFE_INTEGER
  if (type.kind === 'bigint') return BIGINT
  if (type.kind === 'decimal') return wideDecimal(type.scale) ?? UNTYPED
  return type.kind === 'float' ? FLOAT : UNTYPED
}

/** `over` is the window, or nothing for an aggregate over a group. */
export const lowerAggregate = ({ name, operand, distinct }: Aggregate, scope: Scope, over: Sql): Lowered => {
  const { syntax } = scope.context.dialect
  const wrap = over !== '' && (name === 'min' || name === 'max') ? syntax.windowedExtreme : undefined
  const aggregate = (callee: string, value: Sql): Sql =>
    sql`${callee}(${distinct ? 'DISTINCT ' : ''}${wrap?.(value) ?? value})${over}`
  const rows = over === '' ? (scope.beforeGrouping?.scope ?? scope) : scope
  const given = operand === undefined ? undefined : lower(operand, rows)
  const value = given !== undefined && name === 'avg' ? asFloat(given, scope) : given
  const args = value === undefined ? [] : [value]
  if (name === 'sum' && value !== undefined) checkNumeric(value)
  const own = value?.type ?? UNTYPED
  const type = { count: SAFE_INTEGER, sum: totalType(own), avg: FLOAT, min: own, max: own }[name]
  const spelt = syntax.operations[name]?.(args, { result: type.sql, settings: distinct ? ['distinct'] : [], aggregate })
  return { sql: spelt ?? aggregate(name.toUpperCase(), value?.sql ?? '*'), type, nullable: name !== 'count' }
}

const boundSql = (offset: number, scope: Scope): string => {
  if (offset === 0) return 'CURRENT ROW'
  if (!Number.isSafeInteger(offset) && Math.abs(offset) !== Infinity)
    invalid(`${scope.name}: a frame counts whole rows`)
  return `${Number.isFinite(offset) ? Math.abs(offset) : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`
}

const frameSql = (frame: Frame | undefined, scope: Scope): Sql =>
  frame === undefined ? '' : ` ROWS BETWEEN ${boundSql(frame.start, scope)} AND ${boundSql(frame.end, scope)}`

export const windowSql = (partition: ReadonlyArray<Sql>, order: ReadonlyArray<Sql>, frame: Sql = ''): Sql =>
  sql` OVER (${partition.length === 0 ? '' : ['PARTITION BY ', separated(partition)]}${clause('ORDER BY', order)}${frame})`

export const orderOrAny = (order: ReadonlyArray<Sql>, { context }: Scope): ReadonlyArray<Sql> => {
  const { anyOrder } = context.dialect.syntax
  return order.length === 0 && anyOrder !== undefined ? [anyOrder] : order
}

export const rankSql = (rank: Sql, { context }: Scope): Sql => context.dialect.syntax.signedRank?.(rank) ?? rank

/** A frame that leaves out the current row is empty in a partition of one row. Only a count is then not NULL. */
const emptyWhenAlone = (value: Lowered, keys: ReadonlyArray<Sql>, frame: Frame | undefined, scope: Scope): Lowered => {
  const skipsOwnRow = frame !== undefined && (frame.start > 0 || frame.end < 0)
  if (!skipsOwnRow || scope.context.dialect.syntax.loneRowIgnoresFrame !== true) return value
  const otherwise = value.nullable ? '' : ' ELSE 0'
  return { ...value, sql: sql`CASE WHEN COUNT(*)${windowSql(keys, [])} > 1 THEN ${value.sql}${otherwise} END` }
}

export const lowerWindow = ({ operand, partition, order, frame }: Window, scope: Scope): Lowered => {
  if (operand._tag === 'Invalid') return lower(operand, scope)
  const keys = [...scope.partition, ...partition.map((key) => lower(key, scope).sql)]
  const ordered = lowerOrder(order, scope)
  const needsOrder = operand._tag !== 'Aggregate' || frame !== undefined
  const over = windowSql(keys, needsOrder ? orderOrAny(ordered, scope) : ordered, frameSql(frame, scope))
  if (operand._tag === 'Aggregate' && operand.distinct) invalid(`${scope.name}: a window cannot count distinct values`)
  if (operand._tag !== 'Aggregate' && frame !== undefined)
    invalid(`${scope.name}: only an aggregate takes a window's rows`)
  if (operand._tag === 'Aggregate') return emptyWhenAlone(lowerAggregate(operand, scope, over), keys, frame, scope)
  if (operand._tag !== 'Apply') invalid(`${scope.name}: a window needs an aggregate or a window function`)
  const value = lowerOperation(operand, scope, 'in a window')
  const isRank = operand.args.length === 0
  return { ...value, sql: isRank ? rankSql([value.sql, over], scope) : [value.sql, over] }
}
