/** What a change makes of a description: the pure counterpart of running it. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { ColumnDescription, ConstraintDescription, DatabaseDescription } from '../../algebra/schema/description.js'
import type { IndexDescription, NameRef, SchemaSql, TableDescription } from '../../algebra/schema/description.js'
import { findNamed, labelOf, qualified } from '../../algebra/schema/description.js'
import type { EnumType, SqlType } from '../../model/sql-type.js'
import type { Dialect } from '../dialect.js'
import { enumIn, findConstraint, isSameType } from './identity.js'
import { inlineValue, placeOf } from './inline.js'
import { mentionsOf } from './tokens.js'

const sqlMentions = (sql: SchemaSql | undefined, column: string, table: TableDescription, dialect: Dialect): boolean =>
  sql !== undefined && mentionsOf(inlineValue(sql, placeOf(table), dialect), column, dialect.name).length > 0

/** Whether a constraint or an index of `table` involves `column`. */
export const involves = (
  part: ConstraintDescription | IndexDescription,
  column: string,
  table: TableDescription,
  dialect: Dialect,
): boolean => {
  const mentions = (sql: SchemaSql | undefined): boolean => sqlMentions(sql, column, table, dialect)
  if ('kind' in part) return part.kind === 'check' ? mentions(part.condition) : part.columns.includes(column)
  const inParts = part.parts.some((each) => each.column === column || mentions(each.expression))
  return inParts || mentions(part.where) || part.include?.includes(column) === true
}

export const withoutDependents = (table: TableDescription, column: string, dialect: Dialect): TableDescription => ({
  ...table,
  constraints: table.constraints?.filter((each) => !involves(each, column, table, dialect)),
  indexes: table.indexes?.filter((each) => !involves(each, column, table, dialect)),
})

/** A new definition keeps what it has no words for: the old spelling of the same type, a collation, a formula. */
export const redefined = (old: ColumnDescription, column: ColumnDescription): ColumnDescription => {
  const keepsType = column.typeText === undefined && isSameType(old.type, column.type)
  return {
    ...column,
    typeText: keepsType ? old.typeText : column.typeText,
    extra: column.extra ?? (keepsType ? old.extra : undefined),
    collation: column.collation ?? (old.type.kind === column.type.kind ? old.collation : undefined),
    generated: column.generated ?? old.generated,
  }
}

export const withColumnRenamed = (
  table: TableDescription,
  from: string,
  to: string,
  dialect: Dialect,
): TableDescription => {
  const name = (column: string): string => (column === from ? to : column)
  const text = (sql: SchemaSql): string => {
    const source = inlineValue(sql, placeOf(table), dialect)
    return mentionsOf(source, from, dialect.name).reduceRight(
      (result, { start, end }) => result.slice(0, start) + dialect.quote(to) + result.slice(end),
      source,
    )
  }
  return {
    ...table,
    columns: table.columns.map((column) => ({
      ...column,
      name: name(column.name),
      generated: column.generated && { ...column.generated, sql: text(column.generated.sql) },
    })),
    constraints: table.constraints?.map((each) => {
      if (each.kind === 'check') return { ...each, condition: text(each.condition) }
      const definition = each.kind !== 'foreign' &&
        each.definition !== undefined && { definition: text(each.definition) }
      return { ...each, columns: each.columns.map(name), ...definition }
    }),
    indexes: table.indexes?.map((index) => ({
      ...index,
      where: index.where && text(index.where),
      include: index.include?.map(name),
      parts: index.parts.map((part) => ({
        ...part,
        column: part.column && name(part.column),
        expression: part.expression && text(part.expression),
      })),
    })),
  }
}

export const withEnum = (type: SqlType, change: (type: EnumType) => EnumType): SqlType =>
  type.kind === 'enum' ? change(type) : type.kind === 'array' ? { ...type, of: withEnum(type.of, change) } : type

const withConstraints = (
  table: TableDescription,
  added: ReadonlyArray<ConstraintDescription> | undefined,
  { schema }: Dialect,
): TableDescription =>
  (added ?? []).reduce((result, constraint) => {
    const name = constraint.name ?? schema.constraintName?.(result, constraint)
    return { ...result, constraints: [...(result.constraints ?? []), { ...constraint, name }] }
  }, table)

export const evolve = (known: DatabaseDescription, change: SchemaChange, dialect: Dialect): DatabaseDescription => {
  const { tables, enums = [], schemas = [], ownSchema } = known
  const same = (a: NameRef, b: NameRef): boolean => labelOf(a, ownSchema) === labelOf(b, ownSchema)
  const altering = (ref: NameRef, alter: (table: TableDescription) => TableDescription): DatabaseDescription => ({
    ...known,
    tables: tables.map((table) => (same(table, ref) ? alter(table) : table)),
  })
  const repointing = (
    database: DatabaseDescription,
    parent: NameRef,
    alter: (references: ReadonlyArray<string>) => object,
  ): DatabaseDescription => ({
    ...database,
    tables: database.tables.map((table) => ({
      ...table,
      constraints: table.constraints?.map((each) =>
        each.kind === 'foreign' && same(each.parent, parent) ? { ...each, ...alter(each.references) } : each,
      ),
    })),
  })
  const alteringEnum = (ref: NameRef, alter: <A extends Omit<EnumType, 'kind'>>(old: A) => A): DatabaseDescription => ({
    ...known,
    enums: enums.map((each) => (same(each, ref) ? alter(each) : each)),
    tables: tables.map((table) => ({
      ...table,
      columns: table.columns.map((column) =>
        same({ schema: table.schema, name: enumIn(column.type)?.name ?? '' }, ref)
          ? { ...column, type: withEnum(column.type, alter), typeText: undefined }
          : column,
      ),
    })),
  })

  switch (change._tag) {
    case 'CreateTable': {
      if (findNamed(tables, change.table, ownSchema) !== undefined) return known
      const table = withConstraints({ ...change.table, constraints: [] }, change.table.constraints, dialect)
      return { ...known, tables: [...tables, table] }
    }
    case 'DropTable':
      return { ...known, tables: tables.filter((table) => !same(table, change.table)) }
    case 'RenameTable': {
      const renamed = altering(change.table, (table) => ({ ...table, ...qualified(change.to) }))
      return repointing(renamed, change.table, () => ({ parent: change.to }))
    }
    case 'CommentTable':
      return altering(change.table, (table) => ({ ...table, comment: change.comment }))
    case 'AddColumn':
      return altering(change.table, (table) =>
        withConstraints({ ...table, columns: [...table.columns, change.column] }, change.constraints, dialect),
      )
    case 'ChangeColumn':
      return altering(change.table, (table) => ({
        ...table,
        columns: table.columns.map((old) => (old.name === change.column.name ? redefined(old, change.column) : old)),
      }))
    case 'DropColumn':
      return altering(change.table, (table) => ({
        ...withoutDependents(table, change.column, dialect),
        columns: table.columns.filter(({ name }) => name !== change.column),
      }))
    case 'RenameColumn': {
      const renamed = altering(change.table, (table) => withColumnRenamed(table, change.column, change.to, dialect))
      return repointing(renamed, change.table, (references) => ({
        references: references.map((name) => (name === change.column ? change.to : name)),
      }))
    }
    case 'CreateIndex':
      return altering(change.table, (table) => ({ ...table, indexes: [...(table.indexes ?? []), change.index] }))
    case 'DropIndex':
      return altering(change.table, (table) => ({
        ...table,
        indexes: table.indexes?.filter(({ name }) => name !== change.index),
      }))
    case 'AddConstraint':
      return altering(change.table, (table) => withConstraints(table, [change.constraint], dialect))
    case 'DropConstraint':
      return altering(change.table, (table) => {
        const found = findConstraint(table, change.constraint, dialect, ownSchema)
        return { ...table, constraints: table.constraints?.filter((each) => each !== found) }
      })
    case 'CreateEnum':
      return { ...known, enums: [...enums, change.enum] }
    case 'DropEnum':
      return { ...known, enums: enums.filter((each) => !same(each, change.enum)) }
    case 'RenameEnum':
      return alteringEnum(change.enum, (old) => ({ ...old, name: change.to }))
    case 'AddEnumValue':
      return alteringEnum(change.enum, (old) => {
        const { value, before, after } = change
        const beside = old.values.indexOf(before ?? after ?? '')
        const place = beside < 0 ? old.values.length : beside + (before === undefined ? 1 : 0)
        return old.values.includes(value) ? old : { ...old, values: old.values.toSpliced(place, 0, value) }
      })
    case 'CreateSchema':
      return { ...known, schemas: [...schemas, change.schema] }
    case 'DropSchema':
      return { ...known, schemas: schemas.filter((schema) => schema !== change.schema) }
  }
}
