/** The column types that only some databases have. */
import { isIP } from 'node:net'
import * as t from 'io-ts'
import { isPlainObject, TEXT } from './builtin-types.js'
import { type ColumnType, columnType, expecting } from './column-type.js'
import { type Geometry, isGeometry, positionsOf, sridOf } from './geojson.js'
import { isInfinity } from './range.js'
import type { GeometryType } from './sql-type.js'

/** PostgreSQL's arrays have the same length in every row of a dimension, and no row is empty. */
const isRectangular = (rows: ReadonlyArray<unknown>): boolean => {
  const extent = (row: unknown): string => (Array.isArray(row) ? `${row.length},${extent(row[0])}` : '')
  return rows.every((row) => (row as ReadonlyArray<unknown>).length > 0 && extent(row) === extent(rows[0]))
}

export const arrayType = (element: ColumnType, nullableMembers = false): ColumnType => {
  const isNested = element.sql.kind === 'array'
  const listOf = (member: t.Mixed): t.Mixed =>
    expecting(
      isNested ? `an array of equally long rows, each ${member.name}` : `an array whose members are ${member.name}`,
      (value) =>
        Array.isArray(value) &&
        Array.from(value).every((each) => (each === null ? nullableMembers : member.is(each))) &&
        (!isNested || isRectangular(value)),
    )
  const { custom } = element
  return {
    ...columnType({ kind: 'array', of: element.sql }, listOf(element.codec), listOf(element.operand)),
    custom: custom && t.readonlyArray(nullableMembers ? t.union([t.null, custom]) : custom),
    element,
  }
}

export const rangeType = (element: ColumnType): ColumnType => {
  const hasInfinities = element.sql.kind !== 'integer' && element.sql.kind !== 'bigint'
  const between = (member: t.Mixed): t.Mixed => {
    const isBound = (bound: unknown): boolean =>
      bound === null ||
      (isPlainObject(bound) &&
        typeof bound['inclusive'] === 'boolean' &&
        (member.is(bound['value']) || (hasInfinities && isInfinity(bound['value']))))
    return expecting(
      `"empty" or { lower, upper }, each null or { value, inclusive } whose value is ${member.name}`,
      (value) => value === 'empty' || (isPlainObject(value) && isBound(value['lower']) && isBound(value['upper'])),
    )
  }
  return {
    ...columnType({ kind: 'range', of: element.sql }, between(element.codec), between(element.operand)),
    element,
  }
}

export const HSTORE = columnType(
  { kind: 'hstore' },
  expecting(
    'an object whose values are strings or null',
    (value) =>
      isPlainObject(value) &&
      Object.entries(value).every(([key, each]) => key.isWellFormed() && (each === null || TEXT.codec.is(each))),
  ),
)

export const CITEXT = columnType({ kind: 'citext' }, TEXT.codec)

export const TSVECTOR = columnType({ kind: 'tsvector' }, TEXT.codec)

const isAddress = (value: unknown): boolean => {
  const [, address = '', prefix = '0'] = (typeof value === 'string' && /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(value)) || []
  const version = isIP(address)
  return version !== 0 && Number(prefix) <= (version === 4 ? 32 : 128)
}

export const INET = columnType({ kind: 'inet' }, expecting('an IP address, with or without a /prefix', isAddress))

export const CIDR = columnType({ kind: 'cidr' }, expecting('a network such as 10.0.0.0/8', isAddress))

export const MACADDR = columnType(
  { kind: 'macaddr' },
  expecting(
    'a MAC address such as 08:00:2b:01:02:03',
    (value) => typeof value === 'string' && /^[\da-f]{2}([:-])[\da-f]{2}(\1[\da-f]{2}){4}$/i.test(value),
  ),
)

const isOnGlobe = (geometry: Geometry): boolean =>
  positionsOf(geometry).every(([longitude = 0, latitude = 0]) => Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90)

/** PostGIS would move a position that is off the globe onto it. */
export const geometryType = (sql: GeometryType): ColumnType => {
  const isComparable = (value: unknown): value is Geometry =>
    isGeometry(value) &&
    (sql.srid === undefined || (sridOf(value) ?? sql.srid) === sql.srid) &&
    (sql.geography !== true || isOnGlobe(value))
  const where = `${sql.srid === undefined ? '' : ` in EPSG:${sql.srid}`}${sql.geography === true ? ' on the globe' : ''}`
  const anyShape = expecting(`a GeoJSON geometry${where}`, isComparable)
  const ownShape = expecting(
    `a GeoJSON ${sql.shape}${where}`,
    (value) => isComparable(value) && value.type === sql.shape,
  )
  return columnType(sql, sql.shape === undefined ? anyShape : ownShape, anyShape)
}
