import { type Sql, sql } from '../../compile/sql.js'
import { unsupported } from '../../model/failure.js'
import type { NumberDisplay, SqlType } from '../../model/sql-type.js'
import { stringLiteral } from '../shared/syntax.js'

export const textLiteral = (text: string): string => stringLiteral(text.replaceAll('\\', '\\\\'))

const INTEGERS = { 8: 'TINYINT', 16: 'SMALLINT', 24: 'MEDIUMINT', 32: 'INT', 53: 'BIGINT' }

/** A key cannot cover a whole TEXT or BLOB. */
const KEY_LENGTH = 255

/** A row holds 65,535 bytes outside its TEXT and BLOB columns, and a character takes up to four. */
const LONGEST_VARCHAR = 16000

const MYSQL = { title: 'MySQL' }

const sized = (short: string, long: string, length: number | undefined, keyed: boolean): string =>
  (length ?? Infinity) <= LONGEST_VARCHAR || keyed ? `${short}(${length ?? KEY_LENGTH})` : long

const displayed = (name: string, { unsigned, zerofill }: NumberDisplay): string =>
  `${name}${unsigned === true || zerofill === true ? ' UNSIGNED' : ''}${zerofill === true ? ' ZEROFILL' : ''}`

export const typeName = (type: SqlType, keyed = false): string => {
  switch (type.kind) {
    case 'text':
      return sized('VARCHAR', 'LONGTEXT', type.length, keyed)
    case 'binary':
      return sized('VARBINARY', 'LONGBLOB', type.length, keyed)
    case 'integer':
      return displayed(INTEGERS[type.bits], type)
    case 'bigint':
      return displayed('BIGINT', type)
    case 'float':
      return displayed(type.bits === 32 ? 'FLOAT' : 'DOUBLE', type)
    case 'decimal':
      if (type.precision > 65 || type.scale > 30) unsupported('a decimal of over 65 digits or 30 places', MYSQL)
      return displayed(`DECIMAL(${type.precision}, ${type.scale})`, type)
    case 'timestamp':
      return `DATETIME(${Math.min(type.precision, 6)})`
    case 'geometry':
      return type.geography === true
        ? unsupported('the type geography', MYSQL)
        : (type.shape ?? 'geometry').toUpperCase()
    case 'time':
      return 'TIME(6)'
    case 'uuid':
      return 'CHAR(36)'
    case 'enum':
      if (type.values.some((value) => value.endsWith(' '))) unsupported('an enum member that ends in a space', MYSQL)
      return `ENUM(${type.values.map(textLiteral).join(', ')})`
    case 'boolean':
    case 'date':
    case 'json':
      return type.kind.toUpperCase()
    case 'native':
      return type.name
    default:
      return unsupported(`the type ${type.kind}`, MYSQL)
  }
}

/** CAST takes fewer names than a column does. */
export const castName = (type: SqlType): string => {
  switch (type.kind) {
    case 'integer':
    case 'bigint':
      return type.unsigned === true ? 'UNSIGNED' : 'SIGNED'
    case 'boolean':
      return 'SIGNED'
    case 'float':
    case 'decimal':
      return typeName({ ...type, unsigned: false, zerofill: false })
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

/**
 * MySQL converts a bare parameter before the cast sees it: to a date and time for TIME, and to a signed integer for
 * UNSIGNED. Inside CONCAT it stays text.
 */
export const castText = (text: Sql, type: SqlType): Sql => {
  const name = castName(type)
  return sql`CAST(${type.kind === 'time' || name === 'UNSIGNED' ? sql`CONCAT(${text})` : text} AS ${name})`
}
