/** The changes that bring a table that exists to what its attributes describe. */
import { isDeepStrictEqual } from 'node:util'
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { ColumnDescription, ConstraintDescription, TableDescription } from '../../algebra/schema/description.js'
import { findNamed, foreignKeysIn, labelOf, primaryKeyOf, refOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { canonical } from '../../compile/schema/canonical.js'
import { enumIn } from '../../compile/schema/identity.js'
import { valueSql } from '../../compile/schema/inline.js'
import { listEnums } from '../../effects/schema/introspect.js'
import type { Session } from '../../effects/session.js'
import { asExisting } from './columns.js'

export const enumNameOf = (table: string, column: string): string => `enum_${table}_${column}`.slice(0, 63)

/** Adds the members that PostgreSQL's enum types lack, each in its place. Types that are missing come with their columns. */
export const enumChanges = async (session: Session, table: TableDescription): Promise<ReadonlyArray<SchemaChange>> => {
  const columns = table.columns.filter(({ type }) => enumIn(type) !== undefined)
  const existing = columns.length === 0 ? [] : await listEnums(session)
  return columns.flatMap((column) => {
    const ref = { name: enumNameOf(table.name, column.name), schema: table.schema }
    const present = findNamed(existing, ref, 'public')?.values
    const wanted = enumIn(column.type)?.values ?? []
    return wanted.flatMap((value, index): ReadonlyArray<SchemaChange> => {
      if (present === undefined || present.includes(value)) return []
      const place = index === 0 ? { before: present[0] } : { after: wanted[index - 1] }
      return [{ _tag: 'AddEnumValue', enum: ref, value, ifNotExists: true, ...place }]
    })
  })
}

const isSameColumn = (old: ColumnDescription, wanted: ColumnDescription, dialect: Dialect): boolean => {
  const essence = (column: ColumnDescription): unknown => {
    const text = column.typeText?.toLowerCase() ?? ''
    const given = column.default === undefined ? 'NULL' : valueSql(column.default, column, dialect)
    return [
      dialect.name === 'postgres' ? (enumIn(column.type)?.kind ?? dialect.schema.typeOf(text)) : text,
      column.nullable === true,
      canonical(given, dialect.name),
      dialect.name === 'sqlite' ? undefined : column.comment,
    ]
  }
  return isDeepStrictEqual(essence(old), essence(wanted))
}

const hasKey = (table: TableDescription, columns: ReadonlyArray<string>): boolean =>
  [
    ...(table.constraints ?? []).flatMap((each) =>
      each.kind === 'unique' || each.kind === 'primary' ? [each.columns] : [],
    ),
    ...(table.indexes ?? [])
      .filter((index) => index.unique && !index.where)
      .map(({ parts }) => parts.map((part) => part.column)),
  ].some((key) => isDeepStrictEqual(key.toSorted(), columns.toSorted()))

/** Adds a constraint unless the table has it. A foreign key replaces a different one on the same columns. */
export const constraintChanges = (
  old: TableDescription,
  constraint: ConstraintDescription,
): ReadonlyArray<SchemaChange> => {
  const table = refOf(old)
  const add: SchemaChange = { _tag: 'AddConstraint', table, constraint }
  if (constraint.kind === 'check') return [add]
  if (constraint.kind === 'primary') return primaryKeyOf(old).length > 0 ? [] : [add]
  if (constraint.kind !== 'foreign') return hasKey(old, constraint.columns) ? [] : [add]
  const essence = (key: typeof constraint): unknown => [
    labelOf(key.parent, 'public'),
    key.references,
    key.deferrable,
    [key.onDelete, key.onUpdate].map((action = 'no action') => (action === 'restrict' ? 'no action' : action)),
  ]
  const rivals = foreignKeysIn(old).filter((key) => isDeepStrictEqual(key.columns, constraint.columns))
  if (rivals.some((key) => isDeepStrictEqual(essence(key), essence(constraint)))) return []
  return [...rivals.map((key): SchemaChange => ({ _tag: 'DropConstraint', table, constraint: key.name ?? key })), add]
}

/** Also drops the foreign keys on the column, which MySQL would otherwise keep it for. */
export const dropColumnChanges = (
  old: TableDescription,
  column: string,
  dialect: Dialect,
): ReadonlyArray<SchemaChange> => {
  const table = refOf(old)
  const keys = dialect.name === 'mysql' ? foreignKeysIn(old).filter(({ columns }) => columns.includes(column)) : []
  return [
    ...keys.map((key): SchemaChange => ({ _tag: 'DropConstraint', table, constraint: key.name ?? key })),
    { _tag: 'DropColumn', table, column },
  ]
}

/** Without `drops`, it only adds. */
export const alterChanges = (
  old: TableDescription,
  wanted: TableDescription,
  drops: boolean,
  dialect: Dialect,
): ReadonlyArray<SchemaChange> => {
  const table = refOf(wanted)
  const key = primaryKeyOf(wanted)
  const columnChanges = wanted.columns.flatMap((column): ReadonlyArray<SchemaChange> => {
    const before = old.columns.find(({ name }) => name === column.name)
    if (before === undefined) {
      const isNewKey = isDeepStrictEqual(key, [column.name]) && primaryKeyOf(old).length === 0
      return [{ _tag: 'AddColumn', table, column, constraints: isNewKey ? [{ kind: 'primary', columns: key }] : [] }]
    }
    const stays = !drops || key.includes(column.name) || isSameColumn(before, asExisting(column), dialect)
    return stays ? [] : [{ _tag: 'ChangeColumn', table, column: asExisting(column) }]
  })
  const unwanted = drops ? old.columns.filter(({ name }) => !wanted.columns.some((column) => column.name === name)) : []
  return [
    ...columnChanges,
    ...unwanted.flatMap(({ name }) => dropColumnChanges(old, name, dialect)),
    ...(wanted.constraints ?? [])
      .filter(({ kind }) => kind !== 'primary')
      .flatMap((each) => constraintChanges(old, each)),
  ]
}
