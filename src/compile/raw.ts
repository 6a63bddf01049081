/** Plans a whole statement that was written with the `sql` tag. */
import type { Expr } from '../algebra/expr.js'
import { UNTYPED } from '../model/builtin-types.js'
import type { ColumnType } from '../model/column-type.js'
import { requestError } from '../model/errors.js'
import { fail } from '../model/failure.js'
import type { Dialect } from './dialect.js'
import { lower } from './read/expression.js'
import { Context, type Scope } from './read/scope.js'
import { render, type Template } from './render.js'
import type { RawResult, Row } from './result.js'
import { decoderOf, undecodable } from './wire.js'

export const planRaw = (statement: Expr, dialect: Dialect): Template => {
  const scope: Scope = {
    context: new Context(dialect),
    name: 'a raw statement',
    alias: '',
    model: undefined,
    fields: new Map(),
    computed: new Map(),
    lowered: new Map(),
    joins: new Map(),
    outer: undefined,
    sealed: false,
    depth: 0,
    partition: [],
  }
  const { sql } = lower(statement, scope)
  if (scope.context.ctes.length > 0)
    fail(requestError('InvalidQuery', 'A raw statement cannot hold a query with a CTE'))
  return render(sql, dialect)
}

export interface RawColumn {
  readonly type: ColumnType
  readonly nullable: boolean
}

/** With `declared`, rows have just those columns. Otherwise each is read as the type that the database reports. */
export const rawRows = (
  result: RawResult,
  dialect: Dialect,
  declared?: Readonly<Record<string, RawColumn>>,
): Array<Row> => {
  if (result.rows.length === 0) return []
  const reported = result.columns()
  const refuse = (name: string, problem: string): never =>
    fail(requestError('DecodeError', `The column "${name}" of a raw statement ${problem}`))
  const columns = (declared === undefined ? reported.map(({ name }) => name) : Object.keys(declared)).map((name) => {
    const index = reported.findIndex((column) => column.name === name)
    const { type: found } = reported[index] ?? refuse(name, 'is missing')
    if (reported.findLastIndex((column) => column.name === name) !== index)
      refuse(name, 'is there twice; give it an alias')
    const { type = UNTYPED, nullable = true } = declared?.[name] ?? {}
    return { name, index, nullable, decode: type === UNTYPED ? dialect.wire(found).decode : decoderOf(type, dialect) }
  })
  const cell = (raw: unknown, { name, nullable, decode }: (typeof columns)[number]): unknown => {
    if (raw === null) return nullable ? null : refuse(name, 'is null')
    try {
      return decode(raw)
    } catch (thrown) {
      return undecodable(name, thrown)
    }
  }
  return result.rows.map((raw) =>
    Object.fromEntries(columns.map((column) => [column.name, cell(raw[column.index], column)])),
  )
}
