import type { Clauses } from '../../algebra/clauses.js'
import { arraySql, literalSql } from '../commands.js'
import type { Dialect } from '../dialect.js'
import { PlanCache } from '../plan-cache.js'
import { planRead } from './plan.js'

/** A read as one text with its values written in, for a caller that will make it part of SQL of its own. */
export const standaloneSql = (query: Clauses, dialect: Dialect): string => {
  // No name can hold a NUL, so it marks the places of the values.
  const { plan, values } = new PlanCache({ ...dialect, placeholder: (position) => `\0${position}\0` }).get(
    planRead,
    query,
  )
  const { sql, parameters } = plan.statement(values)
  const literalAt = (position: string): string => {
    const value = parameters[Number(position) - 1]
    return Array.isArray(value) ? arraySql(value, dialect) : literalSql(value, dialect)
  }
  return sql
    .split('\0')
    .map((part, index) => (index % 2 === 0 ? part : literalAt(part)))
    .join('')
}
