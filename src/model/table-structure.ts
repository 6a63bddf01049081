import { isPlainObject } from './builtin-types.js'
import { kindOf, malformed, noSuch } from './failure.js'
import type { types } from './phantom.js'

/** A filter as `Query.where` takes it, or SQL over the columns' names in the database. */
export type RowCondition<FieldName extends string = string> =
  | string
  | { readonly [types]: unknown }
  | { readonly [Name in FieldName]?: unknown }
  // The columns' types are not known here, so a reference fits any operand.
  | ((row: { readonly [Name in FieldName]: never }) => object)

/** A field, or SQL for an expression, with how the index holds it. */
export interface IndexedPart<FieldName extends string = string> {
  readonly field?: FieldName
  readonly sql?: string
  readonly order?: 'asc' | 'desc'
  readonly nulls?: 'first' | 'last'
  readonly collation?: string
  /** MySQL's prefix length. */
  readonly length?: number
  /** PostgreSQL's operator class. */
  readonly operatorClass?: string
}

/** An index of a table. */
export interface IndexOptions<FieldName extends string = string> {
  readonly fields: ReadonlyArray<FieldName | IndexedPart<FieldName>>
  /** By default the table's name, the columns' names and `idx`. */
  readonly name?: string
  readonly unique?: boolean
  /** Such as `gin` or `hash`; on MySQL also `fulltext` and `spatial`. */
  readonly method?: string
  /** Only the rows that pass are indexed. */
  readonly where?: RowCondition<FieldName>
  /** Fields that are stored in the index without being part of its key. */
  readonly include?: ReadonlyArray<FieldName>
}

/** What a table declares beyond its columns, for `sync` and migrations. */
export interface TableStructure<FieldName extends string = string> {
  /** Sets of fields that no two rows may share. */
  readonly unique?: ReadonlyArray<ReadonlyArray<FieldName>>
  readonly indexes?: ReadonlyArray<IndexOptions<FieldName>>
  /** Check constraints by name. As in SQL, a comparison with NULL passes. */
  readonly checks?: Readonly<Record<string, RowCondition<FieldName>>>
  /** The foreign key, or else the unique key, over these fields may be checked at commit. */
  readonly deferrable?: ReadonlyArray<{
    readonly fields: ReadonlyArray<FieldName>
    readonly initially: 'immediate' | 'deferred'
  }>
  /** A description that is stored with the table. */
  readonly comment?: string
}

const OPTIONS = ['schema', 'defaultScope', 'rules', 'unique', 'indexes', 'checks', 'deferrable', 'comment']
const INDEX_OPTIONS = ['fields', 'name', 'unique', 'method', 'where', 'include']
const PART_OPTIONS = ['field', 'sql', 'order', 'nulls', 'collation', 'length', 'operatorClass']

const checkOptions = (owner: string, options: unknown, known: ReadonlyArray<string>): void => {
  if (!isPlainObject(options)) malformed(`${owner} must be an object, but is ${kindOf(options)}`)
  const option = Object.keys(options).find((key) => !known.includes(key))
  if (option !== undefined) malformed(noSuch(owner, 'option', option, known))
}

const checkChoice = (owner: string, value: unknown, choices: ReadonlyArray<unknown>): void => {
  if (!choices.includes(value)) malformed(`${owner} must be ${choices.filter(Boolean).join(' or ')}`)
}

const listOf = <A>(list: ReadonlyArray<A> | undefined, complaint: string, least = 0): ReadonlyArray<A> => {
  const given: unknown = list ?? []
  return Array.isArray(given) && given.length >= least ? [...(list ?? [])] : malformed(complaint)
}

/** Checks the options, and copies them so that a later change to the caller's does not reach the table. */
export const checkStructure = <FieldName extends string>(
  table: string,
  given: TableStructure<FieldName>,
  fields: ReadonlyArray<string>,
): TableStructure => {
  const owner = `Table "${table}"`
  const structure = given as unknown as TableStructure
  const field = (name: string): string =>
    fields.includes(name) ? name : malformed(noSuch(owner, 'field', name, fields))
  const key = (list: ReadonlyArray<string>, what: string): ReadonlyArray<string> =>
    listOf(list, `${owner}: each ${what} is a list of fields`, 1).map(field)
  const partOf = (part: string | IndexedPart): string | IndexedPart => {
    if (typeof part === 'string') return field(part)
    checkOptions(`A part of an index of table "${table}"`, part, PART_OPTIONS)
    if ((part.field === undefined) === (part.sql === undefined))
      malformed(`${owner}: a part of an index has either "field" or "sql"`)
    checkChoice(`${owner}: the order of an index`, part.order, ['asc', 'desc', undefined])
    checkChoice(`${owner}: the place of nulls in an index`, part.nulls, ['first', 'last', undefined])
    return part.field === undefined ? { ...part } : { ...part, field: field(part.field) }
  }
  const indexOf = (index: IndexOptions): IndexOptions => {
    checkOptions(`An index of table "${table}"`, index, INDEX_OPTIONS)
    const parts = listOf(index.fields, `${owner}: each index needs a list of "fields"`, 1).map(partOf)
    return { ...index, fields: parts, ...(index.include && { include: key(index.include, '"include"') }) }
  }

  checkOptions(owner, structure, OPTIONS)
  const { unique, indexes, checks, deferrable, comment } = structure
  if (checks !== undefined && !isPlainObject(checks)) malformed(`${owner}: "checks" is an object of conditions by name`)
  if (comment !== undefined && typeof comment !== 'string') malformed(`${owner}: its comment must be a string`)
  return {
    ...structure,
    ...(unique && { unique: listOf(unique, `${owner}: "unique" is a list`).map((each) => key(each, 'unique key')) }),
    ...(indexes && { indexes: listOf(indexes, `${owner}: "indexes" is a list`).map(indexOf) }),
    ...(checks && { checks: { ...checks } }),
    ...(deferrable && {
      deferrable: listOf(deferrable, `${owner}: "deferrable" is a list`).map(({ fields: names, initially }) => {
        checkChoice(`${owner}: "initially"`, initially, ['immediate', 'deferred'])
        return { fields: key(names, 'deferrable key'), initially }
      }),
    }),
  }
}
