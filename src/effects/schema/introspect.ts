/** Reads a live database's structure. It always asks the primary, as a replica may not have a change yet. */
import type { DatabaseDescription, EnumDescription, NameRef } from '../../algebra/schema/description.js'
import { qualified, type QualifiedName, type TableDescription } from '../../algebra/schema/description.js'
import type { Ask } from '../../compile/schema/syntax.js'
import type { Session } from '../session.js'

export const asking =
  (session: Session): Ask =>
  async (sql, parameters = []) =>
    (await session.use('write', (runner) => runner.run({ sql, parameters }, false))).rows

/** The tables of a schema, or of the connection's own. Views are left out. */
export const listTables = (session: Session, schema?: string): Promise<ReadonlyArray<QualifiedName>> =>
  session.dialect.schema.catalogue.tableNames(asking(session), schema)

export const readTable = async (session: Session, table: NameRef): Promise<TableDescription | undefined> => {
  const { schema, name } = qualified(table)
  return (await session.dialect.schema.catalogue.tables(asking(session), schema, name))[0]
}

/** The enum types of every schema. */
export const listEnums = async (session: Session): Promise<ReadonlyArray<EnumDescription>> =>
  (await session.dialect.schema.catalogue.enums?.(asking(session))) ?? []

export const listSchemas = (session: Session): Promise<ReadonlyArray<string>> =>
  session.dialect.schema.catalogue.schemas(asking(session))

/** The connection's own schema, and those of `others` that exist. */
export const introspect = async (
  session: Session,
  others: ReadonlyArray<string> = [],
): Promise<DatabaseDescription> => {
  const { catalogue } = session.dialect.schema
  const ask = asking(session)
  const ownSchema = await catalogue.ownSchema(ask)
  const existing = others.length === 0 || !session.dialect.syntax.schemas ? [] : await catalogue.schemas(ask)
  const schemas = existing.filter((schema) => others.includes(schema) && schema !== ownSchema)
  const tables: Array<TableDescription> = []
  for (const schema of [undefined, ...schemas]) tables.push(...(await catalogue.tables(ask, schema)))
  const enums = (await listEnums(session)).filter(({ schema }) => schema === undefined || schemas.includes(schema))
  return { tables, enums, schemas, ownSchema }
}
