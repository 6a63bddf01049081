/** Lowers derived tables, set operations and CTEs. CTEs are hoisted to the top of their statement. */
import type { Clauses, Cte, SetOperation, Source } from '../../algebra/clauses.js'
import { isPaged } from '../../algebra/clauses.js'
import { isSameTree } from '../../algebra/equality.js'
import { invalid, unsupported } from '../../model/failure.js'
import { separated, type Sql, sql } from '../sql.js'
import { checkComparable } from './condition.js'
import { isNumeric } from '../../model/sql-type.js'
import { scaleOf } from './numeric.js'
import { open, type Opening } from './open.js'
import type { Context, Lowered, Outputs } from './scope.js'
import { type Table, tableOf } from './select.js'

const lowerTable = (query: Clauses, opening: Opening, like?: Outputs, wrap?: (column: Lowered) => Sql): Table => {
  const opened = open(query, {
    ...opening,
    model: query.models.length + query.sources.length > 0 ? undefined : opening.model,
  })
  if (query.includes.length > 0) invalid(`${opened.scope.name}: a subquery cannot include; include outside it`)
  return tableOf(opened, like === undefined ? undefined : [...like.keys()], wrap)
}

/** A member of a set operation can have no order or limit of its own unless it is wrapped. */
const memberSql = (query: Clauses, table: Table, { aliases, dialect }: Context): Sql =>
  isPaged(query) ? sql`SELECT * FROM (${table.sql}) AS ${dialect.quote(aliases.fresh('member'))}` : table.sql

const combined = (left: Outputs, right: Outputs): Outputs =>
  new Map(
    [...left].map(([place, column]) => {
      const other = right.get(place) ?? column
      const [a, b] = [
        { ...column, sql: '', place },
        { ...other, sql: '', place },
      ]
      checkComparable(a, b)
      if (
        [a, b].every(({ type }) => isNumeric(type.sql)) &&
        (a.type.sql.kind !== b.type.sql.kind || scaleOf(a) !== scaleOf(b))
      ) {
        invalid(`Combined queries have different types of number in "${place}"; cast one to the type of the other`)
      }
      return [place, { ...column, nullable: column.nullable || other.nullable }]
    }),
  )

const lowerSetOperation = ({ operator, left, right }: SetOperation, opening: Opening): Table => {
  const first = lowerTable(left, opening)
  const second = lowerTable(right, opening, first.outputs)
  const members = [memberSql(left, first, opening.context), memberSql(right, second, opening.context)]
  return { sql: separated(members, ` ${operator.toUpperCase()} `), outputs: combined(first.outputs, second.outputs) }
}

const hoist = (cte: Cte, { context, depth, model }: Opening): Outputs => {
  const { name, query, step } = cte
  const known = context.hoisted.get(name)
  if (known !== undefined) return isSameTree(known.node, cte) ? known.outputs : invalid(`"${name}" has two meanings`)
  const wrap = step === undefined ? undefined : context.dialect.syntax.recursiveColumn
  if (wrap !== undefined && cte.distinct) unsupported('a recursion that skips repeated rows', context.dialect)
  const base = lowerTable(query, { context, depth, model }, undefined, wrap)
  // The step may give NULL in any column, and is planned before that is known.
  const loose: Outputs = new Map([...base.outputs].map(([field, column]) => [field, { ...column, nullable: true }]))
  context.hoisted.set(name, { node: cte, outputs: step === undefined ? base.outputs : loose })
  const further = step === undefined ? undefined : lowerTable(step, { context, depth, model }, base.outputs, wrap)
  const body =
    further === undefined
      ? base.sql
      : sql`${memberSql(query, base, context)} ${cte.distinct ? 'UNION' : 'UNION ALL'} ${further.sql}`
  context.ctes.push({ name, recursive: further !== undefined, body })
  return further === undefined ? base.outputs : combined(base.outputs, further.outputs)
}

export const lowerSource = (source: Source, opening: Opening): Table => {
  const { context } = opening
  switch (source._tag) {
    case 'Derived':
    case 'SetOperation': {
      const table = source._tag === 'Derived' ? lowerTable(source.query, opening) : lowerSetOperation(source, opening)
      return { sql: sql`(${table.sql})`, outputs: table.outputs }
    }
    case 'Cte':
      return { sql: context.dialect.quote(source.name), outputs: hoist(source, opening) }
    case 'CteSelf':
      return {
        sql: context.dialect.quote(source.name),
        outputs: context.hoisted.get(source.name)?.outputs ?? invalid(`"${source.name}" is read outside its recursion`),
      }
  }
}

/** A statement with the CTEs that its parts hoisted. */
export const withCtes = (statement: Sql, { ctes, dialect }: Context): Sql => {
  if (ctes.length === 0) return statement
  const isRecursive = ctes.some(({ recursive }) => recursive)
  const queries = separated(ctes.map(({ name, body }) => sql`${dialect.quote(name)} AS (${body})`))
  const clause = sql`${isRecursive ? dialect.syntax.recursiveKeyword : 'WITH'} ${queries} `
  return dialect.syntax.withCtes?.(clause, statement, isRecursive) ?? [clause, statement]
}
