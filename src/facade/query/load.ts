/** Runs a finder's statement, and those of its separate includes. */
import type { Clauses } from '../../algebra/clauses.js'
import type { Row } from '../../compile/result.js'
import { readRows } from '../../effects/read/run.js'
import { withSession } from '../execute.js'
import { attachIncluded, hydrate } from '../model/hydrate.js'
import type { Instance, Options } from '../model/internal.js'
import { attributeList } from './attributes.js'
import type { Finder } from './finder.js'
import { comparable, fold, nest, wait, type Waiting } from './fold.js'
import type { ResolvedInclude } from './includes.js'
import { builtOptions, type Layout } from './layout.js'
import { bothWhere } from './merge-options.js'
import type { Paging } from './parents.js'
import { markScoped } from './scope.js'
import { selectOf } from './select.js'

export const read = ({ model, options }: Finder, query: Clauses): Promise<Array<Row>> =>
  withSession(model.sequelize, options, (session) => readRows(session, query), { model })

/** The options that say which rows a finder gives, as against how it runs. */
const OWN_OPTIONS = new Set(
  'where include attributes order group having limit offset groupedLimit plain rejectOnEmpty subQuery paranoid'.split(
    ' ',
  ),
)

const childOptions = (include: ResolvedInclude, parent: Options, keys: ReadonlyArray<unknown>): Options => {
  const { association, model, as: _as, required: _required, separate: _separate, limit, offset, ...own } = include
  const { foreignKey } = association
  const inherited = Object.fromEntries(Object.entries(parent).filter(([name]) => !OWN_OPTIONS.has(name)))
  const attributes = own['attributes'] && attributeList(model, own['attributes'])
  const isPaged = (limit ?? offset ?? undefined) !== undefined
  return {
    ...inherited,
    rejectOnEmpty: false,
    ...own,
    attributes: attributes && (attributes.includes(foreignKey) ? attributes : [...attributes, foreignKey]),
    where: bothWhere({ ...association.scope, [foreignKey]: keys }, own['where']),
    ...(keys.length > 1 && isPaged ? { groupedLimit: { limit, offset, on: association } } : { limit, offset }),
  }
}

const loadSeparately = async (waiting: Waiting, { options }: Finder): Promise<void> => {
  const idOf = (key: unknown): string => String(comparable(key))
  for (const [include, parents] of waiting) {
    const keys = new Map(parents.filter(([, key]) => key !== null).map(([, key]) => [idOf(key), key]))

    const children: Array<Instance | Row> =
      keys.size === 0 ? [] : await include.model.findAll(markScoped(childOptions(include, options, [...keys.values()])))
    const byKey = new Map<string, Array<Instance | Row>>([...keys.keys()].map((id) => [id, []]))
    for (const child of children) {
      const values = (options['raw'] ? child : (child as Instance).dataValues) as Row
      byKey.get(idOf(values[include.association.foreignKey]))?.push(child)
    }
    for (const [parent, key] of parents) {
      const own = [...((key !== null && byKey.get(idOf(key))) || [])]
      if (options['raw']) (parent as Row)[include.as] = own
      else attachIncluded(parent as Instance, include.as, own as Array<Instance>)
    }
  }
}

/** Raw rows stay flat, so only their own separate includes have a place in them. */
const rawRows = (rows: Array<Row>, layout: Layout | undefined, finder: Finder, waiting: Waiting): Array<Row> => {
  if (finder.tables.some((table) => table !== finder.root && table.includes.some(({ separate }) => separate))) {
    throw new Error('With raw: true, a separate include cannot be nested in a joined one')
  }
  const shaped = finder.options['nest'] ? rows.map(nest) : rows
  for (const [include, column] of layout?.separate ?? []) {
    for (const row of shaped) wait(waiting, include, row, row[column])
  }
  for (const [, column] of layout?.separate ?? []) {
    if (!layout?.fields.some(([name]) => name === column)) for (const row of shaped) delete row[column]
  }
  return shaped
}

export const load = async (finder: Finder, paging: Paging): Promise<Array<Instance | Row>> => {
  const { model, root, options } = finder
  const { query, layout } = selectOf(finder, paging)
  const rows = await read(finder, query)
  if (layout === undefined && !options['raw']) {
    const built = builtOptions(root, options['attributes'])
    return rows.map((row) => hydrate(model, row, built))
  }
  const waiting: Waiting = new Map()
  const results =
    layout === undefined || options['raw'] ? rawRows(rows, layout, finder, waiting) : fold(rows, layout, waiting)
  if (waiting.size > 0) await loadSeparately(waiting, finder)
  return results
}
