import { unsupported } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'

/** A type's name in a cast or a column. An enum that stands in no column is text. */
export const typeName = (type: SqlType): string => {
  switch (type.kind) {
    case 'text':
      return type.length === undefined ? 'text' : `varchar(${type.length})`
    case 'integer':
      return type.bits <= 16 ? 'smallint' : type.bits <= 32 ? 'integer' : 'bigint'
    case 'float':
      return type.bits === 32 ? 'real' : 'double precision'
    case 'decimal':
      return `numeric(${type.precision}, ${type.scale})`
    case 'timestamp':
      return `${type.zoned ? 'timestamptz' : 'timestamp'}(${type.precision})`
    case 'enum':
      return 'text'
    case 'json':
      return type.textual === true ? 'json' : 'jsonb'
    case 'binary':
      return 'bytea'
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'time':
    case 'uuid':
      return type.kind
    case 'native':
      return type.name
    default:
      return unsupported(`the type ${type.kind}`, { title: 'PostgreSQL' })
  }
}
