/** Where MySQL, and not MariaDB, would give a wrong answer to the standard spelling. */
import { scaleOf } from '../../compile/read/numeric.js'
import { separated, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'

/** A hash join clamps a number to the digits that the finer type has room for, so that 32767 would equal 999.999. */
const comparable: NonNullable<Syntax['comparable']> = (values) => {
  const finest = Math.max(...values.map(scaleOf))
  if (finest === 0 || !values.every(({ type }) => ['integer', 'bigint', 'decimal'].includes(type.sql.kind))) {
    return undefined
  }
  return values.map((value) =>
    scaleOf(value) < finest ? sql`CAST(${value.sql} AS DECIMAL(65, ${String(finest)}))` : value.sql,
  )
}

export const compare: Spelling = (args, { settings: [operator] }) => {
  const forms = operator === '=' ? comparable(args) : undefined
  return forms && separated(forms, ' = ')
}

/** A subquery that is NULL for all rows would count as one distinct value. */
export const count: Spelling = ([value], { aggregate, settings }) =>
  value?.nullable === true && settings.includes('distinct')
    ? sql`LEAST(${aggregate('COUNT', value.sql)}, COUNT(${value.sql}))`
    : undefined

export const workarounds: Partial<Syntax> = {
  comparable,
  signedRank: (rank) => sql`CAST(${rank} AS SIGNED)`,
  loneRowIgnoresFrame: true,
  windowedExtreme: (value) => sql`COALESCE(${value})`,
  outerJoinGuard: (conditions) => sql`IF(${conditions}, TRUE, FALSE)`,
  // A semi-join that is materialized can lose its own WHERE, as it does on the inner side of an outer join.
  subqueryHint: '/*+ NO_SEMIJOIN(MATERIALIZATION) */',
}
