/** The changes that PostgreSQL spells in its own way. */
import type { ChangeColumn } from '../../algebra/schema/change.js'
import type { ColumnDescription, TableDescription } from '../../algebra/schema/description.js'
import { findNamed, qualified } from '../../algebra/schema/description.js'
import { alteredTable, columnIn, defaultSql, nameSql, typeSql, words } from '../../compile/schema/definitions.js'
import { enumsUsedBy } from '../../compile/schema/describe.js'
import { redefined } from '../../compile/schema/evolve.js'
import { enumIn, isSameDefault, typeKey } from '../../compile/schema/identity.js'
import { alter, commentSql, dropSql, standardChanges } from '../../compile/schema/standard.js'
import type { ChangeContext, ChangeSpellings, Statements } from '../../compile/schema/syntax.js'
import { stringLiteral } from '../shared/syntax.js'
import { extensionFor } from './type-name.js'

const createEnum: ChangeSpellings['CreateEnum'] = ({ enum: type, ifNotExists }, { dialect, known }) =>
  ifNotExists === true && findNamed(known.enums, type, known.ownSchema) !== undefined
    ? []
    : [`CREATE TYPE ${nameSql(type, dialect)} AS ENUM (${type.values.map(stringLiteral).join(', ')})`]

/** The extensions and enums that columns need, where they are missing. */
const typesFor = (
  table: TableDescription,
  given: ReadonlyArray<ColumnDescription>,
  context: ChangeContext,
): Statements => {
  const columns = given.filter(({ typeText }) => typeText === undefined)
  const extensions = new Set(columns.flatMap(({ type }) => extensionFor(type) ?? []))
  return [
    ...[...extensions].map((name) => `CREATE EXTENSION IF NOT EXISTS ${name}`),
    ...enumsUsedBy([{ ...table, columns }], context.dialect).flatMap((type) =>
      createEnum({ _tag: 'CreateEnum', enum: type, ifNotExists: true }, context),
    ),
  ]
}

/** A cast to a bounded string would cut a long value short, where an assignment refuses it. */
const conversion = (name: string, old: ColumnDescription, column: ColumnDescription, target: string): string => {
  if (column.type.kind === 'text' || /^(var)?char[^[]*$/i.test(target)) return name
  const text = column.type.kind === 'array' ? 'text[]' : 'text'
  if (/^(var)?char/i.test(target)) return `${name}::${text}`
  const kinds = [old.type.kind, column.type.kind]
  if (kinds.includes('boolean') && (kinds.includes('integer') || kinds.includes('bigint')))
    return `${name}::integer::${target}`
  if (old.type.kind === 'timestamp' && column.type.kind === 'timestamp' && old.type.zoned !== column.type.zoned) {
    return `${name} AT TIME ZONE 'UTC'`
  }
  return (enumIn(old.type) ?? enumIn(column.type)) ? `${name}::${text}::${target}` : `${name}::${target}`
}

const changeColumn = (change: ChangeColumn, context: ChangeContext): Statements => {
  const { dialect } = context
  const table = alteredTable(change, context)
  const old = columnIn(table, change.column.name)
  const column = redefined(old, change.column)
  const name = dialect.quote(column.name)
  const set = (action: string): string => alter(table, dialect, `ALTER COLUMN ${name} ${action}`)
  const target = typeSql(column, table, dialect)
  const retypes =
    change.using !== undefined ||
    column.collation !== old.collation ||
    typeKey(old, table, dialect) !== typeKey(column, table, dialect) ||
    (column.typeText !== undefined && column.typeText !== old.typeText)
  const [wasNumbered, isNumbered] = [old.autoIncrement === true, column.autoIncrement === true]
  const redefaults = retypes || !isSameDefault(old, column, dialect)
  const collation = column.collation !== undefined && `COLLATE ${dialect.quote(column.collation)}`
  const sequence = `pg_get_serial_sequence(${stringLiteral(nameSql(table, dialect))}, ${stringLiteral(column.name)})`
  return [
    ...(retypes ? typesFor(table, [column], context) : []),
    wasNumbered && !isNumbered && set('DROP IDENTITY IF EXISTS'),
    ((wasNumbered && !isNumbered) || (redefaults && old.default !== undefined)) && set('DROP DEFAULT'),
    retypes && set(words('TYPE', target, collation, 'USING', change.using ?? conversion(name, old, column, target))),
    (old.nullable === true) !== (column.nullable === true) &&
      set(column.nullable === true ? 'DROP NOT NULL' : 'SET NOT NULL'),
    redefaults && column.default !== undefined && set(`SET DEFAULT ${defaultSql(column.default, column, dialect)}`),
    ...(isNumbered && !wasNumbered
      ? [
          set(`ADD ${dialect.schema.sequence}`),
          `SELECT setval(${sequence}, GREATEST(MAX(${name}), 0) + 1, false) FROM ${nameSql(table, dialect)}`,
        ]
      : []),
    ...(old.comment === column.comment ? [] : commentSql(table, column.name, column.comment, dialect)),
  ].filter((statement) => statement !== false)
}

export const changes: Partial<ChangeSpellings> = {
  CreateTable: (change, context) => [
    ...typesFor(change.table, change.table.columns, context),
    ...standardChanges.CreateTable(change, context),
  ],
  RenameTable: (change, { dialect }) => {
    const [from, to] = [qualified(change.table), qualified(change.to)]
    const moves = to.schema !== undefined && to.schema !== from.schema
    return [
      ...(from.name === to.name ? [] : [alter(from, dialect, `RENAME TO ${dialect.quote(to.name)}`)]),
      ...(moves ? [alter({ ...from, name: to.name }, dialect, `SET SCHEMA ${dialect.quote(to.schema)}`)] : []),
    ]
  },
  AddColumn: (change, context) => [
    ...typesFor(alteredTable(change, context), [change.column], context),
    ...standardChanges.AddColumn(change, context),
  ],
  ChangeColumn: changeColumn,
  CreateEnum: createEnum,
  DropEnum: (change, { dialect }) => [dropSql('TYPE', nameSql(change.enum, dialect), change, dialect)],
  RenameEnum: (change, { dialect }) => [
    `ALTER TYPE ${nameSql(change.enum, dialect)} RENAME TO ${dialect.quote(change.to)}`,
  ],
  AddEnumValue: ({ enum: type, value, before, after, ifNotExists }, { dialect }) => [
    words(
      `ALTER TYPE ${nameSql(type, dialect)} ADD VALUE`,
      ifNotExists === true && 'IF NOT EXISTS',
      stringLiteral(value),
      before === undefined ? after !== undefined && `AFTER ${stringLiteral(after)}` : `BEFORE ${stringLiteral(before)}`,
    ),
  ],
}
