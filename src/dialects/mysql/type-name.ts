import { unsupported } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { stringLiteral } from '../shared/syntax.js'

export const textLiteral = (text: string): string => stringLiteral(text.replaceAll('\\', '\\\\'))

const INTEGERS = { 8: 'TINYINT', 16: 'SMALLINT', 24: 'MEDIUMINT', 32: 'INT', 53: 'BIGINT' }

/** A key cannot cover a whole TEXT or BLOB. */
const KEY_LENGTH = 255

export const typeName = (type: SqlType, keyed = false): string => {
  switch (type.kind) {
    case 'text':
      return type.length !== undefined || keyed ? `VARCHAR(${type.length ?? KEY_LENGTH})` : 'LONGTEXT'
    case 'binary':
      return type.length !== undefined || keyed ? `VARBINARY(${type.length ?? KEY_LENGTH})` : 'LONGBLOB'
    case 'integer':
      return INTEGERS[type.bits]
    case 'float':
      return type.bits === 32 ? 'FLOAT' : 'DOUBLE'
    case 'decimal':
      return `DECIMAL(${type.precision}, ${type.scale})`
    case 'timestamp':
      return `DATETIME(${type.precision})`
    case 'time':
      return 'TIME(6)'
    case 'uuid':
      return 'CHAR(36)'
    case 'enum':
      return `ENUM(${type.values.map(textLiteral).join(', ')})`
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'json':
      return type.kind.toUpperCase()
    case 'native':
      return type.name
    default:
      return unsupported(`the type ${type.kind}`, { title: 'MySQL' })
  }
}

/** CAST takes fewer names than a column does. */
export const castName = (type: SqlType): string => {
  switch (type.kind) {
    case 'integer':
    case 'bigint':
    case 'boolean':
      return 'SIGNED'
    case 'text':
    case 'uuid':
    case 'enum':
    case 'json':
      return 'CHAR'
    case 'binary':
      return 'BINARY'
    default:
      return typeName(type)
  }
}
