import type { SchemaChange } from '../../algebra/schema/change.js'
import type { TableDescription } from '../../algebra/schema/description.js'
import type { TableName } from '../../compile/dialect.js'
import { dropTables } from '../../compile/schema/order.js'
import { applyChanges } from '../../effects/schema/apply.js'
import { asking, listTables, readTable } from '../../effects/schema/introspect.js'
import type { Session } from '../../effects/session.js'
import { withSession } from '../execute.js'
import { constraintChanges, dropColumnChanges, enumChanges } from '../schema/alter.js'
import {
  asExisting,
  type ColumnDefinition,
  describeAttributes,
  normalizeAttribute,
  type TableOptions,
} from '../schema/columns.js'
import { hasSchemas, qualifiedNameOf, tableOf, type TableReference } from '../table-name.js'
import { DatabaseInterface, type Options } from './databases.js'
import { type ColumnsDescription, columnsOf } from './descriptions.js'

/** PostGIS keeps this table among the user's own. */
const EXTENSION_TABLES = ['spatial_ref_sys']

/** The part of QueryInterface for tables and columns. */
export class TableInterface extends DatabaseInterface {
  protected tableOf(table: TableReference, options: Options): TableName {
    const schema = options?.schema ?? (hasSchemas(this.sequelize) ? this.sequelize.options.schema : undefined)
    return tableOf(table, this.sequelize, { ...options, schema })
  }

  private schemaOf(options: Options): string | undefined {
    return hasSchemas(this.sequelize) ? (options?.schema ?? this.sequelize.options.schema) : undefined
  }

  /** @internal Runs `work` on a table as the database has it. */
  protected onTable<A>(
    table: TableReference,
    options: Options,
    work: (found: TableDescription, session: Session) => A | Promise<A>,
  ): Promise<A> {
    return withSession(this.sequelize, options, async (session) => {
      const name = this.tableOf(table, options)
      const found = await readTable(session, name)
      if (found !== undefined) return work({ ...found, ...name }, session)
      const hint = 'Check the table name and schema; remember, they _are_ case sensitive.'
      throw new Error(`No description found for "${qualifiedNameOf(table).tableName}" table. ${hint}`)
    })
  }

  createTable(
    table: TableReference,
    attributes: Readonly<Record<string, ColumnDefinition>>,
    options?: Options<TableOptions>,
  ): Promise<void> {
    return withSession(this.sequelize, options, async (session) => {
      const wanted = describeAttributes(this.tableOf(table, options), attributes, options ?? {}, this.sequelize)
      await applyChanges(session, await enumChanges(session, wanted))
      await applyChanges(session, [{ _tag: 'CreateTable', table: wanted, ifNotExists: true }])
    })
  }

  dropTable(table: TableReference, options?: Options<{ cascade?: boolean; force?: boolean }>): Promise<void> {
    return this.change(options, () => [
      {
        _tag: 'DropTable',
        table: this.tableOf(table, options),
        ifExists: true,
        cascade: options?.cascade ?? options?.force,
      },
    ])
  }

  async dropAllTables(options?: Options<{ skip?: ReadonlyArray<string> }>): Promise<void> {
    const names = (await this.showAllTables(options)).filter((name) => !options?.skip?.includes(name))
    if (names.length === 0) return
    await withSession(this.sequelize, options, async (session) => {
      const { dialect } = session
      if (dialect.name === 'postgres') {
        return applyChanges(
          session,
          names.map((name) => ({ _tag: 'DropTable', table: this.tableOf(name, options), cascade: true })),
        )
      }
      const tables = await dialect.schema.catalogue.tables(asking(session), this.schemaOf(options))
      return applyChanges(
        session,
        dropTables(
          tables.filter(({ name }) => names.includes(name)),
          dialect,
        ),
      )
    })
  }

  renameTable(before: TableReference, after: TableReference, options?: Options): Promise<void> {
    return this.change(options, () => {
      const table = this.tableOf(before, options)
      return [{ _tag: 'RenameTable', table, to: { schema: table.schema, ...tableOf(after, this.sequelize, options) } }]
    })
  }

  showAllTables(options?: Options): Promise<Array<string>> {
    return withSession(this.sequelize, options, async (session) =>
      (await listTables(session, this.schemaOf(options)))
        .map(({ name }) => name)
        .filter((name) => !EXTENSION_TABLES.includes(name)),
    )
  }

  tableExists(table: TableReference, options?: Options): Promise<boolean> {
    return withSession(this.sequelize, options, async (session) => {
      const { name, schema } = this.tableOf(table, options)
      return (await listTables(session, schema)).some((each) => each.name === name)
    })
  }

  describeTable(table: TableReference, options?: Options | string): Promise<ColumnsDescription> {
    return this.onTable(table, typeof options === 'string' ? { schema: options } : options, (found, { dialect }) =>
      columnsOf(found, dialect),
    )
  }

  async addColumn(table: TableReference, name: string, definition: ColumnDefinition, options?: Options): Promise<void> {
    if (!table || !name || !definition)
      throw new Error('addColumn takes at least 3 arguments (table, attribute name, attribute definition)')
    await withSession(this.sequelize, options, async (session) => {
      const attribute = { ...normalizeAttribute(definition, this.sequelize), field: name }
      const place = this.tableOf(table, options)
      const wanted = describeAttributes(place, { [name]: attribute }, {}, this.sequelize)
      const { after, first } = attribute
      await applyChanges(session, await enumChanges(session, wanted))
      await applyChanges(
        session,
        wanted.columns.map((column) => ({
          _tag: 'AddColumn',
          table: place,
          column,
          constraints: wanted.constraints,
          after,
          first,
        })),
      )
    })
  }

  removeColumn(table: TableReference, name: string, options?: Options): Promise<void> {
    return this.onTable(table, options, (found, session) =>
      applyChanges(session, dropColumnChanges(found, name, session.dialect)),
    )
  }

  /** Keys on the column stay. On SQLite, so do its default and NOT NULL unless the definition names them. */
  changeColumn(table: TableReference, name: string, definition: ColumnDefinition, options?: Options): Promise<void> {
    return this.onTable(table, options, async (found, session) => {
      const old = this.columnIn(found, name)
      const attribute = { ...normalizeAttribute(definition, this.sequelize), field: name }
      const place = this.tableOf(table, options)
      const wanted = describeAttributes(place, { [name]: attribute }, {}, this.sequelize)
      const isSqlite = session.dialect.name === 'sqlite'
      const isKey = found.constraints?.some((each) => each.kind === 'primary' && each.columns.includes(name))
      const changes = wanted.columns.map(asExisting).map((column): SchemaChange => {
        const autoIncrement = attribute.autoIncrement ?? old.autoIncrement
        const kept = {
          autoIncrement,
          nullable:
            (isSqlite && attribute.allowNull === undefined) || (isKey && !isSqlite) ? old.nullable : column.nullable,
          default: isSqlite && !('defaultValue' in attribute) ? old.default : column.default,
          typeText: isSqlite && autoIncrement ? old.typeText : column.typeText,
          comment:
            session.dialect.name === 'postgres' && attribute.comment === undefined ? old.comment : column.comment,
        }
        return { _tag: 'ChangeColumn', table: place, column: { ...column, ...kept } }
      })
      await applyChanges(session, await enumChanges(session, wanted))
      await applyChanges(session, [
        ...changes,
        ...(wanted.constraints ?? []).flatMap((each) => constraintChanges(found, each)),
      ])
    })
  }

  renameColumn(table: TableReference, before: string, after: string, options?: Options): Promise<void> {
    return this.onTable(table, options, (found, session) => {
      const column = this.columnIn(found, before).name
      return applyChanges(session, [{ _tag: 'RenameColumn', table: this.tableOf(table, options), column, to: after }])
    })
  }

  private columnIn(table: TableDescription, name: string): TableDescription['columns'][number] {
    const column = table.columns.find((each) => each.name === name)
    if (column === undefined) throw new Error(`Table ${table.name} doesn't have the column ${name}`)
    return column
  }
}
