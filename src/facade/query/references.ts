/** Resolves the names of columns. A name is only ever quoted, never run as SQL. */
import { type Expr, fieldRef } from '../../algebra/expr.js'
import type { Attribute, ModelClass } from '../model/internal.js'
import { type Context, fieldIn, type Place } from './context.js'
import type { Table } from './tables.js'

/** An expression, with its attribute when it is a column of a model. */
export interface Subject {
  readonly expr: Expr
  readonly attribute?: Attribute | undefined
}

export const identifier = (...parts: ReadonlyArray<string>): Expr => ({ _tag: 'Identifier', parts })

const own = <A>(record: Record<string, A>, key: string): A | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined

const ofColumn = (model: ModelClass, column: string): Attribute | undefined => {
  const attribute = own(model.fieldRawAttributesMap, column)
  return attribute && own(model.tableAttributes, attribute.fieldName)
}

/** The stored attribute with this name, or else with this column. */
export const attributeNamed = (model: ModelClass, name: string): Attribute | undefined =>
  own(model.tableAttributes, name) ?? ofColumn(model, name)

const columnNamed = (model: ModelClass, name: string): Attribute | undefined =>
  ofColumn(model, name) ?? own(model.tableAttributes, name)

/** A table may have columns that its model does not declare, so an unknown name is left to the database. */
export const subjectIn = (table: Table, name: string, place: Place, lookUp = attributeNamed): Subject => {
  const attribute = lookUp(table.model, name)
  if (attribute !== undefined) return { expr: fieldIn(table, attribute.fieldName, place), attribute }
  place.mentioned.add(table)
  return { expr: identifier(table.alias, name) }
}

/** A name in the context's own model. */
export const subjectNamed = (name: string, { model, place }: Context): Subject => {
  if (place !== undefined) return subjectIn(place.table, name, place)
  const attribute = model && attributeNamed(model, name)
  return attribute === undefined ? { expr: identifier(name) } : { expr: fieldRef(attribute.fieldName), attribute }
}

const tableAt = (path: ReadonlyArray<string>, { tables }: Place): Table | undefined => {
  const alias = path.join('->')
  const fromRoot = path[0] === tables[0]?.alias ? path.slice(1).join('->') : undefined
  return tables.find((table) => table.alias === alias) ?? tables.find((table) => table.alias === fromRoot)
}

const unqualified = (name: string, context: Context, lookUp: typeof columnNamed): Subject => {
  const { model, place } = context
  if (place === undefined) return subjectNamed((model && lookUp(model, name)?.fieldName) ?? name, context)
  const holder = [place.table, ...place.tables].find((table) => lookUp(table.model, name) !== undefined)
  return holder === undefined ? { expr: identifier(name) } : subjectIn(holder, name, place, lookUp)
}

/** A dotted path of includes that ends in a column, as in `col('tasks.owner.name')`. */
export const subjectAt = (dotted: string, context: Context, lookUp = columnNamed): Subject => {
  const path = dotted.replace(/["`]/g, '').split('.')
  const name = path.pop() as string
  if (path.length === 0) return unqualified(name, context, lookUp)
  const { model, place } = context
  const table = place && tableAt(path, place)
  if (table !== undefined && place !== undefined) return subjectIn(table, name, place, lookUp)
  const qualifier = path.join('->')
  const isOwnTable = place === undefined && (qualifier === model?.name || qualifier === model?.tableName)
  return isOwnTable ? unqualified(name, context, lookUp) : { expr: identifier(qualifier, name) }
}

export const isNestedKey = (key: string): boolean => key.length > 2 && key.startsWith('$') && key.endsWith('$')

/** A key of the form `$tasks.title$`. */
export const nestedSubject = (key: string, context: Context): Subject =>
  subjectAt(key.slice(1, -1), context, attributeNamed)

/** SQL text is opaque, so it counts as mentioning each table whose alias it holds. */
export const noteMentionsIn = (text: string, place: Place | undefined): void => {
  if (place === undefined || place.tables.length === 1) return
  const lower = text.toLowerCase()
  const words = new Set(lower.match(/(?<![.\w]["`[]?)\w+/g))
  const isBareColumnOf = ({ model }: Table): boolean =>
    Object.keys(model.fieldRawAttributesMap).some(
      (column) => words.has(column.toLowerCase()) && ofColumn(place.table.model, column) === undefined,
    )
  for (const table of place.tables) {
    if (lower.includes(table.alias.toLowerCase()) || isBareColumnOf(table)) place.mentioned.add(table)
  }
}
