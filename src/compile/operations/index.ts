import type { Apply } from '../../algebra/expr.js'
import { invalid, unsupported } from '../../model/failure.js'
import type { Lowered, Scope } from '../read/scope.js'
import { call } from '../sql.js'
import { scalarOperations, windowOperations } from './scalar.js'
import { structuredOperations } from './structured.js'

export const lowerOperation = (
  { operation, args, settings = [] }: Apply,
  scope: Scope,
  place?: 'in a window',
): Lowered & { readonly isCondition?: boolean | undefined } => {
  const { dialect } = scope.context
  const resolve =
    place === undefined ? (scalarOperations[operation] ?? structuredOperations[operation]) : windowOperations[operation]
  if (resolve === undefined) invalid(`${scope.name}: "${operation}" cannot be used ${place ?? 'outside Expr.over'}`)
  const { type, nullable, isCondition, standard, args: lowered } = resolve(args, scope, settings)
  const spelt = dialect.syntax.operations[operation]?.(lowered, { result: type.sql, settings, aggregate: call })
  return {
    sql: spelt ?? standard ?? unsupported(`the operation "${operation}"`, dialect),
    type,
    nullable: nullable ?? lowered.some((arg) => arg.nullable),
    isCondition,
  }
}
