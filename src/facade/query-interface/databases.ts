import type { SchemaChange } from '../../algebra/schema/change.js'
import { createDatabaseSql, type DatabaseSettings, dropDatabaseSql, versionSql } from '../../compile/commands.js'
import { tableSql } from '../../compile/dialect.js'
import { applyChanges } from '../../effects/schema/apply.js'
import { listEnums, listSchemas, listTables } from '../../effects/schema/introspect.js'
import { runCommand, withSession } from '../execute.js'
import type { StatementOptions } from '../options.js'
import { enumNameOf } from '../schema/alter.js'
import type { Sequelize } from '../sequelize.js'
import { hasSchemas, type SchemaOptions, tableOf, type TableReference } from '../table-name.js'
import { selectQuery, type SelectQueryOptions } from './generator.js'

export type Options<More = unknown> = (StatementOptions & SchemaOptions & More) | null | undefined

/** A member as PostgreSQL writes it in the text of an array. */
const memberText = (value: string): string =>
  /^(null)?$|[\s"\\{},]/i.test(value) ? `"${value.replace(/["\\]/g, '\\$&')}"` : value

export interface QueryGenerator extends Pick<
  DatabaseInterface,
  'escape' | 'quoteIdentifier' | 'quoteIdentifiers' | 'quoteTable'
> {
  selectQuery(table: TableReference, options: SelectQueryOptions): string
}

/** The part of QueryInterface for databases, schemas and enum types. */
export class DatabaseInterface {
  constructor(readonly sequelize: Sequelize) {}

  /** @internal */
  protected change(options: Options, changes: () => ReadonlyArray<SchemaChange>): Promise<void> {
    return withSession(this.sequelize, options, (session) => applyChanges(session, changes()))
  }

  get queryGenerator(): QueryGenerator {
    return {
      escape: (value) => this.escape(value),
      quoteIdentifier: (identifier) => this.quoteIdentifier(identifier),
      quoteIdentifiers: (identifiers) => this.quoteIdentifiers(identifiers),
      quoteTable: (table) => this.quoteTable(table),
      selectQuery: (table, options) => selectQuery(this.sequelize, table, options),
    }
  }

  quoteIdentifier(identifier: string): string {
    return this.sequelize.coreDialect.quote(identifier)
  }

  quoteIdentifiers(identifiers: string): string {
    return identifiers.split('.').map(this.sequelize.coreDialect.quote).join('.')
  }

  quoteTable(table: TableReference): string {
    return tableSql(tableOf(table, this.sequelize), this.sequelize.coreDialect)
  }

  escape(value: unknown): string {
    return this.sequelize.escape(value)
  }

  async databaseVersion(options?: Options): Promise<string> {
    const version = String(await runCommand(this.sequelize, options, versionSql))
    return this.sequelize.getDialect() === 'postgres' ? (version.split(' ')[0] ?? version) : version
  }

  async createDatabase(name: string, options?: Options<DatabaseSettings>): Promise<void> {
    await runCommand(this.sequelize, options, (dialect) => createDatabaseSql(name, options ?? {}, dialect))
  }

  async dropDatabase(name: string, options?: Options): Promise<void> {
    await runCommand(this.sequelize, options, (dialect) => dropDatabaseSql(name, dialect))
  }

  /** Where a schema is only a prefix of table names, there is nothing to create. */
  createSchema(schema: string, options?: Options): Promise<void> {
    return this.change(options, () =>
      hasSchemas(this.sequelize) ? [{ _tag: 'CreateSchema', schema, ifNotExists: true }] : [],
    )
  }

  dropSchema(schema: string, options?: Options): Promise<void> {
    return this.change(options, () => [
      hasSchemas(this.sequelize)
        ? { _tag: 'DropSchema', schema, ifExists: true, cascade: true }
        : { _tag: 'DropTable', table: schema, ifExists: true },
    ])
  }

  /** Where there are no schemas, Sequelize gives the tables. */
  showAllSchemas(options?: Options): Promise<Array<string | { name: string }>> {
    return withSession(this.sequelize, options, async (session) =>
      hasSchemas(this.sequelize)
        ? (await listSchemas(session)).filter((schema) => schema !== 'public')
        : (await listTables(session)).map(({ name }) => ({ name })),
    )
  }

  async dropAllSchemas(options?: Options<{ skip?: ReadonlyArray<string> }>): Promise<void> {
    if (!hasSchemas(this.sequelize)) return this.sequelize.drop({ ...options, schema: undefined })
    for (const schema of (await this.showAllSchemas(options)).map(String)) {
      if (!options?.skip?.includes(schema)) await this.dropSchema(schema, options)
    }
  }

  /** The enum types of a schema, or those made for one table's columns. */
  pgListEnums(
    table?: TableReference | null,
    options?: Options,
  ): Promise<Array<{ enum_name: string; enum_value: string }>> {
    const owner = table ? tableOf(table, this.sequelize, options) : undefined
    const schema = owner?.schema ?? options?.schema ?? this.sequelize.options.schema ?? 'public'
    return withSession(this.sequelize, options, async (session) =>
      (await listEnums(session))
        .filter(
          (each) =>
            (each.schema ?? 'public') === schema && (!owner || each.name.startsWith(enumNameOf(owner.name, ''))),
        )
        .map(({ name, values }) => ({ enum_name: name, enum_value: `{${values.map(memberText).join()}}` })),
    )
  }

  dropEnum(name: string, options?: Options): Promise<void> {
    const schema = options?.schema ?? this.sequelize.options.schema
    return this.change(options, () =>
      this.sequelize.getDialect() === 'postgres' ? [{ _tag: 'DropEnum', enum: { name, schema }, ifExists: true }] : [],
    )
  }

  async dropAllEnums(options?: Options): Promise<void> {
    for (const { enum_name: name } of await this.pgListEnums(null, options)) await this.dropEnum(name, options)
  }
}
