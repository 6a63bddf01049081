import { unsupported } from '../../model/failure.js'
import type { IntegerType, SqlType } from '../../model/sql-type.js'
import { SQL_SERVER } from './names.js'

/** The bytes of a clustered index's key, and of the longest column that is not `max`. */
const KEY_BYTES = 900
const SIZED_BYTES = 8000

const sized = (name: string, unit: number, length: number | undefined, keyed: boolean): string => {
  if (length !== undefined && length * unit <= SIZED_BYTES) return `${name}(${length})`
  return `${name}(${keyed ? KEY_BYTES / unit : 'max'})`
}

/** Only tinyint is unsigned, and it is never signed. */
const integerName = ({ bits, unsigned }: IntegerType): string => {
  if (bits === 8 && unsigned === true) return 'tinyint'
  const needed = unsigned === true ? bits + 1 : bits
  return needed <= 16 ? 'smallint' : needed <= 32 ? 'int' : 'bigint'
}

export const MOST_DIGITS = 38

export const typeName = (type: SqlType, keyed = false): string => {
  switch (type.kind) {
    case 'text':
      return sized('nvarchar', 2, type.length, keyed)
    case 'binary':
      return sized('varbinary', 1, type.length, keyed)
    case 'enum':
      return sized('nvarchar', 2, Math.max(255, ...type.values.map((value) => value.length)), keyed)
    case 'json':
      return 'nvarchar(max)'
    case 'integer':
      return integerName(type)
    case 'bigint':
      return type.unsigned === true ? 'decimal(20, 0)' : 'bigint'
    case 'float':
      return type.bits === 32 ? 'real' : 'float'
    case 'decimal':
      if (type.precision > MOST_DIGITS) unsupported(`a decimal of over ${MOST_DIGITS} digits`, SQL_SERVER)
      return `decimal(${type.precision}, ${type.scale})`
    case 'boolean':
      return 'bit'
    case 'timestamp':
      return `${type.zoned ? 'datetimeoffset' : 'datetime2'}(${type.precision})`
    case 'date':
      return 'date'
    case 'time':
      return 'time(6)'
    case 'uuid':
      return 'uniqueidentifier'
    case 'native':
      return type.name
    default:
      return unsupported(`the type ${type.kind}`, SQL_SERVER)
  }
}

/** A type that holds every value of its kind, since a cast to a shorter one would cut the value without an error. */
export const widestName = (type: SqlType): string => {
  if (type.kind === 'text' || type.kind === 'enum') return 'nvarchar(max)'
  return type.kind === 'binary' ? 'varbinary(max)' : typeName(type)
}

const PLAIN: ReadonlyMap<string, SqlType> = new Map<string, SqlType>([
  ['tinyint', { kind: 'integer', bits: 8, unsigned: true }],
  ['smallint', { kind: 'integer', bits: 16 }],
  ['int', { kind: 'integer', bits: 32 }],
  ['integer', { kind: 'integer', bits: 32 }],
  ['bigint', { kind: 'bigint' }],
  ['real', { kind: 'float', bits: 32 }],
  ['float', { kind: 'float', bits: 64 }],
  ['bit', { kind: 'boolean' }],
  ['date', { kind: 'date' }],
  ['time(6)', { kind: 'time' }],
  ['uniqueidentifier', { kind: 'uuid' }],
  ['nvarchar(max)', { kind: 'text' }],
  ['varbinary(max)', { kind: 'binary' }],
])

/** The inverse of `typeName`. A type that it never writes, such as varchar or money, is `native`. */
export const typeOf = (text: string): SqlType => {
  const spelt = text.toLowerCase().replaceAll(' ', '')
  const [, name, first, second = '0'] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?$/.exec(spelt) ?? []
  if (name === 'nvarchar' || name === 'varbinary') {
    return { kind: name === 'nvarchar' ? 'text' : 'binary', length: Number(first ?? 1) }
  }
  if (name === 'decimal' || name === 'numeric') {
    return { kind: 'decimal', precision: Number(first ?? 18), scale: Number(second) }
  }
  if (name === 'datetime2' || name === 'datetimeoffset') {
    return { kind: 'timestamp', precision: Number(first ?? 7), zoned: name === 'datetimeoffset' }
  }
  return PLAIN.get(spelt) ?? { kind: 'native', name: text }
}
