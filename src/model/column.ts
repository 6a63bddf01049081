import type { ColumnType } from './column-type.js'
import { kindOf, malformed } from './failure.js'
import type { types } from './phantom.js'

/** Where a value comes from when an insert leaves the field out. */
export type ColumnDefault =
  | { readonly from: 'constant'; readonly value: unknown }
  | { readonly from: 'function'; readonly make: () => unknown }
  | { readonly from: 'sequence' }
  | { readonly from: 'database'; readonly sql: string | undefined }

/** A column that Sequent keeps up to date itself. */
export type ColumnRole = 'createdAt' | 'updatedAt' | 'deletedAt' | 'version'

export interface ColumnDefinition {
  readonly type: ColumnType
  /** The name in the database, when it is not the field's. */
  readonly name: string | undefined
  readonly nullable: boolean
  readonly primaryKey: boolean
  readonly unique: boolean
  readonly default: ColumnDefault | undefined
  readonly role: ColumnRole | undefined
  readonly comment: string | undefined
}

/** `optional`: an insert may leave it out. `key`: it is part of the primary key. */
export type Trait = 'optional' | 'key'

/** A column that holds values of type `A`. */
export interface Column<A = unknown, Traits extends Trait = never> {
  readonly [types]: { readonly value: A; readonly traits: Traits }
}

/** Any column at all. */
export type AnyColumn = Column<unknown, Trait>

class DeclaredColumn {
  constructor(readonly definition: ColumnDefinition) {
    Object.freeze(definition)
    Object.freeze(this)
  }
}

export const isColumn = (value: unknown): value is AnyColumn => value instanceof DeclaredColumn

export const definitionOf = (column: unknown): ColumnDefinition =>
  column instanceof DeclaredColumn
    ? column.definition
    : malformed(`Expected a column such as Column.text(), but got ${kindOf(column)}`)

const PLAIN: Omit<ColumnDefinition, 'type'> = {
  name: undefined,
  nullable: false,
  primaryKey: false,
  unique: false,
  default: undefined,
  role: undefined,
  comment: undefined,
}

/** The boundary at which a definition takes on its static type. */
export const makeColumn = <A, Traits extends Trait = never>(
  type: ColumnType,
  rest: Partial<ColumnDefinition> = {},
): Column<A, Traits> => new DeclaredColumn({ ...PLAIN, ...rest, type }) as unknown as Column<A, Traits>

export const changeColumn = <A, Traits extends Trait>(
  column: AnyColumn,
  change: Partial<ColumnDefinition>,
): Column<A, Traits> => {
  const definition = definitionOf(column)
  return makeColumn(change.type ?? definition.type, { ...definition, ...change })
}
