/** Plans an insert, an update or a delete as one statement. */
import { EMPTY, type NamedExpr } from '../../algebra/clauses.js'
import { type Delete, INCOMING, type Insert, type Update, type Write } from '../../algebra/write.js'
import { unsupported } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import { type Dialect, tableSql } from '../dialect.js'
import { lowerFilter } from '../read/condition.js'
import { type RowReader, rowReader } from '../read/decode.js'
import { open, whereOf } from '../read/open.js'
import { Context, Names, type Scope } from '../read/scope.js'
import { withCtes } from '../read/source.js'
import { readerOf } from '../read/values.js'
import { render, type Template } from '../render.js'
import { parameter, type Sql, type Values } from '../sql.js'
import { storedEncoder, wireOf } from '../wire.js'
import { hasSubquery } from './assignment-order.js'
import { lowerStored } from './stored.js'
import type { AssignmentSql, ReturnedSql } from './syntax.js'
import { modelWritten, openTarget } from './target.js'
import { uniqueKeysOf } from './unique-keys.js'

export interface WritePlan {
  readonly statement: Template
  /** Reads the returned rows. */
  readonly reader: RowReader
  /** Whether each returned row ends with the index of its input. */
  readonly numbered: boolean
}

const ORDINAL = 'ordinal'

const lowerAssignments = (
  set: ReadonlyArray<NamedExpr>,
  model: ModelDefinition,
  scope: Scope,
): ReadonlyArray<AssignmentSql> =>
  set.map(({ name, expr }) => ({
    column: scope.context.dialect.quote(model.field(name).column),
    value: lowerStored(name, expr, model, scope),
  }))

const lowerReturning = (
  names: ReadonlyArray<string>,
  model: ModelDefinition,
  dialect: Dialect,
): ReadonlyArray<ReturnedSql> => {
  const labels = new Names(dialect)
  labels.fresh(ORDINAL)
  return names.map((name) => {
    const { column, type } = model.field(name)
    const read = wireOf(type, dialect).read ?? ((value: Sql) => value)
    return { column: dialect.quote(column), label: dialect.quote(labels.fresh(name)), type: type.sql, read }
  })
}

const lowerRows = (insert: Insert, scope: Scope): ReadonlyArray<ReadonlyArray<Sql>> => {
  const { model, fields, rowCount, cells, computed = [] } = insert
  const { dialect } = scope.context
  const read = readerOf(cells) as (values: Values) => Values
  const exprs = new Map(computed.map(({ index, expr }) => [index, expr]))
  const columns = fields.map((name) => {
    const { type } = model.field(name)
    return { name, encode: storedEncoder(type, dialect, model.name, name), bind: wireOf(type, dialect).bind }
  })
  return Array.from({ length: rowCount }, (_, row) =>
    columns.map(({ name, encode, bind }, column) => {
      const cell = row * fields.length + column
      const expr = exprs.get(cell)
      if (expr !== undefined) return lowerStored(name, expr, model, scope)
      const placeholder = parameter((values) => encode(read(values)[cell]))
      return bind?.(placeholder) ?? placeholder
    }),
  )
}

/** The scope of a conflict's assignments, in which the row that was to be inserted is joined to the stored one. */
const withIncoming = (scope: Scope, model: ModelDefinition): Scope => {
  const { quote, write } = scope.context.dialect
  const fields = new Map(
    [...scope.fields].map(([name, field]) => [
      name,
      { ...field, sql: write.incoming(quote(model.field(name).column)) },
    ]),
  )
  return { ...scope, joins: new Map([[INCOMING, { scope: { ...scope, fields }, optional: false }]]) }
}

const isNumbered = (write: Write, dialect: Dialect): boolean =>
  write._tag === 'Insert' && dialect.write.rowOrder === 'ordinal' && write.rowCount > 1 && write.returning.length > 0

const lowerInsert = (insert: Insert, dialect: Dialect): Sql => {
  const { model, conflict } = insert
  const context = new Context(dialect)
  context.aliases.fresh(model.table.name)
  const { scope } = open({ ...EMPTY, models: [model] }, { context, bare: true })
  const columnOf = (name: string): string => dialect.quote(model.field(name).column)
  const shared = lowerAssignments(insert.set, model, scope).map(({ value }) => value)
  const names = [...insert.fields, ...insert.set.map(({ name }) => name)]
  const all = [...model.table.fields.values()]
  const sequence = all.find((field) => field.default?.from === 'sequence')
  const statement = dialect.write.insert({
    table: tableSql(model.table, dialect),
    columns: names.map(columnOf),
    types: names.map((name) => model.field(name).type.sql),
    rows: lowerRows(insert, scope).map((row) => (shared.length === 0 ? row : [...row, ...shared])),
    conflict: conflict && {
      key: conflict.key.map(columnOf),
      keyWhere: lowerFilter(conflict.keyWhere, scope),
      overwrite: conflict.overwrite.map(columnOf),
      set: lowerAssignments(conflict.set, model, withIncoming(scope, model)),
    },
    returning: lowerReturning(insert.returning, model, dialect),
    ordinal: isNumbered(insert, dialect) ? dialect.quote(ORDINAL) : undefined,
    uniqueKeys: uniqueKeysOf(model).map((key) => key.map(columnOf)),
    sequence: sequence && columnOf(sequence.name),
    anyColumn: columnOf(all[0]?.name ?? ''),
  })
  return withCtes(statement, context)
}

const lowerChange = (write: Update | Delete, model: ModelDefinition, dialect: Dialect): Sql => {
  const opened = openTarget(write.query, write._tag.toLowerCase(), dialect)
  const parts = {
    table: tableSql(model.table, dialect),
    where: whereOf(opened),
    hasSubquery: hasSubquery([opened.query.where, opened.query.computed, write._tag === 'Update' && write.set]),
    hasKey: model.table.primaryKey.length > 0,
    returning: lowerReturning(write.returning, model, dialect),
  }
  const statement =
    write._tag === 'Update'
      ? dialect.write.update({ ...parts, set: lowerAssignments(write.set, model, opened.scope) })
      : dialect.write.delete(parts)
  return withCtes(statement, opened.scope.context)
}

export const planWrite = (write: Write, dialect: Dialect): WritePlan => {
  const model = write._tag === 'Insert' ? write.model : modelWritten(write.query)
  if (write.returning.length > 0 && !dialect.write.returning[write._tag]) {
    unsupported(`RETURNING on ${write._tag.toUpperCase()}`, dialect)
  }
  const statement = write._tag === 'Insert' ? lowerInsert(write, dialect) : lowerChange(write, model, dialect)
  const fields = write.returning.map((name, column) => ({ name, column }))
  const columns = write.returning.map(
    (name) => [name, { ...model.field(name), sql: '', place: `${model.name}.${name}` }] as const,
  )
  return {
    statement: render(statement, dialect),
    reader: rowReader({ fields, nested: [], loads: [] }, columns, dialect),
    numbered: isNumbered(write, dialect),
  }
}
