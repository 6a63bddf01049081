/** Schema changes as tagged, readonly data. */
import type { ColumnDescription, ConstraintDescription, DefaultValue, EnumDescription } from './description.js'
import type { IndexDescription, NameRef, TableDescription } from './description.js'

interface Tagged<Tag extends string> {
  readonly _tag: Tag
  /** The data that the change can lose, which is why it needs consent. */
  readonly loses?: string | undefined
  /** What to check before running it on a table with rows. */
  readonly caution?: string | undefined
}

interface OnTable<Tag extends string> extends Tagged<Tag> {
  readonly table: NameRef
}

interface Creating {
  readonly ifNotExists?: boolean | undefined
}

interface Dropping {
  readonly ifExists?: boolean | undefined
  /** Also drops what depends on it, on PostgreSQL. */
  readonly cascade?: boolean | undefined
}

interface Concurrent {
  /** Does not block writes, on PostgreSQL. It cannot be in a transaction. */
  readonly concurrently?: boolean | undefined
}

export interface AddColumn extends OnTable<'AddColumn'>, Creating {
  readonly column: ColumnDescription
  /** The value for the rows already there, when the column has no default. */
  readonly fill?: DefaultValue | undefined
  /** Constraints that come with the column, such as the key that a numbered column needs. */
  readonly constraints?: ReadonlyArray<ConstraintDescription> | undefined
  /** Its place on MySQL. Elsewhere a new column is the last. */
  readonly after?: string | undefined
  readonly first?: boolean | undefined
}

export interface ChangeColumn extends OnTable<'ChangeColumn'> {
  /** The whole of the new definition. */
  readonly column: ColumnDescription
  /** SQL for the new value from the old row. On MySQL it has to fit the old type too. */
  readonly using?: string | undefined
}

export interface AddEnumValue extends Tagged<'AddEnumValue'>, Creating {
  readonly enum: NameRef
  readonly value: string
  readonly before?: string | undefined
  readonly after?: string | undefined
}

/** One step from a database's structure to another. */
export type SchemaChange =
  | (Tagged<'CreateTable'> & Creating & { readonly table: TableDescription })
  | (OnTable<'DropTable'> & Dropping)
  | (OnTable<'RenameTable'> & { readonly to: NameRef })
  | (OnTable<'CommentTable'> & { readonly comment?: string | undefined })
  | AddColumn
  | ChangeColumn
  | (OnTable<'DropColumn'> & Dropping & { readonly column: string })
  | (OnTable<'RenameColumn'> & { readonly column: string; readonly to: string })
  | (OnTable<'CreateIndex'> & Creating & Concurrent & { readonly index: IndexDescription })
  | (OnTable<'DropIndex'> & Dropping & Concurrent & { readonly index: string })
  | (OnTable<'AddConstraint'> & { readonly constraint: ConstraintDescription })
  /** A description finds the constraint by what it says, whatever the database has named it. */
  | (OnTable<'DropConstraint'> & Dropping & { readonly constraint: string | ConstraintDescription })
  | (Tagged<'CreateEnum'> & Creating & { readonly enum: EnumDescription })
  | (Tagged<'DropEnum'> & Dropping & { readonly enum: NameRef })
  | (Tagged<'RenameEnum'> & { readonly enum: NameRef; readonly to: string })
  | AddEnumValue
  | (Tagged<'CreateSchema'> & Creating & { readonly schema: string })
  | (Tagged<'DropSchema'> & Dropping & { readonly schema: string })

export type ChangeTag = SchemaChange['_tag']

export type ChangeOf<Tag extends ChangeTag> = Extract<SchemaChange, { readonly _tag: Tag }>
