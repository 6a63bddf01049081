import type { ChangeOf, ChangeTag, SchemaChange } from '../../algebra/schema/change.js'
import type { ConstraintDescription, DatabaseDescription, EnumDescription } from '../../algebra/schema/description.js'
import type { QualifiedName, TableDescription } from '../../algebra/schema/description.js'
import type { SqlType } from '../../model/sql-type.js'
import type { Dialect } from '../dialect.js'
import type { RawRow } from '../result.js'

export interface ColumnPlace {
  readonly table: string
  readonly schema?: string | undefined
  readonly column: string
  /** Whether a key or an index covers the column, which limits its type on some databases. */
  readonly keyed: boolean
}

/** `known` holds at least the table that a change alters, as it is before the change. */
export interface ChangeContext {
  readonly dialect: Dialect
  readonly known: DatabaseDescription
}

export type Statements = ReadonlyArray<string>

export type ChangeSpellings = {
  readonly [Tag in ChangeTag]: (change: ChangeOf<Tag>, context: ChangeContext) => Statements
}

/** Runs one statement and gives the driver's own rows. */
export type Ask = (sql: string, parameters?: ReadonlyArray<unknown>) => Promise<ReadonlyArray<RawRow>>

/** How one database tells its structure. Whatever is in the connection's own schema is given without `schema`. */
export interface Catalogue {
  readonly ownSchema: (ask: Ask) => Promise<string | undefined>
  /** Those that users made. */
  readonly schemas: (ask: Ask) => Promise<ReadonlyArray<string>>
  readonly tableNames: (ask: Ask, schema: string | undefined) => Promise<ReadonlyArray<QualifiedName>>
  /** The tables of a schema, or only the one with `name`. */
  readonly tables: (ask: Ask, schema: string | undefined, name?: string) => Promise<ReadonlyArray<TableDescription>>
  /** Those of every schema, where enums are types of their own. */
  readonly enums?: (ask: Ask) => Promise<ReadonlyArray<EnumDescription>>
}

/** A lock on migrating one database, which a connection holds until it lets go or ends. */
export interface MigrationLock {
  /** It does not wait. */
  readonly tryAcquire: (ask: Ask) => Promise<boolean>
  readonly release: (ask: Ask) => Promise<unknown>
}

/** What keeps rows safe on a database that changes a table by making it again. */
export interface RebuildGuard {
  /** Whether foreign keys have to be off around the transaction that runs this change or SQL. */
  readonly isNeededFor: (step: SchemaChange | string) => boolean
  /** Runs `work`, which holds the whole transaction, with foreign keys off. */
  readonly withoutKeys: <A>(ask: Ask, work: () => Promise<A>) => Promise<A>
  /** Runs `work` inside that transaction, and fails if it left more rows without a parent than there were. */
  readonly checkingKeys: <A>(ask: Ask, work: () => Promise<A>) => Promise<A>
  /** Runs the statements of one change, unless foreign keys are on and would delete rows. */
  readonly around: (ask: Ask, change: SchemaChange, statements: Statements, work: () => Promise<void>) => Promise<void>
}

export type SchemaFeature =
  /** A rollback undoes DDL. */
  | 'transactions'
  /** Foreign keys that are checked at commit. */
  | 'deferrable constraints'
  | 'deferrable keys'
  | 'SET DEFAULT'
  /** DROP takes CASCADE. */
  | 'cascade'
  | 'concurrent indexes'
  /** The default of unbounded text, bytes or JSON has to be an expression. */
  | 'bracketed large defaults'
  | 'partial indexes'
  | 'expression indexes'
  | 'index methods'
  | 'included index columns'
  | 'index prefix lengths'
  | 'operator classes'
  | 'NULLS FIRST or LAST in an index'
  /** A foreign key may name a table that is not there yet. */
  | 'forward references'
  /** A unique constraint is only a unique index. */
  | 'unique keys as indexes'
  /** RESTRICT and NO ACTION differ. */
  | 'restrict'
  | 'inline comments'

/** How one database spells tables. DDL takes no parameters, so this is the one place where values become text. */
export interface SchemaSyntax {
  readonly features: ReadonlyArray<SchemaFeature>
  readonly columnType: (type: SqlType, place: ColumnPlace) => string
  /** The type that a spelling stands for, which is `native` when there is none. */
  readonly typeOf: (text: string) => SqlType
  /** What follows the type of a column that the database numbers. */
  readonly sequence: string
  /** Whether that wording also makes the column the primary key. */
  readonly sequenceIsKey: boolean
  /** A literal for an encoded value. */
  readonly literal: (encoded: unknown) => string
  /** The statements that set or clear a comment, where comments are not inline. */
  readonly comment?: (
    table: QualifiedName,
    column: string | undefined,
    text: string | undefined,
    dialect: Dialect,
  ) => Statements
  /** What follows the closing bracket of CREATE TABLE. */
  readonly tableSuffix?: (table: TableDescription) => string
  /** The name that the database will give a constraint that has none. */
  readonly constraintName?: (table: TableDescription, constraint: ConstraintDescription) => string
  /** SQL for a column's new value, where two types are declared alike but their values are stored differently. */
  readonly conversion?: (column: string, from: SqlType, to: SqlType) => string | undefined
  /** The changes that it does not spell as `standardChanges` does. */
  readonly changes: Partial<ChangeSpellings>
  readonly catalogue: Catalogue
  readonly lock: MigrationLock
  readonly guard?: RebuildGuard
}
