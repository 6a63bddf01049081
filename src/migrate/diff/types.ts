/** What a change of type means for the values already stored. */
import type { DefaultValue } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { isSameType } from '../../compile/schema/identity.js'
import type { SqlType } from '../../model/sql-type.js'

/** The least and the greatest value of a type of whole numbers. */
const boundsOf = (type: SqlType): readonly [number, number] | undefined => {
  if (type.kind === 'boolean') return [0, 1]
  if (type.kind !== 'integer' && type.kind !== 'bigint') return undefined
  const bits = type.kind === 'bigint' ? 64 : type.bits === 53 ? 54 : type.bits
  return type.unsigned === true ? [0, 2 ** bits] : [-(2 ** (bits - 1)), 2 ** (bits - 1)]
}

const holdsWhole = (to: SqlType, [least, most]: readonly [number, number]): boolean => {
  if (least < 0 && 'unsigned' in to && to.unsigned === true) return false
  if (to.kind === 'decimal') return 10 ** (to.precision - to.scale) > most
  if (to.kind === 'float') return 2 ** (to.bits === 64 ? 53 : 24) >= most
  return (boundsOf(to)?.[1] ?? 0) >= most
}

const longestText = (from: SqlType): number => {
  if (from.kind === 'text') return from.length ?? Infinity
  if (from.kind === 'enum') return Math.max(...from.values.map((value) => value.length))
  return from.kind === 'uuid' ? 36 : Infinity
}

/** Whether `to` holds every value of `from` exactly. When in doubt, it does not. */
export const isWidening = (from: SqlType, to: SqlType): boolean => {
  if (isSameType(from, to)) return true
  if (to.kind === 'text')
    return !['binary', 'geometry'].includes(from.kind) && (to.length ?? Infinity) >= longestText(from)
  const bounds = boundsOf(from)
  if (bounds !== undefined) return holdsWhole(to, bounds)
  if ('unsigned' in to && to.unsigned === true && !('unsigned' in from && from.unsigned === true)) return false
  switch (from.kind) {
    case 'decimal':
      return to.kind === 'decimal' && to.scale >= from.scale && to.precision - to.scale >= from.precision - from.scale
    case 'float':
      return to.kind === 'float' && to.bits >= from.bits
    case 'timestamp':
      return to.kind === 'timestamp' && to.precision >= from.precision
    case 'binary':
      return to.kind === 'binary' && (to.length ?? Infinity) >= (from.length ?? Infinity)
    case 'enum':
      return to.kind === 'enum' && from.values.every((value) => to.values.includes(value))
    case 'array':
      return to.kind === 'array' && isWidening(from.of, to.of)
    default:
      return false
  }
}

/** A type as a reader of models knows it. */
export const showType = (type: SqlType): string => {
  switch (type.kind) {
    case 'text':
    case 'binary':
      return type.length === undefined ? type.kind : `${type.kind}(${type.length})`
    case 'integer':
    case 'float':
      return `${type.unsigned === true ? 'unsigned ' : ''}${type.kind}(${type.bits})`
    case 'decimal':
      return `decimal(${type.precision}, ${type.scale})`
    case 'timestamp':
      return `timestamp(${type.precision})`
    case 'enum':
      return `enum(${type.values.join(', ')})`
    case 'array':
    case 'range':
      return `${type.kind}(${showType(type.of)})`
    case 'native':
      return type.name
    default:
      return type.kind
  }
}

const BLANKS: Readonly<Partial<Record<SqlType['kind'], unknown>>> = {
  text: '',
  citext: '',
  integer: 0,
  float: 0,
  bigint: '0',
  decimal: '0',
  boolean: false,
  date: '1970-01-01',
  time: '00:00:00',
  uuid: '00000000-0000-0000-0000-000000000000',
  json: {},
  array: [],
}

/** What the rows already there get in a new column that cannot be null and has no default. */
export const blankOf = (type: SqlType, dialect: Dialect): DefaultValue | undefined => {
  if (type.kind === 'enum') return { value: type.values[0] }
  if (type.kind !== 'timestamp' && type.kind !== 'binary')
    return type.kind in BLANKS ? { value: BLANKS[type.kind] } : undefined
  return {
    sql: dialect.schema.literal(dialect.wire(type).encode(type.kind === 'binary' ? Buffer.alloc(0) : new Date(0))),
  }
}
