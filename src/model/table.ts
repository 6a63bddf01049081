import type { Clauses } from '../algebra/clauses.js'
import type { Fragment, Omitted } from '../algebra/types.js'
import { isPlainObject } from './builtin-types.js'
import { issuesOf } from './column-type.js'
import { type AnyColumn, type ColumnDefinition, type ColumnRole, definitionOf, isColumn } from './column.js'
import type { ValidationIssue } from './errors.js'
import { kindOf, malformed } from './failure.js'
import type { Plain, types } from './phantom.js'
import { scopeOf } from './scope.js'
import { checkStructure, type TableStructure } from './table-structure.js'

export type Columns = Readonly<Record<string, AnyColumn>>

type With<C extends Columns, Trait> = {
  [K in keyof C]: Trait extends C[K][typeof types]['traits'] ? K : never
}[keyof C]

export type RowOf<C extends Columns> = { readonly [K in keyof C]: C[K][typeof types]['value'] } & {}

export type InsertOf<C extends Columns> = Plain<
  { readonly [K in Exclude<keyof C, With<C, 'optional'>>]: C[K][typeof types]['value'] } & {
    readonly [K in With<C, 'optional'>]?: C[K][typeof types]['value'] | undefined
  }
>

export type KeyOf<C extends Columns> = With<C, 'key'> & string

/** A table's columns and options, before `Model.schema` gives it a name and relations. */
export interface Table<C extends Columns = Columns, Hidden extends string = string> {
  readonly [types]: { readonly columns: C; readonly hidden: Hidden }
}

/** A rule over a whole row. It returns what is wrong, or nothing. */
export type RowRule<Row> = (row: Row) => ReadonlyArray<ValidationIssue> | string | undefined

/** What a table declares beyond its columns. */
export interface TableOptions<Row, Scope> extends TableStructure<keyof Row & string> {
  /** The database schema that holds the table, when it is not the connection's own. */
  readonly schema?: string
  /** A filter, an order and omitted fields that apply wherever the model is read. */
  readonly defaultScope?: Scope
  readonly rules?: ReadonlyArray<RowRule<Row>>
}

/** A column in its table. */
export interface Field extends Omit<ColumnDefinition, 'name'> {
  readonly name: string
  readonly column: string
}

export class TableDefinition {
  readonly primaryKey: ReadonlyArray<Field>
  readonly roles: Readonly<Partial<Record<ColumnRole, Field>>>

  constructor(
    readonly name: string,
    readonly schema: string | undefined,
    readonly fields: ReadonlyMap<string, Field>,
    readonly structure: TableStructure,
    readonly defaultScope: Clauses | undefined,
    readonly rules: ReadonlyArray<RowRule<Readonly<Record<string, unknown>>>>,
  ) {
    const all = [...fields.values()]
    this.primaryKey = all.filter((field) => field.primaryKey)
    this.roles = Object.fromEntries(all.flatMap((field) => (field.role === undefined ? [] : [[field.role, field]])))
    Object.freeze(this)
  }

  /** The sets of fields that each identify at most one row. */
  get uniqueKeys(): ReadonlyArray<ReadonlyArray<string>> {
    return [
      ...(this.primaryKey.length === 0 ? [] : [this.primaryKey.map((field) => field.name)]),
      ...[...this.fields.values()].filter((field) => field.unique).map((field) => [field.name]),
      ...(this.structure.unique ?? []),
    ]
  }

  isUnique(fields: ReadonlyArray<string>): boolean {
    return this.uniqueKeys.some((key) => key.every((field) => fields.includes(field)))
  }
}

const fieldOf = (table: string, name: string, column: unknown): Field => {
  const place = `Field "${name}" of table "${table}"`
  if (!isColumn(column)) malformed(`${place} must be a column such as Column.text(), but is ${kindOf(column)}`)
  if (name === '' || name === '__proto__') malformed(`${place} needs another name`)
  const definition = definitionOf(column)
  const { type, nullable, primaryKey, default: given } = definition
  if (primaryKey && nullable) malformed(`${place} is in the primary key, so it cannot be nullable`)
  if (given?.from === 'sequence' && !['integer', 'bigint', 'native'].includes(type.sql.kind)) {
    malformed(`${place} is ${type.sql.kind}, so the database cannot number it`)
  }
  if (given?.from === 'constant' && !(given.value === null && nullable)) {
    const [issue] = given.value === null ? [{ message: 'cannot be null' }] : issuesOf(type, given.value)
    if (issue !== undefined) malformed(`${place}: its default ${issue.message}`)
  }
  return Object.freeze({ ...definition, name, column: definition.name ?? name })
}

const checkDistinct = (table: string, fields: ReadonlyArray<Field>, key: 'column' | 'role'): void => {
  const seen = new Map<unknown, string>()
  for (const field of fields.filter((each) => each[key] !== undefined)) {
    const earlier = seen.get(field[key])
    if (earlier !== undefined) {
      malformed(`Fields "${earlier}" and "${field.name}" of table "${table}" are both the ${field[key]} column`)
    }
    seen.set(field[key], field.name)
  }
}

/** Declares a table by its name in the database and its columns, keyed by field name. */
export const table = <C extends Columns, Scope extends Fragment<string, RowOf<C>> = never>(
  name: string,
  columns: C,
  options: TableOptions<NoInfer<RowOf<C>>, Scope> = {},
): Table<C, Omitted<Scope>> => {
  if (typeof name !== 'string' || name === '') malformed(`A table needs a name, but got ${kindOf(name)}`)
  if (!isPlainObject(columns) || Object.keys(columns).length === 0) malformed(`Table "${name}" needs columns`)
  const all = Object.entries(columns).map(([field, column]) => fieldOf(name, field, column))
  checkDistinct(name, all, 'column')
  checkDistinct(name, all, 'role')
  const fields = new Map(all.map((field) => [field.name, field]))
  const { schema, defaultScope, rules = [], ...structure } = options
  const definition = new TableDefinition(
    name,
    schema,
    fields,
    checkStructure(name, structure, [...fields.keys()]),
    defaultScope === undefined ? undefined : scopeOf(`The default scope of table "${name}"`, defaultScope, fields),
    [...rules] as unknown as TableDefinition['rules'],
  )
  return definition as unknown as Table<C, Omitted<Scope>>
}
