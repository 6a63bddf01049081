import { unsupported } from '../../model/failure.js'
import type { GeometryType, IntegerType, SqlType } from '../../model/sql-type.js'

const LONGEST_VARCHAR = 10485760

/** PostgreSQL has no unsigned types, so those take one bit more. */
const integerName = ({ bits, unsigned }: IntegerType): string => {
  const needed = unsigned === true ? bits + 1 : bits
  return needed <= 16 ? 'smallint' : needed <= 32 ? 'integer' : 'bigint'
}

/** The names of the range over a type, and of the type that its bounds really have. */
export const rangeNames = (bound: SqlType): readonly [range: string, bound: string] => {
  const name = typeName(bound).replace(/\(.*/, '')
  if (name === 'smallint' || name === 'integer') return ['int4range', 'integer']
  const range = { bigint: 'int8', numeric: 'num', date: 'date', timestamp: 'ts', timestamptz: 'tstz' }[name]
  return range === undefined ? unsupported(`a range of ${name}`, { title: 'PostgreSQL' }) : [`${range}range`, name]
}

const spatialName = ({ shape, srid, geography }: GeometryType): string => {
  const name = geography === true ? 'geography' : 'geometry'
  if (srid === undefined) return shape === undefined ? name : `${name}(${shape})`
  return `${name}(${shape ?? 'Geometry'},${srid})`
}

/** A type's name in a cast or a column. An enum that stands in no column is text. */
export const typeName = (type: SqlType): string => {
  switch (type.kind) {
    case 'text':
      return (type.length ?? Infinity) > LONGEST_VARCHAR ? 'text' : `varchar(${type.length})`
    case 'integer':
      return integerName(type)
    case 'bigint':
      return type.unsigned === true ? 'numeric(20, 0)' : 'bigint'
    case 'float':
      return type.bits === 32 ? 'real' : 'double precision'
    case 'decimal':
      return `numeric(${type.precision}, ${type.scale})`
    case 'timestamp':
      return `${type.zoned ? 'timestamptz' : 'timestamp'}(${Math.min(type.precision, 6)})`
    case 'enum':
      return 'text'
    case 'json':
      return type.textual === true ? 'json' : 'jsonb'
    case 'binary':
      return 'bytea'
    case 'array':
      // The number of dimensions is no part of an array's type.
      return type.of.kind === 'array' ? typeName(type.of) : `${typeName(type.of)}[]`
    case 'range':
      return rangeNames(type.of)[0]
    case 'geometry':
      return spatialName(type)
    case 'native':
      return type.name
    default:
      return type.kind
  }
}

/** The extension that a database needs before it has the type. */
export const extensionFor = (type: SqlType): string | undefined => {
  if (type.kind === 'array') return extensionFor(type.of)
  if (type.kind === 'geometry') return 'postgis'
  return type.kind === 'hstore' || type.kind === 'citext' ? type.kind : undefined
}
