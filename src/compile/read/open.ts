/** Opens a query: finds its model, applies the model's scopes, and gives its FROM and the names that it brings. */
import { checkFilter, outputScope } from './grouping.js'
import type { Clauses, Join } from '../../algebra/clauses.js'
import { both, type Expr, fieldRef, isNull } from '../../algebra/expr.js'
import { LIMITS } from '../../algebra/limits.js'
import { mergeNames, mergeOrder } from '../../algebra/merge.js'
import { beyondLimit, invalid, unsupported } from '../../model/failure.js'
import { isSameModel, type ModelDefinition } from '../../model/model.js'
import { tableSql } from '../dialect.js'
import { chained, type Sql, sql } from '../sql.js'
import { hasSubquery } from '../write/assignment-order.js'
import { lowerFilter } from './condition.js'
import { asDerived, needsOwnSelect } from './nesting.js'
import type { Context, Lowered, Scope } from './scope.js'
import { lowerSource } from './source.js'

/** A query while its statement is being put together. Joins and filters are added as they are found. */
export interface Opened {
  /** With the model's scopes applied. */
  readonly query: Clauses
  readonly scope: Scope
  /** The scope of the result's columns, of HAVING and of ORDER BY. */
  readonly output: Scope
  readonly table: Sql
  readonly joins: Array<Sql>
  /** Conditions beyond the query's own filter. */
  readonly filters: Array<Sql>
  /** The opened queries of its explicit joins, by name. */
  readonly joined: Map<string, Opened>
}

export interface Opening {
  readonly context: Context
  readonly outer?: Scope | undefined
  /** The model that the query has to be on, as in an include. */
  readonly model?: ModelDefinition | undefined
  readonly alias?: string | undefined
  /** How many queries are around it, when they are not all in `outer`. */
  readonly depth?: number | undefined
  /** Columns stand with no table's name, as in an UPDATE. */
  readonly bare?: boolean
  readonly sealed?: boolean
}

const modelFor = ({ models }: Clauses, expected: ModelDefinition | undefined): ModelDefinition | undefined => {
  const model = models[0] ?? expected
  const other = [...models, expected].find(
    (each) => each !== undefined && model !== undefined && !isSameModel(each, model),
  )
  if (other !== undefined) invalid(`A query on ${model?.name} cannot be used as one on ${other.name}`)
  return model
}

/** The query's own order comes before that of a scope which it did not ask for. */
export const withScope = (query: Clauses, scope: Clauses | undefined): Clauses =>
  scope === undefined
    ? query
    : {
        ...query,
        where: both(scope.where, query.where),
        order: query.grouped || query.distinct ? query.order : mergeOrder(query.order, scope.order),
        omit: mergeNames(scope.omit, query.omit),
      }

const withModelScopes = (query: Clauses, { table }: ModelDefinition): Clauses => {
  const scoped = withScope(query, query.unscoped ? undefined : table.defaultScope)
  const deletedAt = query.withDeleted ? undefined : table.roles.deletedAt
  return deletedAt === undefined ? scoped : { ...scoped, where: both(scoped.where, isNull(fieldRef(deletedAt.name))) }
}

const computedOf = (query: Clauses, name: string, taken: (name: string) => boolean): ReadonlyMap<string, Expr> => {
  const names = new Set<string>()
  for (const each of [...query.computed, ...query.joins]) {
    if (typeof each.name !== 'string' || each.name === '__proto__') invalid(`${name}: that is not a name for a field`)
    if (names.has(each.name) || taken(each.name)) invalid(`${name}: "${each.name}" has two meanings`)
    names.add(each.name)
  }
  return new Map(query.computed.map((each) => [each.name, each.expr]))
}

export const fromSql = ({ table, joins }: Opened): Sql => [table, joins]

export const whereOf = ({ query, scope, filters }: Opened): ReadonlyArray<Sql> => {
  const own = lowerFilter(query.where, scope)
  checkFilter(query.where, scope)
  return [...filters, ...own]
}

/** Joins `inner` to `outer`, with its filter in the ON so that a left join keeps the outer row. */
export const joinSql = (kind: Join['kind'], inner: Opened, on: ReadonlyArray<Sql>): Sql => {
  const own = whereOf(inner)
  const guard = inner.scope.context.dialect.syntax.outerJoinGuard
  const isGuarded = guard !== undefined && kind !== 'inner' && hasSubquery([inner.query.where, inner.query.computed])
  const conditions = chained([...on, ...(isGuarded ? [guard(chained(own, 'AND'))] : own)], 'AND')
  const source = inner.joins.length === 0 ? inner.table : sql`(${fromSql(inner)})`
  return sql` ${kind.toUpperCase()} JOIN ${source} ON ${conditions}`
}

const addJoin = (opened: Opened, { name, kind, query, on }: Join): void => {
  const { scope } = opened
  const inner = open(needsOwnSelect(query) ? asDerived(query) : query, {
    context: scope.context,
    outer: scope,
    alias: name,
  })
  opened.joins.push(joinSql(kind, inner, lowerFilter(on.where, inner.scope)))
  scope.joins.set(name, { scope: inner.scope, optional: kind === 'left' })
  opened.joined.set(name, inner)
}

const missingModel = ({ where }: Clauses): never =>
  invalid(
    where?._tag === 'Invalid'
      ? `Not a query: ${where.message}`
      : 'The query is a fragment with no model; merge it into Query.from(model)',
  )

export const open = (given: Clauses, opening: Opening): Opened => {
  const { context, outer } = opening
  const { dialect } = context
  const depth = opening.depth ?? (outer === undefined ? 0 : outer.depth + 1)
  if (depth > LIMITS.queryDepth) beyondLimit(`Queries are nested more than ${LIMITS.queryDepth} deep`)
  const model = modelFor(given, opening.model)
  const [source, second] = given.sources
  const name = model?.name ?? (source !== undefined && 'name' in source ? source.name : 'subquery')
  if (second !== undefined) invalid(`${name}: a query cannot read from two sources`)

  const { aliases } = context
  const chosen = (): string =>
    given.alias === undefined ? aliases.fresh(opening.alias ?? name) : aliases.exact(given.alias)
  const alias = opening.bare === true ? '' : dialect.quote(chosen())
  const derived =
    source === undefined
      ? undefined
      : lowerSource(source, {
          context,
          outer,
          depth: depth + 1,
          model,
          sealed: !dialect.syntax.correlatedDerivedTables,
        })
  const own = derived === undefined ? (model ?? missingModel(given)) : undefined
  const table = derived?.sql ?? (own === undefined ? '' : tableSql(own.table, dialect))
  const columns = derived?.outputs ?? own?.table.fields ?? []
  const fields = new Map<string, Lowered>()
  for (const [field, column] of columns) {
    const label = dialect.quote('label' in column ? column.label : column.column)
    const { type, nullable } = column
    fields.set(field, { sql: [alias === '' ? table : alias, '.', label], type, nullable, place: `${name}.${field}` })
  }
  const query = own === undefined ? given : withModelScopes(given, own)
  const taken = (each: string): boolean => fields.has(each) || query.includes.some((include) => include.name === each)
  const scope: Scope = {
    context,
    name,
    alias,
    model,
    fields,
    computed: computedOf(query, name, taken),
    lowered: new Map(),
    joins: new Map(),
    outer,
    depth,
    partition: [],
    sealed: opening.sealed === true,
  }
  const hint = query.lock === undefined ? '' : (dialect.syntax.lockHint?.(query.lock) ?? '')
  if (hint !== '' && derived !== undefined) unsupported('locking the rows of a subquery', dialect)
  const named = alias === '' ? table : sql`${table} AS ${alias}${hint}`
  const opened: Opened = {
    query,
    scope,
    output: outputScope(query, scope),
    table: named,
    joins: [],
    filters: [],
    joined: new Map(),
  }
  for (const join of query.joins) addJoin(opened, join)
  return opened
}
