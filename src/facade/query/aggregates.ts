/** `count`, `min`, `max`, `sum` and `aggregate`. */
import { type Clauses, named, type NamedExpr } from '../../algebra/clauses.js'
import type { Expr } from '../../algebra/expr.js'
import { hasHook, runHooks } from '../hooks/hooks.js'
import type { ModelClass, Options } from '../model/internal.js'
import { type Selected, selectedExpr, selectionOf } from './attributes.js'
import type { PlacedContext } from './context.js'
import { contextAt, type Finder, finderOf, rowsOf } from './finder.js'
import { resolveIncludes } from './includes.js'
import { joinsOf, whereOf } from './joins.js'
import { read } from './load.js'
import { copyForHooks, listOf } from './merge-options.js'
import { groupOf, orderOf } from './order.js'
import { distinctKeys, joinToKeys, parentsOf } from './parents.js'
import { attributeNamed, identifier, type Subject, subjectAt } from './references.js'
import { applyScope, markScoped } from './scope.js'
import { groupingOf } from './select.js'
import type { Table } from './tables.js'
import { call, isExpression, typeIn, valueToExpr } from './values.js'

const subjectOf = (column: unknown, context: PlacedContext): Subject => {
  if (isExpression(column)) return { expr: valueToExpr(column, context) }
  return column === '*' ? { expr: identifier('*') } : subjectAt(String(column), context, attributeNamed)
}

/** A row of the model counts once, however many rows its includes have, unless the aggregate is about those. */
const sourceOf = (finder: Finder, column: unknown): readonly [Clauses, PlacedContext] => {
  const { model, root, tables, options } = finder
  const all = joinsOf(finder)
  const mentioned = new Set<Table>()
  const context = contextAt(finder, root, all.positions, mentioned)
  subjectOf(column, context)
  const isAboutJoins =
    [...mentioned].some((table) => table !== root) || options['group'] || options['distinct'] === false
  const where = whereOf(finder, context)
  if (tables.length === 1 || isAboutJoins || model.primaryKeyAttributes.length === 0) {
    return [{ ...rowsOf(root, finder), joins: all.joins, where }, context]
  }
  const parents = parentsOf(finder, all, mentioned)
  if (!parents.repeats) return [parents.query, parents.context]
  return [{ ...rowsOf(root, finder), joins: [joinToKeys(distinctKeys(finder, parents), finder)] }, parents.context]
}

const NUMERIC = /INT|FLOAT|REAL|DOUBLE|DECIMAL|NUMBER/i

const isNumeric = (type: unknown): boolean => NUMERIC.test(String((type as Options | undefined)?.['key'] ?? type))

/** A number, unless that would round a whole number. */
const asNumber = (value: unknown): unknown => {
  if (value === null || value === undefined) return null
  return /^-?\d+$/.test(String(value)) && !Number.isSafeInteger(Number(value)) ? String(value) : Number(value)
}

/** The keys of the groups, and the attributes that were asked for beside the aggregate. */
const groupColumns = (finder: Finder, selection: ReadonlyArray<Selected>, context: PlacedContext): Array<NamedExpr> => {
  const keys = listOf<unknown>(finder.options['group']).flatMap((item) => {
    const name = listOf(item).at(-1)
    const [expr] = typeof name === 'string' ? groupOf([item], context, () => undefined) : []
    return expr?._tag === 'Field' ? [named(expr.name, expr)] : []
  })
  const asked = selection.map((selected) => named(selected.name, selectedExpr(selected, context)))
  return [...new Map([...keys, ...asked].map((column) => [column.name, column])).values()]
}

const run = async (model: ModelClass, column: unknown, name: string, options: Options): Promise<unknown> => {
  const finder = finderOf(model, options, resolveIncludes(model, options['include']))
  const [source, context] = sourceOf(finder, column)
  const { expr, attribute } = subjectOf(column, context)
  const isExtreme = /^(min|max)$/i.test(name)
  const type: unknown = options['dataType'] ?? attribute?.type
  const called = call(name, options['distinct'] ? call('DISTINCT', expr) : expr)
  const keepsType = isExtreme && attribute !== undefined && !isNumeric(attribute.type)
  const value: Expr = keepsType
    ? { _tag: 'Typed', operand: called, type: typeIn(attribute.type, context), nullable: true }
    : called
  const { group, attributes, rowAttributes, plain = true } = options
  const selection = attributes && (group || !plain) ? selectionOf(model, attributes, '') : []
  const known = [...(rowAttributes ? selectionOf(model, rowAttributes, '') : []), ...selection].filter(
    (each) => each.source !== each.name,
  )
  const computed = new Map(known.map((selected) => [selected.name, [selected, finder.root] as const]))
  const grouping = group || options['having'] ? groupingOf(finder, computed, context) : {}
  const projection = [
    ...groupColumns(finder, selection, context).filter((each) => each.name !== name),
    named(name, value),
  ]
  const order = group && name !== 'count' ? orderOf(options['order'], context, () => undefined) : []
  const rows = await read(finder, { ...source, ...grouping, order, projection })
  const isNumber = /^count$/i.test(name) || (!keepsType && (type === undefined || isNumeric(type)))
  const convert = (result: unknown): unknown =>
    isNumber && !Number.isNaN(Number(result)) && !(result instanceof Date) ? asNumber(result) : (result ?? null)
  if (plain) return convert(rows[0]?.[name] ?? null)
  return name === 'count' ? rows.map((row) => ({ ...row, count: convert(row['count']) })) : rows
}

/** The scope's attributes are for rows, so they have no part in an aggregate. */
const withScope = (model: ModelClass, options: Options | undefined): Options => ({
  ...applyScope(model, options),
  attributes: options?.['attributes'],
})

export const aggregate = async (
  model: ModelClass,
  column: unknown,
  name: string,
  options?: Options,
): Promise<unknown> => run(model, column, name, withScope(model, options))

export const count = async (model: ModelClass, given?: Options): Promise<unknown> => {
  let options = withScope(model, given)
  if (options['hooks'] !== false && hasHook(model, 'beforeCount')) {
    await runHooks(model, 'beforeCount', (options = { hooks: true, ...copyForHooks(options) }))
  }
  const { col, distinct, group, include } = options
  const [key, ...restOfKey] = model.primaryKeyAttributes
  const countsRows = col === undefined || col === '*'
  // Rows are counted once each anyway, and one part of a composite key would merge them.
  const isPlainCount = countsRows && !group && (distinct === undefined || restOfKey.length > 0)
  const column = !countsRows ? col : !isPlainCount && (distinct || include) ? (key ?? '*') : '*'
  const total = await model['aggregate'](
    column,
    'count',
    markScoped({
      ...options,
      limit: null,
      offset: null,
      order: null,
      plain: !group,
      distinct: column === '*' && distinct ? undefined : distinct,
    }),
  )
  return total ?? 0
}
