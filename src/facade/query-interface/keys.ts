import type { Expr } from '../../algebra/expr.js'
import { type ConstraintDescription, foreignKeysIn, type TableDescription } from '../../algebra/schema/description.js'
import { dropConstraintSql } from '../../compile/commands.js'
import { applyChanges } from '../../effects/schema/apply.js'
import { asking, readTable } from '../../effects/schema/introspect.js'
import type { Deferrable } from '../deferrable.js'
import { UnknownConstraintError } from '../errors.js'
import { withSession } from '../execute.js'
import { whereToExpr } from '../query/where.js'
import { actionOf, deferrableOf } from '../schema/columns.js'
import { indexChange, type IndexField, type IndexOptions, nameIndex } from '../schema/indexes.js'
import { qualifiedNameOf, type TableReference } from '../table-name.js'
import type { Options } from './databases.js'
import {
  constraintsOf,
  type DescribedConstraint,
  type DescribedIndex,
  indexesOf,
  referencesOf,
  type Whereabouts,
} from './descriptions.js'
import { TableInterface } from './tables.js'

export interface ConstraintOptions {
  type?: string
  name?: string
  fields?: ReadonlyArray<string | { name?: string; attribute?: string }>
  where?: unknown
  defaultValue?: unknown
  references?: { table: TableReference; field?: string; fields?: ReadonlyArray<string> }
  onDelete?: string | null
  onUpdate?: string | null
  deferrable?: Deferrable
}

/** Version 4 took the fields before the options. */
const withFields = <Given extends { fields?: unknown }>(
  first: unknown,
  second: Options<Given>,
): NonNullable<Options<Given>> =>
  (Array.isArray(first) ? { ...second, fields: first } : { ...second, ...(first as object) }) as NonNullable<
    Options<Given>
  >

/** The part of QueryInterface for indexes and constraints. */
export class KeyInterface extends TableInterface {
  private whereabouts({ schema }: TableDescription): Whereabouts {
    const dialect = this.sequelize.coreDialect.name
    const catalog = this.sequelize.config.database ?? undefined
    if (dialect === 'sqlite') return { catalog: undefined, schema: undefined }
    return { catalog, schema: schema ?? (dialect === 'mysql' ? catalog : dialect === 'mssql' ? 'dbo' : 'public') }
  }

  /** A table that does not exist has none. */
  private list<A>(
    table: TableReference,
    options: Options,
    describe: (found: TableDescription) => Array<A>,
  ): Promise<Array<A>> {
    return withSession(this.sequelize, options, async (session) => {
      const found = await readTable(session, this.tableOf(table, options))
      return found === undefined ? [] : describe(found)
    })
  }

  addIndex(
    table: TableReference,
    fields: ReadonlyArray<IndexField> | NonNullable<Options<IndexOptions>>,
    more?: Options<IndexOptions>,
  ): Promise<void> {
    const options = withFields(fields, more)
    return this.change(options, () => {
      const prefix = (options.prefix ?? qualifiedNameOf(table).tableName).replaceAll('.', '_')
      return [indexChange(this.tableOf(table, options), nameIndex(options, prefix), this.sequelize)]
    })
  }

  showIndex(table: TableReference, options?: Options): Promise<Array<DescribedIndex>> {
    return this.list(table, options, (found) => indexesOf(found, this.sequelize.coreDialect))
  }

  removeIndex(
    table: TableReference,
    nameOrFields: string | ReadonlyArray<string>,
    options?: Options<{ concurrently?: boolean }>,
  ): Promise<void> {
    return this.change(options, () => {
      const prefix = qualifiedNameOf(table).tableName.replaceAll('.', '_')
      const index = typeof nameOrFields === 'string' ? nameOrFields : nameIndex({ fields: nameOrFields }, prefix).name
      const ifExists = this.sequelize.coreDialect.name !== 'mysql'
      return [
        {
          _tag: 'DropIndex',
          table: this.tableOf(table, options),
          index,
          ifExists,
          concurrently: options?.concurrently,
        },
      ]
    })
  }

  private constraintOf(table: string, options: ConstraintOptions): ConstraintDescription {
    const { sequelize } = this
    const { type, fields, references, where } = options
    if (!fields) throw new Error('Fields must be specified through options.fields')
    if (!type) throw new Error('Constraint type must be specified through options.type')
    const columns = fields.map((field) => (typeof field === 'string' ? field : (field.name ?? field.attribute ?? '')))
    const common = (suffix: string): Pick<ConstraintDescription, 'name' | 'deferrable'> => ({
      name: options.name ?? `${table}_${columns.join('_')}_${suffix}`,
      deferrable: deferrableOf(options.deferrable, sequelize),
    })
    switch (type.toUpperCase()) {
      case 'UNIQUE':
        return { kind: 'unique', columns, ...common('uk') }
      case 'PRIMARY KEY':
        return { kind: 'primary', columns, ...common('pk') }
      case 'CHECK':
        if (!where) throw new Error('A check constraint needs options.where')
        return { kind: 'check', condition: whereToExpr(where, { sequelize }) as Expr, ...common('ck') }
      case 'FOREIGN KEY':
        if (!references?.table || !(references.field ?? references.fields))
          throw new Error('references object with table and field must be specified')
        return {
          kind: 'foreign',
          columns,
          parent: this.tableOf(references.table, undefined),
          references: references.fields ?? [references.field ?? ''],
          onDelete: actionOf(options.onDelete),
          onUpdate: actionOf(options.onUpdate),
          ...common(`${qualifiedNameOf(references.table).tableName}_fk`),
        }
      case 'DEFAULT':
        throw new Error('Default constraints are not supported; give the column a defaultValue with changeColumn')
      default:
        throw new Error(`${type} is invalid.`)
    }
  }

  addConstraint(
    table: TableReference,
    given: ReadonlyArray<string> | NonNullable<Options<ConstraintOptions>>,
    more?: Options<ConstraintOptions>,
  ): Promise<void> {
    const options = withFields(given, more)
    return this.change(options, () => [
      {
        _tag: 'AddConstraint',
        table: this.tableOf(table, options),
        constraint: this.constraintOf(qualifiedNameOf(table).tableName, options),
      },
    ])
  }

  showConstraint(table: TableReference, name?: string | null, options?: Options): Promise<Array<DescribedConstraint>> {
    return this.list(table, options, (found) =>
      constraintsOf(found, this.whereabouts(found)).filter(({ constraintName }) => !name || constraintName === name),
    )
  }

  removeConstraint(table: TableReference, name: string, options?: Options): Promise<void> {
    return this.onTable(table, options, async (found, session) => {
      const place = this.tableOf(table, options)
      const { dialect } = session
      if (dialect.name === 'postgres') return void (await asking(session)(dropConstraintSql(place, name, dialect)))
      const constraint = found.constraints?.find(
        (each) => (each.name ?? (each.kind === 'primary' && 'PRIMARY')) === name,
      )
      if (constraint !== undefined)
        return applyChanges(session, [
          { _tag: 'DropConstraint', table: place, constraint: constraint.name ?? constraint },
        ])
      const message = `Constraint ${name} on table ${found.name} does not exist`
      throw new UnknownConstraintError({ message, constraint: name, table: found.name })
    })
  }

  getForeignKeyReferencesForTable(table: TableReference, options?: Options): Promise<Array<DescribedConstraint>> {
    return this.list(table, options, (found) => referencesOf(found, this.whereabouts(found)))
  }

  /** The names of each table's foreign keys. */
  async getForeignKeysForTables(
    tables: ReadonlyArray<TableReference>,
    options?: Options,
  ): Promise<Record<string, Array<string>>> {
    const names: Record<string, Array<string>> = {}
    for (const table of tables) {
      const { schema, tableName } = qualifiedNameOf(table)
      names[schema ? `${schema}.${tableName}` : tableName] = await this.list(table, options, (found) =>
        foreignKeysIn(found).flatMap((key) => key.name ?? []),
      )
    }
    return names
  }
}
