import { underscore } from 'inflection'
import type { Expr } from '../../algebra/expr.js'
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { IndexPart } from '../../algebra/schema/description.js'
import type { TableName } from '../../compile/dialect.js'
import { Literal, SequelizeMethod } from '../expressions.js'
import { valueToExpr, whereToExpr } from '../query/where.js'
import type { Sequelize } from '../sequelize.js'
import { qualifiedNameOf, type TableReference } from '../table-name.js'

export type IndexField =
  | string
  | SequelizeMethod
  | { name?: string; attribute?: string; length?: number; order?: string; collate?: string; operator?: string }

export interface IndexOptions {
  name?: string | undefined
  fields?: ReadonlyArray<IndexField> | undefined
  unique?: boolean | undefined
  type?: string | undefined
  using?: string | undefined
  operator?: string | undefined
  parser?: string | null | undefined
  concurrently?: boolean | undefined
  include?: ReadonlyArray<string> | undefined
  where?: unknown
  prefix?: string | undefined
  /** Version 4's names for `name`, `type` and `using`. */
  indexName?: string | undefined
  indicesType?: string | undefined
  method?: string | undefined
}

const labelOf = (field: IndexField): string | undefined =>
  typeof field === 'string' ? field : field instanceof SequelizeMethod ? undefined : (field.name ?? field.attribute)

/** Gives an index that has no name the one that Sequelize gives it. */
export const nameIndex = <Index extends IndexOptions>(
  index: Index,
  table: TableReference,
): Index & { name: string } => {
  const made = underscore(`${qualifiedNameOf(table).tableName}_${(index.fields ?? []).map(labelOf).join('_')}`)
  return Object.assign(index, { name: index.name ?? index.indexName ?? made })
}

const partOf = (field: IndexField, index: IndexOptions, sequelize: Sequelize): IndexPart => {
  const dialect = sequelize.coreDialect.name
  const operatorOf = (own?: string): string | undefined =>
    dialect === 'postgres' ? (own ?? index.operator) : undefined
  if (typeof field === 'string') return { column: field, operatorClass: operatorOf() }
  if (field instanceof Literal) return { expression: String(field.val) }
  if (field instanceof SequelizeMethod) return { expression: valueToExpr(field, { sequelize }) as Expr }
  if (labelOf(field) === undefined) throw new Error(`The following index field has no name: ${JSON.stringify(field)}`)
  const [, order, nulls] = /^(asc|desc)?\s*(?:nulls (first|last))?$/.exec(field.order?.toLowerCase() ?? '') ?? []
  if (field.order && !order && !nulls) throw new Error(`"${field.order}" is not the order of an index field`)
  return {
    column: labelOf(field),
    order: order as IndexPart['order'],
    nulls: nulls as IndexPart['nulls'],
    collation: dialect === 'mysql' ? undefined : field.collate,
    length: dialect === 'mysql' ? field.length : undefined,
    operatorClass: operatorOf(field.operator),
  }
}

/** A setting that Sequelize documents for one database is left out on the others, so that one model serves all. */
export const indexChange = (
  table: TableName,
  index: IndexOptions & { name: string },
  sequelize: Sequelize,
): SchemaChange => {
  const dialect = sequelize.coreDialect.name
  const type = (index.type ?? index.indicesType)?.toLowerCase()
  const using = dialect === 'postgres' || dialect === 'mysql' ? (index.using ?? index.method)?.toLowerCase() : undefined
  if (!index.fields?.length) throw new Error('Missing "fields" property for index definition')
  return {
    _tag: 'CreateIndex',
    table,
    concurrently: dialect === 'postgres' && index.concurrently,
    index: {
      name: index.name,
      parts: index.fields.map((field) => partOf(field, index, sequelize)),
      unique: Boolean(index.unique) || type === 'unique',
      method: dialect === 'mysql' && (type === 'fulltext' || type === 'spatial') ? type : using,
      parser: dialect === 'mysql' ? (index.parser ?? undefined) : undefined,
      include: index.include,
      where: index.where && dialect !== 'mysql' ? whereToExpr(index.where, { sequelize }) : undefined,
    },
  }
}
