/** Builds the statement of a `findAll`. */
import { type Clauses, type Lock, named } from '../../algebra/clauses.js'
import { both, valueOf } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { Literal } from '../expressions.js'
import type { Options } from '../model/internal.js'
import { selectedExpr } from './attributes.js'
import { about, fieldIn, type PlacedContext } from './context.js'
import { contextAt, type Finder, rowsOf } from './finder.js'
import { type Joined, joinsOf, whereOf } from './joins.js'
import { type Layout, type Projection, projectionOf } from './layout.js'
import { listOf } from './merge-options.js'
import { byAlias, groupOf, orderOf } from './order.js'
import { isInPageGroup, joinToKeys, pageOf, type Paging, parentsOf } from './parents.js'
import { attributeNamed } from './references.js'
import { isToMany, type Table } from './tables.js'
import { type Aliases, whereToExpr } from './where.js'

export interface Select {
  readonly query: Clauses
  /** Absent when each row already holds just the values of one instance. */
  readonly layout: Layout | undefined
}

type Computed = Projection['computed']

const wholeNumber = (options: Options, name: string): number | undefined => {
  const given: unknown = options[name]
  if (given === undefined || given === null) return undefined
  const number = typeof given === 'object' || typeof given === 'boolean' || given === '' ? NaN : Number(given)
  if (Number.isSafeInteger(number) && number >= 0) return number
  throw new Error(`The ${name} option must be a whole number of 0 or more`)
}

export const pagingOf = (options: Options): Paging => ({
  limit: wholeNumber(options, 'limit'),
  offset: wholeNumber(options, 'offset') || undefined,
})

const STRENGTHS: ReadonlyArray<string> = ['update', 'no key update', 'share', 'key share']

const lockOf = ({ options, tables }: Finder): Lock | undefined => {
  const { lock, skipLocked } = options
  if (!lock) return undefined
  const { level = 'update', of }: Options = isPlainObject(lock) ? lock : lock === true ? {} : { level: lock }
  const strength = String(level).toLowerCase()
  if (!STRENGTHS.includes(strength)) throw new Error(`Unknown lock level: ${level}`)
  const isPostgres = tables[0]?.model.sequelize.getDialect() === 'postgres'
  const locked = of && isPostgres ? [tables.find(({ model }) => model.name === of.name)?.alias ?? of.name] : []
  return {
    _tag: 'Lock',
    strength: strength as Lock['strength'],
    wait: skipLocked ? 'skip locked' : undefined,
    of: locked,
  }
}

/** Puts a computed value's own expression in place of its alias, for a clause that cannot see the select list. */
const inlined =
  (computed: Computed, context: PlacedContext): Aliases =>
  (name) => {
    const [selected, table] = computed.get(name) ?? []
    return selected && table && selectedExpr(selected, about(table, context))
  }

/** The GROUP BY and the HAVING. */
export const groupingOf = ({ options }: Finder, computed: Computed, context: PlacedContext): Partial<Clauses> => {
  const aliases = inlined(computed, context)
  const group = groupOf(options['group'], context, (name) =>
    attributeNamed(context.model, name) === undefined ? aliases(name) : undefined,
  )
  return { grouped: group.length > 0, group, having: whereToExpr(options['having'], context, aliases) }
}

/** The part of the order that can tell two parents apart: nothing after their whole key can. */
const parentOrder = ({ model, options }: Finder): ReadonlyArray<unknown> => {
  const items = listOf<unknown>(options['order'])
  const names = items.map((item) => listOf(item)[0])
  const ends = model.primaryKeyAttributes.map((key: string) => names.indexOf(key))
  return ends.includes(-1) ? items : items.slice(0, Math.max(...ends) + 1)
}

/** Narrows a statement to one page of its parents. */
const withPage = (finder: Finder, query: Clauses, all: Joined, computed: Computed, paging: Paging): Clauses => {
  const items = parentOrder(finder)
  const texts = items.flat().flatMap((part) => (part instanceof Literal ? [String(part.val)] : []))
  const spelt = [...computed.keys()].filter((name) => texts.some((text) => text.includes(name)))
  const build = (context: PlacedContext) => {
    const aliases = inlined(computed, context)
    const extra = spelt.flatMap((name) => listOf(aliases(name)).map((expr) => named(name, expr)))
    return { order: orderOf(items, context, aliases), extra }
  }
  const mentioned = new Set<Table>()
  const probe = contextAt(finder, finder.root, all.positions, mentioned)
  whereOf(finder, probe)
  const filtersChildren = [...mentioned].some((table) => table !== finder.root)
  build(probe)
  const group = paging.per && isInPageGroup(fieldIn(paging.per[0], paging.per[1], probe.place))
  const parents = parentsOf(finder, all, mentioned)
  const { order, extra } = build(parents.context)
  const page = pageOf(finder, parents, order, paging, extra)
  const lock = page.sources.length === 0 && query.lock?.of?.length === 0 ? query.lock : undefined
  return {
    ...query,
    joins: [joinToKeys({ ...page, lock }, finder), ...query.joins],
    where: both(filtersChildren ? query.where : undefined, group),
  }
}

const NOTHING_COMPUTED: Computed = new Map()

export const selectOf = (finder: Finder, paging: Paging): Select => {
  const { model, root, tables, options } = finder
  // Positional replacements go to the select list first, as it comes first in the statement.
  if (finder.literals !== undefined) projectionOf(finder, contextAt(finder, root, new Map()))
  const all = joinsOf(finder)
  const context = contextAt(finder, root, all.positions)
  // A page for each parent is a join too, whose columns would show without a projection.
  const hasJoins = root.includes.length > 0 || paging.per !== undefined
  const isWholeRow = !hasJoins && options['attributes'] === undefined && !options['group']
  const projection = isWholeRow ? undefined : projectionOf(finder, context)
  const computed = projection?.computed ?? NOTHING_COMPUTED
  const query: Clauses = {
    ...rowsOf(root, finder),
    joins: all.joins,
    where: whereOf(finder, context),
    ...(options['group'] || options['having'] ? groupingOf(finder, computed, context) : undefined),
    order: orderOf(options['order'], context, byAlias(computed)),
    lock: lockOf(finder),
    projection: projection?.columns ?? [],
  }
  const layout = root.includes.length === 0 ? undefined : projection?.layout
  const { limit, offset, per } = paging
  if (limit === undefined && offset === undefined) return { query, layout }
  if (per === undefined && (options['subQuery'] === false || query.grouped || !tables.some(isToMany))) {
    return { query: { ...query, limit, offset: offset === undefined ? undefined : valueOf(offset) }, layout }
  }
  if (model.primaryKeyAttributes.length === 0) {
    throw new Error(`${model.name} needs a primary key to be paged with its to-many includes, or for each parent`)
  }
  return { query: withPage(finder, query, all, computed, paging), layout }
}
