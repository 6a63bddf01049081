/** Plans an insert, an update or a delete as one statement. */
import { EMPTY, type NamedExpr } from '../../algebra/clauses.js'
import { fieldRef, isBound } from '../../algebra/expr.js'
import type { Delete, Insert, Update, Write } from '../../algebra/write.js'
import { unsupported } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import { type Dialect, tableSql } from '../dialect.js'
import { checkComparable, lowerFilter } from '../read/condition.js'
import { type RowReader, rowReader } from '../read/decode.js'
import { lower } from '../read/expression.js'
import { open, whereOf } from '../read/open.js'
import { Context, Names, type Scope } from '../read/scope.js'
import { withCtes } from '../read/source.js'
import { bindWith, readerOf } from '../read/values.js'
import { render, type Template } from '../render.js'
import { parameter, type Sql, type Values } from '../sql.js'
import { storedEncoder, wireOf } from '../wire.js'
import type { AssignmentSql, ReturnedSql } from './syntax.js'
import { modelWritten, openTarget } from './target.js'

export interface WritePlan {
  readonly statement: Template
  /** Reads the returned rows. */
  readonly reader: RowReader
}

const lowerAssignments = (
  set: ReadonlyArray<NamedExpr>,
  model: ModelDefinition,
  scope: Scope,
): ReadonlyArray<AssignmentSql> =>
  set.map(({ name, expr }) => {
    const { dialect } = scope.context
    const { column, type } = model.field(name)
    if (isBound(expr)) {
      const value = bindWith(readerOf(expr), storedEncoder(type, dialect, model.name, name), type, dialect)
      return { column: dialect.quote(column), value }
    }
    const field = lower(fieldRef(name), scope)
    const value = lower(expr, scope, field)
    checkComparable(field, value)
    return { column: dialect.quote(column), value: value.sql }
  })

const lowerReturning = (
  names: ReadonlyArray<string>,
  model: ModelDefinition,
  dialect: Dialect,
): ReadonlyArray<ReturnedSql> => {
  const labels = new Names(dialect)
  return names.map((name) => {
    const { column, type } = model.field(name)
    const read = wireOf(type, dialect).read ?? ((value: Sql) => value)
    return { column: dialect.quote(column), label: dialect.quote(labels.fresh(name)), read }
  })
}

const lowerRows = ({ model, fields, rowCount, cells }: Insert, dialect: Dialect): ReadonlyArray<ReadonlyArray<Sql>> => {
  const read = readerOf(cells) as (values: Values) => Values
  const columns = fields.map((name) => {
    const { type } = model.field(name)
    return { encode: storedEncoder(type, dialect, model.name, name), bind: wireOf(type, dialect).bind }
  })
  return Array.from({ length: rowCount }, (_, row) =>
    columns.map(({ encode, bind }, column) => {
      const cell = row * fields.length + column
      const placeholder = parameter((values) => encode(read(values)[cell]))
      return bind?.(placeholder) ?? placeholder
    }),
  )
}

const lowerInsert = (insert: Insert, dialect: Dialect): Sql => {
  const { model, conflict } = insert
  const { scope } = open({ ...EMPTY, models: [model] }, { context: new Context(dialect), bare: true })
  const columnOf = (name: string): string => dialect.quote(model.field(name).column)
  const set = lowerAssignments(insert.set, model, scope)
  const all = [...model.table.fields.values()]
  const sequence = all.find((field) => field.default?.from === 'sequence')
  const statement = dialect.write.insert({
    table: tableSql(model.table, dialect),
    columns: [...insert.fields.map(columnOf), ...set.map(({ column }) => column)],
    rows: lowerRows(insert, dialect).map((row) =>
      set.length === 0 ? row : [...row, ...set.map(({ value }) => value)],
    ),
    conflict: conflict && {
      key: conflict.key.map(columnOf),
      keyWhere: lowerFilter(conflict.keyWhere, scope),
      overwrite: conflict.overwrite.map(columnOf),
      set: lowerAssignments(conflict.set, model, scope),
    },
    returning: lowerReturning(insert.returning, model, dialect),
    sequence: sequence && columnOf(sequence.name),
    anyColumn: columnOf(all[0]?.name ?? ''),
  })
  return withCtes(statement, scope.context)
}

const lowerChange = (write: Update | Delete, model: ModelDefinition, dialect: Dialect): Sql => {
  const opened = openTarget(write.query, write._tag.toLowerCase(), dialect)
  const parts = {
    table: tableSql(model.table, dialect),
    where: whereOf(opened),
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
  }
}
