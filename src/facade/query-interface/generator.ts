/** The few members of Sequelize's query generator that applications use to build SQL of their own. */
import { EMPTY, named } from '../../algebra/clauses.js'
import { type Expr, operandOf } from '../../algebra/expr.js'
import { standaloneSql } from '../../compile/read/standalone.js'
import { ModelDefinition } from '../../model/model.js'
import { TableDefinition } from '../../model/table.js'
import { translated } from '../connection/translate-error.js'
import { QueryError } from '../errors.js'
import { valueToExpr, whereToExpr } from '../query/where.js'
import type { Sequelize } from '../sequelize.js'
import { tableOf, type TableReference } from '../table-name.js'

export interface SelectQueryOptions {
  /** Columns, and pairs of an expression and its name. */
  attributes: ReadonlyArray<string | readonly [unknown, string]>
  where?: unknown
  limit?: number
  offset?: number
}

export const selectQuery = (sequelize: Sequelize, table: TableReference, options: SelectQueryOptions): string => {
  const { attributes, where, limit, offset, ...rest } = options
  const [other] = Object.keys(rest)
  if (other !== undefined) throw new QueryError(`selectQuery does not support the option "${other}"`)
  if (!attributes?.length) throw new QueryError('selectQuery needs the option "attributes"')
  const { name, schema } = tableOf(table, sequelize)
  const exprOf = (value: unknown): Expr =>
    typeof value === 'string' ? { _tag: 'Identifier', parts: [value] } : valueToExpr(value, { sequelize })
  try {
    const query = {
      ...EMPTY,
      models: [new ModelDefinition(name, new TableDefinition(name, schema, new Map(), {}, undefined, []), new Map())],
      alias: name,
      projection: attributes.map((each) =>
        typeof each === 'string' ? named(each, exprOf(each)) : named(each[1], exprOf(each[0])),
      ),
      where: where === undefined ? undefined : whereToExpr(where, { sequelize }),
      limit,
      offset: offset === undefined ? undefined : operandOf(offset),
    }
    return `${standaloneSql(query, sequelize.coreDialect)};`
  } catch (thrown) {
    throw translated(thrown)
  }
}
