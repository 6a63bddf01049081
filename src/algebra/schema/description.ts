/** A database's structure as plain data. Models and live databases are both described this way. */
import type { ReferentialAction } from '../../model/relation.js'
import type { SqlType } from '../../model/sql-type.js'
import type { Expr } from '../expr.js'

/** The name of a table or an enum. Without `schema`, it is in the connection's own. */
export interface QualifiedName {
  readonly name: string
  readonly schema?: string | undefined
}

export type NameRef = string | QualifiedName

interface SqlForms {
  readonly text: string
  /** @internal An expression whose fields are the table's columns. Its values become literals. */
  readonly tree: Expr
}

/** SQL as it is to be written. */
export type SchemaSql = SqlForms[keyof SqlForms]

/** A constant as a column of that type reads it, or SQL that the database evaluates. */
export type DefaultValue = { readonly value: unknown } | { readonly sql: SchemaSql }

export interface ColumnDescription {
  readonly name: string
  readonly type: SqlType
  /** The database's own spelling of the type. When present, it is what DDL says. */
  readonly typeText?: string | undefined
  readonly nullable?: boolean | undefined
  readonly default?: DefaultValue | undefined
  readonly autoIncrement?: boolean | undefined
  readonly comment?: string | undefined
  readonly collation?: string | undefined
  readonly generated?: { readonly sql: string; readonly stored: boolean } | undefined
  /** SQL that ends the column's definition, such as `ON UPDATE CURRENT_TIMESTAMP`. */
  readonly extra?: string | undefined
}

export type Deferrable = 'immediate' | 'deferred'

interface Constraint<Kind extends string> {
  readonly kind: Kind
  /** When absent, the database chooses one. */
  readonly name?: string | undefined
  readonly deferrable?: Deferrable | undefined
}

export interface KeyConstraint extends Constraint<'primary' | 'unique'> {
  readonly columns: ReadonlyArray<string>
  /** SQLite's own text from the column list on, where it has collations, orders or ON CONFLICT. */
  readonly definition?: string | undefined
}

export interface CheckConstraint extends Constraint<'check'> {
  readonly condition: SchemaSql
}

export interface ForeignKeyConstraint extends Constraint<'foreign'> {
  readonly columns: ReadonlyArray<string>
  readonly parent: NameRef
  readonly references: ReadonlyArray<string>
  readonly onDelete?: ReferentialAction | undefined
  readonly onUpdate?: ReferentialAction | undefined
}

export type ConstraintDescription = KeyConstraint | CheckConstraint | ForeignKeyConstraint

/** One of `column` and `expression` is given. */
export interface IndexPart {
  readonly column?: string | undefined
  readonly expression?: SchemaSql | undefined
  readonly order?: 'asc' | 'desc' | undefined
  readonly nulls?: 'first' | 'last' | undefined
  readonly collation?: string | undefined
  /** MySQL's prefix length. */
  readonly length?: number | undefined
  /** PostgreSQL's operator class. */
  readonly operatorClass?: string | undefined
}

export interface IndexDescription {
  readonly name: string
  readonly parts: ReadonlyArray<IndexPart>
  readonly unique?: boolean | undefined
  /** Such as `gin` or `hash`; on MySQL also `fulltext` and `spatial`. */
  readonly method?: string | undefined
  readonly where?: SchemaSql | undefined
  /** Columns that are stored in the index without being part of its key. */
  readonly include?: ReadonlyArray<string> | undefined
  /** MySQL's full-text parser. */
  readonly parser?: string | undefined
  /** The database made it for a foreign key. */
  readonly implied?: boolean | undefined
}

export interface TableSettings {
  readonly engine?: string | undefined
  readonly charset?: string | undefined
  readonly collation?: string | undefined
  readonly rowFormat?: string | undefined
  readonly firstNumber?: number | string | undefined
  /** SQLite's `WITHOUT ROWID` and `STRICT`. */
  readonly extra?: string | undefined
}

/** A table as plain data, in the database's own names. */
export interface TableDescription extends QualifiedName {
  readonly columns: ReadonlyArray<ColumnDescription>
  readonly constraints?: ReadonlyArray<ConstraintDescription> | undefined
  /** Those that no constraint owns. */
  readonly indexes?: ReadonlyArray<IndexDescription> | undefined
  readonly comment?: string | undefined
  /** Each database reads only the settings that it has. */
  readonly settings?: TableSettings | undefined
  /** The statements that made its triggers, where a change has to make them again. */
  readonly triggers?: ReadonlyArray<string> | undefined
}

export interface EnumDescription extends QualifiedName {
  readonly values: ReadonlyArray<string>
}

/** The structure of a database as plain data. */
export interface DatabaseDescription {
  readonly tables: ReadonlyArray<TableDescription>
  readonly enums?: ReadonlyArray<EnumDescription> | undefined
  readonly schemas?: ReadonlyArray<string> | undefined
  /** The connection's own schema, in the description of a live database. */
  readonly ownSchema?: string | undefined
}

export const NO_TABLES: DatabaseDescription = Object.freeze({ tables: [] })

export const qualified = (ref: NameRef): QualifiedName =>
  typeof ref === 'string' ? { name: ref } : { name: ref.name, schema: ref.schema }

export const refOf = ({ name, schema }: QualifiedName): NameRef => (schema === undefined ? name : { name, schema })

/** `schema.name`. It is also the table's real name on SQLite, which has no schemas. */
export const labelOf = (ref: NameRef, ownSchema?: string): string => {
  const { name, schema } = qualified(ref)
  return schema === undefined || schema === ownSchema ? name : `${schema}.${name}`
}

export const findNamed = <A extends QualifiedName>(
  all: ReadonlyArray<A> | undefined,
  ref: NameRef,
  ownSchema?: string,
): A | undefined => all?.find((each) => labelOf(each, ownSchema) === labelOf(ref, ownSchema))

export const foreignKeysIn = (table: TableDescription): ReadonlyArray<ForeignKeyConstraint> =>
  (table.constraints ?? []).filter((each) => each.kind === 'foreign')

export const primaryKeyOf = (table: TableDescription): ReadonlyArray<string> =>
  (table.constraints ?? []).flatMap((each) => (each.kind === 'primary' ? each.columns : []))

/** The value without its properties that are `undefined` or `false`, which mean the same as absent ones. */
export const compact = <A extends object>(value: A): A =>
  Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined && each !== false)) as A
