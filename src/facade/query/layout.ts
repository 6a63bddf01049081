/** Decides the columns of a finder's statement, and how its rows fold into instances. */
import { named, type NamedExpr } from '../../algebra/clauses.js'
import { QueryError } from '../errors.js'
import { decodedOptions } from '../model/hydrate.js'
import type { Options } from '../model/internal.js'
import { attributeNames, type Selected, selectedExpr, selectionOf } from './attributes.js'
import { about, fieldIn, type PlacedContext } from './context.js'
import type { Finder } from './finder.js'
import type { ResolvedInclude } from './includes.js'
import type { Table } from './tables.js'

/** Where one table's values are in a row. */
export interface Layout {
  readonly table: Table
  readonly many: boolean
  readonly fields: ReadonlyArray<readonly [name: string, column: string]>
  /** The columns that tell its rows apart. With none, each row of the result is a new one. */
  readonly identity: ReadonlyArray<string>
  /** It is missing from a row in which all of these are null. */
  readonly presence: ReadonlyArray<string>
  readonly children: ReadonlyArray<Layout>
  readonly separate: ReadonlyArray<readonly [include: ResolvedInclude, keyColumn: string]>
  /** What its instances share as their options. */
  readonly built: Options
}

export interface Projection {
  readonly columns: ReadonlyArray<NamedExpr>
  /** The columns that are not simply an attribute, by their names. */
  readonly computed: ReadonlyMap<string, readonly [Selected, Table]>
  readonly layout: Layout
}

const attributesOf = (table: Table, { root, options }: Finder): unknown =>
  table === root ? options['attributes'] : (table.include ?? table.parent?.include?.['through'])?.['attributes']

export const builtOptions = ({ model, includes }: Table, attributes: unknown): Options => {
  const options = decodedOptions()
  if (attributes !== undefined && attributes !== null) options['attributes'] = attributeNames(model, attributes)
  if (includes.length === 0) return options
  options['include'] = includes
  options['includeNames'] = includes.map(({ as }) => as)
  options['includeMap'] = Object.fromEntries(includes.map((include) => [include.as, include]))
  return options
}

export const projectionOf = (finder: Finder, context: PlacedContext): Projection => {
  const { root, tables, options } = finder
  const columns: Array<NamedExpr> = []
  const computed = new Map<string, readonly [Selected, Table]>()
  const selections = new Map(
    tables.map((each) => [each, selectionOf(each.model, attributesOf(each, finder), each.prefix)]),
  )
  const isShown = (table: Table): boolean =>
    selections.get(table)?.length !== 0 || table.includes.some((each) => each.separate)
  const showsMany = (table: Table): boolean =>
    table.children.some((child) => isShown(child) && (child.include.association.isMultiAssociation || showsMany(child)))
  const isGrouped = Boolean(options['group'])
  const canRepeat = tables.some(
    ({ include }) => include !== undefined && include.association.associationType !== 'BelongsTo',
  )

  const layOut = (table: Table): Layout => {
    const own = about(table, context)
    const selection = selections.get(table) ?? []
    const fields = selection.map((selected) => {
      const column = table.prefix + selected.name
      if (selected.source !== selected.name) computed.set(column, [selected, table])
      columns.push(named(column, selectedExpr(selected, own)))
      return [selected.name, column] as const
    })
    const columnFor = (attribute: string): string => {
      if (selection.some(({ name, source }) => name === attribute && source === attribute))
        return table.prefix + attribute
      const hidden = `${table.prefix}(${attribute})`
      if (!columns.some(({ name }) => name === hidden))
        columns.push(named(hidden, fieldIn(table, attribute, own.place)))
      return hidden
    }
    const many = table.include?.association.isMultiAssociation === true
    const shown = fields.map(([, column]) => column)
    // A grouped statement can select nothing that was not asked for, unless the grouping keeps rows apart anyway.
    const wantsKey = isGrouped ? showsMany(table) : table !== root || canRepeat
    const { primaryKeyAttributes } = table.model
    const hasKey = !options['raw'] && wantsKey && isShown(table) && primaryKeyAttributes.length > 0
    const key: ReadonlyArray<string> = hasKey ? primaryKeyAttributes.map(columnFor) : shown
    const separate = table.includes
      .filter((include) => include.separate)
      .map((include) => [include, columnFor(include.association.joinKeys[0])] as const)
    const below = [...table.children, ...(table.through === undefined ? [] : [table.through])]
    return {
      table,
      many,
      fields,
      identity: table === root && !wantsKey ? [] : key,
      presence: table === root ? [] : key,
      children: below.map(layOut).filter((child) => isShown(child.table)),
      separate,
      built: builtOptions(table, attributesOf(table, finder)),
    }
  }

  const layout = layOut(root)
  if (columns.length === 0) {
    throw new QueryError(`Attempted a SELECT query for model '${root.model.name}' without selecting any columns`)
  }
  return { columns, computed, layout }
}
