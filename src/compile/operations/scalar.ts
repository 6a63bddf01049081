/** Operations on numbers, text and other single values. */
import { FLOAT, INTEGER, SAFE_INTEGER, TEXT } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import { isBound } from '../../algebra/expr.js'
import { lower, lowerAlternatives, lowerOperand } from '../read/expression.js'
import { asFloat, castTo, commonNumber, describe, scaleOf } from '../read/numeric.js'
import type { Lowered, Scope } from '../read/scope.js'
import { call, separated, type Sql, sql } from '../sql.js'
import type { Operation, Operations } from './operation.js'

const sqlOf = (args: ReadonlyArray<Lowered>): ReadonlyArray<Sql> => args.map((arg) => arg.sql)

/** Whole numbers are worked on in 64 bits, whatever their columns hold. */
const widened = (args: ReadonlyArray<Lowered>, scope: Scope): ReadonlyArray<Lowered> => {
  const isNarrow = ({ type }: Lowered): boolean => type.sql.kind === 'integer' && type.sql.bits < 53
  return args.every(isNarrow) ? args.map((arg) => castTo(arg, SAFE_INTEGER, scope)) : args
}

const exact =
  (spell: (args: ReadonlyArray<Sql>) => Sql, scale: (scales: ReadonlyArray<number>) => number): Operation =>
  (exprs, scope) => {
    const args = widened(
      exprs.map((expr) => lowerOperand(expr, scope)),
      scope,
    )
    return { args, type: commonNumber(args, scale(args.map(scaleOf)), scope), standard: spell(sqlOf(args)) }
  }

const infix = (operator: string) => (args: ReadonlyArray<Sql>) => sql`(${separated(args, ` ${operator} `)})`
const finest = (scales: ReadonlyArray<number>): number => Math.max(...scales)
const byNonZero =
  (operator: string) =>
  ([left = '', right = '']: ReadonlyArray<Sql>): Sql =>
    sql`(${left} ${operator} NULLIF(${right}, 0))`

const checkText = (value: Lowered): Lowered =>
  ['text', 'citext', 'native'].includes(value.type.sql.kind)
    ? value
    : invalid(`${describe(value)} is not text; cast it first`)

const ofText =
  (spell: (args: ReadonlyArray<Sql>) => Sql, type = TEXT): Operation =>
  (exprs, scope) => {
    const args = exprs.map((expr) => checkText(lowerOperand(expr, scope)))
    return { args, type, standard: spell(sqlOf(args)) }
  }

const named = (name: string) => (args: ReadonlyArray<Sql>) => call(name, ...args)

const ranking =
  (name: string): Operation =>
  () => ({ args: [], type: SAFE_INTEGER, standard: call(name) })

const neighbour =
  (name: string): Operation =>
  (exprs, scope, [distance = 1]) => {
    const args = exprs.map((expr) => lower(expr, scope))
    return {
      args,
      type: args[0]?.type ?? TEXT,
      nullable: true,
      standard: call(name, ...sqlOf(args), String(Number(distance))),
    }
  }

/** The operations that have a meaning only inside a window. */
export const windowOperations: Operations = {
  rowNumber: ranking('ROW_NUMBER'),
  rank: ranking('RANK'),
  denseRank: ranking('DENSE_RANK'),
  lag: neighbour('LAG'),
  lead: neighbour('LEAD'),
}

export const scalarOperations: Operations = {
  add: exact(infix('+'), finest),
  subtract: exact(infix('-'), finest),
  multiply: exact(infix('*'), (scales) => scales.reduce((a, b) => a + b)),
  abs: exact(named('ABS'), finest),
  divide: (exprs, scope) => {
    const args = exprs.map((expr) => asFloat(lowerOperand(expr, scope), scope))
    return { args, type: FLOAT, nullable: true, standard: byNonZero('/')(sqlOf(args)) }
  },
  remainder: (exprs, scope, settings) => {
    const resolved = exact(byNonZero('%'), finest)(exprs, scope, settings)
    const fractional = resolved.args.find(({ type }) => type.sql.kind === 'float' || type.sql.kind === 'decimal')
    return fractional === undefined
      ? { ...resolved, nullable: true }
      : invalid(`${describe(fractional)} is not a whole number`)
  },
  lower: ofText(named('LOWER')),
  upper: ofText(named('UPPER')),
  trim: ofText(named('TRIM')),
  length: ofText(named('CHAR_LENGTH'), SAFE_INTEGER),
  concat: ofText(infix('||')),
  replace: ofText(named('REPLACE')),
  substring: (exprs, scope) => {
    const args = exprs.map((expr, index) =>
      index === 0
        ? checkText(lowerOperand(expr, scope))
        : lower(isBound(expr) ? { ...expr, type: INTEGER } : expr, scope),
    )
    return { args, type: TEXT, standard: call('SUBSTRING', ...sqlOf(args)) }
  },
  coalesce: (exprs, scope) => {
    const { parts, type } = lowerAlternatives(exprs, scope)
    return {
      args: parts,
      type,
      nullable: parts.every((part) => part.nullable),
      standard: call('COALESCE', ...sqlOf(parts)),
    }
  },
}
