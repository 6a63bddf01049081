/** Extended properties, in which SQL Server keeps comments. */
import type { QualifiedName } from '../../algebra/schema/description.js'
import { quote, textLiteral } from './names.js'

export const COMMENT = 'MS_Description'

/** Marks a filtered index that stands for a plain unique `constraint` or `index`, over columns that can be NULL. */
export const STANDS_FOR = 'Sequent.StandsFor'

export const tableName = ({ name, schema }: QualifiedName): string =>
  schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`

export const objectId = (table: QualifiedName): string => `OBJECT_ID(${textLiteral(tableName(table))})`

/** Runs statements as a batch of their own, so that their variables cannot meet those of others. */
export const separately = (statements: string): string => `EXEC(${textLiteral(statements)})`

export type Part = readonly [kind: 'COLUMN' | 'INDEX', name: string]

/** Sets a property of a table or of a part of it, or removes it when there is no `value`. */
export const propertySql = (
  table: QualifiedName,
  part: Part | undefined,
  name: string,
  value: string | undefined,
): string => {
  const second = part === undefined ? 'NULL, NULL' : `N'${part[0]}', ${textLiteral(part[1])}`
  const place = `N'SCHEMA', @schema, N'TABLE', ${textLiteral(table.name)}, ${second}`
  const key = textLiteral(name)
  return separately(
    [
      `DECLARE @schema sysname = OBJECT_SCHEMA_NAME(${objectId(table)})`,
      `IF EXISTS (SELECT 1 FROM sys.fn_listextendedproperty(${key}, ${place})) EXEC sp_dropextendedproperty ${key}, ${place}`,
      ...(value === undefined ? [] : [`EXEC sp_addextendedproperty ${key}, ${textLiteral(value)}, ${place}`]),
    ].join('; '),
  )
}
