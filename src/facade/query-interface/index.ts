import { type Clauses, EMPTY, named } from '../../algebra/clauses.js'
import { type Expr, fieldRef, operandOf } from '../../algebra/expr.js'
import { term } from '../../algebra/term.js'
import type { Conflict } from '../../algebra/write.js'
import type { Row } from '../../compile/result.js'
import { readRows } from '../../effects/read/run.js'
import type { Session } from '../../effects/session.js'
import { deleteRows, insertRows, truncateTable, updateRows, upsertRow } from '../../effects/write/store/index.js'
import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { ModelDefinition } from '../../model/model.js'
import { type Field, TableDefinition } from '../../model/table.js'
import { columnTypeOf } from '../data-types/index.js'
import { QueryError } from '../errors.js'
import { withSession } from '../execute.js'
import { SequelizeMethod } from '../expressions.js'
import { valueToExpr, whereToExpr } from '../query/where.js'
import { type ColumnDefinition, type ColumnOptions, normalizeAttribute } from '../schema/columns.js'
import type { TableReference } from '../table-name.js'
import type { Options } from './databases.js'
import { RoutineInterface } from './routines.js'

type Values = Readonly<Record<string, unknown>>
type Attributes = Readonly<Record<string, ColumnDefinition>>

interface InsertOptions {
  ignoreDuplicates?: boolean
  updateOnDuplicate?: ReadonlyArray<string>
  upsertKeys?: ReadonlyArray<string>
  returning?: boolean | ReadonlyArray<string>
}

interface SelectOptions {
  where?: unknown
  limit?: number | null
  plain?: boolean
}

/** With no attribute to say otherwise, a list is an array on PostgreSQL and any other object is JSON. */
const LOOSE_ARRAY: ColumnType = {
  ...UNTYPED,
  conversion: { encode: (value) => value },
}

const conflictOf = (key: ReadonlyArray<string>, overwrite: ReadonlyArray<string>): Conflict => ({
  _tag: 'Conflict',
  key,
  keyWhere: undefined,
  overwrite,
  set: [],
})

const returned = (model: ModelDefinition, returning: InsertOptions['returning']): ReadonlyArray<string> =>
  returning === true ? [...model.table.fields.keys()] : returning || []

/** Changes to a database's structure, and to the rows of tables that have no model, as migrations need them. */
export class QueryInterface extends RoutineInterface {
  /** Runs `work` on a model made from the table as the database has it. */
  private onRows<A>(
    table: TableReference,
    options: Options,
    attributes: Attributes | undefined,
    work: (model: ModelDefinition, session: Session) => Promise<A>,
  ): Promise<A> {
    return this.onTable(table, options, (found, session) => {
      const key = found.constraints?.find((each) => each.kind === 'primary')
      const fields = found.columns.map(({ name, type, typeText = '', nullable, autoIncrement }): Field => {
        const declared = attributes?.[name]
        const isJson = type.kind === 'json' || /^jsonb?$/i.test(typeText)
        // Seed files give JSON as its text, which must not be quoted a second time.
        const inferred = type.kind === 'array' ? LOOSE_ARRAY : isJson ? UNTYPED : columnTypeOf(typeText, this.sequelize)
        return {
          name,
          column: name,
          type:
            declared === undefined ? inferred : columnTypeOf(this.normalizeAttribute(declared).type, this.sequelize),
          nullable: nullable === true,
          primaryKey: key?.kind === 'primary' && key.columns.includes(name),
          unique: false,
          default: autoIncrement ? { from: 'sequence' } : undefined,
          role: undefined,
          comment: undefined,
        }
      })
      const definition = new TableDefinition(
        found.name,
        found.schema,
        new Map(fields.map((each) => [each.name, each])),
        {},
        undefined,
        [],
      )
      return work(new ModelDefinition(found.name, definition, new Map()), session)
    })
  }

  private exprOf(value: unknown): Expr {
    return value instanceof SequelizeMethod ? valueToExpr(value, { sequelize: this.sequelize }) : operandOf(value)
  }

  private cellsOf(values: Values): Row {
    return Object.fromEntries(
      Object.entries(values).map(([name, value]) => [
        name,
        value instanceof SequelizeMethod ? term(this.exprOf(value)) : value,
      ]),
    )
  }

  private rowsOf(model: ModelDefinition, where: unknown, limit?: number | null): Clauses {
    const condition =
      where === null || where === undefined ? undefined : whereToExpr(where, { sequelize: this.sequelize })
    return { ...EMPTY, models: [model], where: condition, limit: limit ?? undefined, allRows: true }
  }

  normalizeAttribute(definition: ColumnDefinition): ColumnOptions {
    return normalizeAttribute(definition, this.sequelize)
  }

  /** Gives the rows that `returning` asks for. */
  bulkInsert(
    table: TableReference,
    records: ReadonlyArray<object>,
    options?: Options<InsertOptions>,
    attributes?: Attributes,
  ): Promise<Array<Row>> {
    return this.onRows(table, options, attributes, async (model, session) => {
      const { ignoreDuplicates, updateOnDuplicate, upsertKeys = [], returning } = options ?? {}
      const conflict = updateOnDuplicate
        ? conflictOf(upsertKeys, updateOnDuplicate)
        : ignoreDuplicates
          ? conflictOf([], [])
          : undefined
      const rows = records.map((record) => this.cellsOf(record as Values))
      return (await insertRows(session, model, rows, { conflict, returning: returned(model, returning) })).filter(
        (row) => row !== undefined,
      )
    })
  }

  async insert(
    _instance: unknown,
    table: TableReference,
    values: object,
    options?: Options<InsertOptions>,
  ): Promise<[Array<Row>, number]> {
    const rows = await this.bulkInsert(table, [values], { ...options, returning: options?.returning || true })
    return [rows, rows.length]
  }

  upsert(
    table: TableReference,
    inserted: object,
    updated: object,
    where: object,
    options?: Options,
  ): Promise<[Row | undefined, boolean]> {
    return this.onRows(table, options, undefined, async (model, session) => {
      const given = Object.keys(where ?? {})
      const key = given.length > 0 ? given : model.table.primaryKey.map(({ name }) => name)
      const set = Object.entries(updated).map(([name, value]) => named(name, this.exprOf(value)))
      const { row, created } = await upsertRow(
        session,
        model,
        this.cellsOf(inserted as Values),
        { ...conflictOf(key, []), set },
        returned(model, true),
      )
      return [row, created]
    })
  }

  /** Gives the number of rows, or with `returning` the rows. */
  bulkUpdate(
    table: TableReference,
    values: object,
    where?: unknown,
    options?: Options<Pick<InsertOptions, 'returning'> & SelectOptions>,
    attributes?: Attributes,
  ): Promise<number | ReadonlyArray<Row>> {
    return this.onRows(table, options, attributes, async (model, session) => {
      const set = Object.entries(values).flatMap(([name, value]) =>
        value === undefined ? [] : [named(name, this.exprOf(value))],
      )
      const { affected, rows } = await updateRows(
        session,
        this.rowsOf(model, where, options?.limit),
        set,
        returned(model, options?.returning),
      )
      return options?.returning ? rows : affected
    })
  }

  update(
    _instance: unknown,
    table: TableReference,
    values: object,
    where: unknown,
    options?: Options,
  ): Promise<unknown> {
    return this.bulkUpdate(table, values, where, options)
  }

  private step(
    operator: '+' | '-',
    table: TableReference,
    where: unknown,
    amounts: Values,
    others: Values,
    options: Options,
  ): Promise<number> {
    return this.onRows(table, options, undefined, async (model, session) => {
      const set = [
        ...Object.entries(amounts).map(([name, amount]) =>
          named(name, { _tag: 'Infix', operator, left: fieldRef(name), right: this.exprOf(amount) }),
        ),
        ...Object.entries(others ?? {}).map(([name, value]) => named(name, this.exprOf(value))),
      ]
      return (await updateRows(session, this.rowsOf(model, where), set)).affected
    })
  }

  increment(
    _model: unknown,
    table: TableReference,
    where: unknown,
    amounts: Values,
    others: Values,
    options?: Options,
  ): Promise<number> {
    return this.step('+', table, where, amounts, others, options)
  }

  decrement(
    _model: unknown,
    table: TableReference,
    where: unknown,
    amounts: Values,
    others: Values,
    options?: Options,
  ): Promise<number> {
    return this.step('-', table, where, amounts, others, options)
  }

  /** With no `where`, it deletes every row. */
  async bulkDelete(
    table: TableReference,
    where?: unknown,
    options?: Options<SelectOptions & { truncate?: boolean; cascade?: boolean; restartIdentity?: boolean }>,
  ): Promise<number | undefined> {
    if (!options?.truncate) {
      return this.onRows(
        table,
        options,
        undefined,
        async (model, session) => (await deleteRows(session, this.rowsOf(model, where, options?.limit))).affected,
      )
    }
    const { cascade, restartIdentity } = options
    await withSession(this.sequelize, options, (session) =>
      truncateTable(session, this.tableOf(table, options), { cascade, restartIdentity }),
    )
    return undefined
  }

  delete(_instance: unknown, table: TableReference, where: unknown, options?: Options): Promise<number | undefined> {
    return this.bulkDelete(table, where, options)
  }

  async select(_model: unknown, table: TableReference, options?: Options<SelectOptions>): Promise<Array<Row>> {
    const other = ['attributes', 'order', 'group', 'having', 'include', 'offset'].find(
      (name) => name in (options ?? {}),
    )
    if (other !== undefined) throw new QueryError(`QueryInterface.select does not support the option "${other}"`)
    return this.onRows(table, options, undefined, async (model, session) =>
      readRows(session, this.rowsOf(model, options?.where, options?.limit)),
    )
  }

  /** One column of the first row that matches, or with `plain: false` all those rows. */
  async rawSelect(
    table: TableReference,
    options: Options<SelectOptions>,
    column: string | ReadonlyArray<string>,
  ): Promise<unknown> {
    if (column === undefined) throw new Error('Please pass an attribute selector!')
    if (options?.plain === false) return this.select(null, table, options)
    return (await this.select(null, table, { ...options, limit: 1 }))[0]?.[String(column)] ?? null
  }
}
