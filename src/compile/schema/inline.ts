/** Writes expressions into DDL, which takes no parameters and no table names. */
import type { Expr } from '../../algebra/expr.js'
import type { ColumnDescription, DefaultValue, SchemaSql, TableDescription } from '../../algebra/schema/description.js'
import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { BadValue, invalid } from '../../model/failure.js'
import type { Dialect } from '../dialect.js'
import { lowerCondition } from '../read/condition.js'
import { lower } from '../read/expression.js'
import { Context, type Scope } from '../read/scope.js'
import type { Sql } from '../sql.js'

export interface InlineField {
  readonly column: string
  readonly type: ColumnType
  readonly nullable: boolean
}

export interface InlinePlace {
  readonly name: string
  readonly fields: ReadonlyMap<string, InlineField>
}

export const literalOf = (encoded: unknown, { schema }: Dialect): string =>
  encoded === null ? 'NULL' : schema.literal(encoded)

const print = (node: Sql, owner: string, dialect: Dialect): string => {
  if (typeof node === 'string') return node
  if (!('_tag' in node)) return node.map((part) => print(part, owner, dialect)).join('')
  if (node._tag === 'Parameter') return literalOf(node.read([]), dialect)
  if (node._tag === 'Sized') return print(node.build(node.size([])), owner, dialect)
  return invalid(`${owner}: a check, an index or a default cannot hold a subquery`)
}

const scopeOf = ({ name, fields }: InlinePlace, dialect: Dialect): Scope => {
  const inList: Dialect['syntax']['inList'] = (operand, list) => [
    operand,
    ` IN (${list
      .read([])
      .map((member) => literalOf(member, dialect))
      .join(', ')})`,
  ]
  return {
    context: new Context({ ...dialect, syntax: { ...dialect.syntax, inList } }),
    name,
    alias: '',
    model: undefined,
    fields: new Map(
      [...fields].map(([field, { column, type, nullable }]) => [
        field,
        { sql: dialect.quote(column), type, nullable, place: `${name}.${field}` },
      ]),
    ),
    computed: new Map(),
    lowered: new Map(),
    joins: new Map(),
    outer: undefined,
    depth: 0,
    partition: [],
    sealed: false,
  }
}

export const inlineCondition = (condition: SchemaSql, place: InlinePlace, dialect: Dialect): string =>
  typeof condition === 'string'
    ? condition
    : print(lowerCondition(condition, scopeOf(place, dialect)), place.name, dialect)

export const inlineValue = (value: string | Expr, place: InlinePlace, dialect: Dialect): string =>
  typeof value === 'string' ? value : print(lower(value, scopeOf(place, dialect)).sql, place.name, dialect)

/** A description has no codecs, so a value in its expressions is written by its own JavaScript type. */
export const placeOf = ({ name, columns }: TableDescription): InlinePlace => ({
  name,
  fields: new Map(
    columns.map((column) => [column.name, { column: column.name, type: UNTYPED, nullable: column.nullable === true }]),
  ),
})

export const valueSql = (given: DefaultValue, { name, type }: ColumnDescription, dialect: Dialect): string => {
  if ('sql' in given) return inlineValue(given.sql, { name, fields: new Map() }, dialect)
  if (given.value === null) return 'NULL'
  try {
    return literalOf(dialect.wire(type).encode(given.value), dialect)
  } catch (thrown) {
    if (thrown instanceof BadValue) invalid(`The default of column "${name}" ${thrown.message}`)
    throw thrown
  }
}
