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

export const workarounds: Partial<Syntax> = {
  comparable,
  signedRank: (rank) => sql`CAST(${rank} AS SIGNED)`,
  loneRowIgnoresFrame: true,
  // A semi-join that is materialized can lose its own WHERE, as it does on the inner side of an outer join.
  subqueryHint: '/*+ NO_SEMIJOIN(MATERIALIZATION) */',
}
