import { bigintType, decimalType, floatType, integerType, UNTYPED } from '../builtin-types.js'
import type { ColumnType } from '../column-type.js'
import { changeColumn, type Column, definitionOf, makeColumn, type Trait } from '../column.js'
import { malformed } from '../failure.js'
import { type Geometry, type Shape, SHAPES } from '../geojson.js'
import type { Range } from '../range.js'
import type { NumberDisplay, SqlKind } from '../sql-type.js'
import * as T from '../structured-types.js'

export type { Geometry, Range }

/** A PostgreSQL array of a column's values. Its members may be null when that column is nullable. */
export const array = <A>(member: Column<A, Trait>): Column<ReadonlyArray<A>> => {
  const { type, nullable } = definitionOf(member)
  if (nullable && type.sql.kind === 'array') malformed('The rows of an array of arrays cannot be nullable')
  return makeColumn(T.arrayType(type, nullable))
}

const RANGED: ReadonlyArray<SqlKind> = ['integer', 'bigint', 'decimal', 'date', 'timestamp']

/** A PostgreSQL range of integers, bigints, decimals, dates or timestamps. */
export const range = <A extends number | bigint | string | Date>(bound: Column<A>): Column<Range<A>> => {
  const { type } = definitionOf(bound)
  if (!RANGED.includes(type.sql.kind)) malformed(`A range holds ${RANGED.join(', ')}, but not ${type.sql.kind}`)
  if (type.custom !== undefined) malformed('Column.custom goes around a range, not inside it')
  return makeColumn(T.rangeType(type))
}

/** PostgreSQL's map from strings to strings. */
export const hstore = (): Column<Readonly<Record<string, string | null>>> => makeColumn(T.HSTORE)

/** PostgreSQL's text that compares without regard to case. */
export const citext = (): Column<string> => makeColumn(T.CITEXT)

/** An IP address on PostgreSQL, with or without its network's prefix length. */
export const inet = (): Column<string> => makeColumn(T.INET)

/** An IP network on PostgreSQL, as `'10.0.0.0/8'`. */
export const cidr = (): Column<string> => makeColumn(T.CIDR)

/** A MAC address on PostgreSQL, read in lower case with colons. */
export const macaddr = (): Column<string> => makeColumn(T.MACADDR)

/** The words of a text as PostgreSQL's full-text search keeps them. `Expr.searchVector` makes one. */
export const tsvector = (): Column<string> => makeColumn(T.TSVECTOR)

/** A type by the database's own name for it, such as `'money'`. Its values pass as the driver takes and gives them. */
export const native = (name: string): Column<unknown> =>
  typeof name === 'string' && name !== ''
    ? makeColumn({ ...UNTYPED, sql: { kind: 'native', name } })
    : malformed('Column.native needs the name of a type')

/** JSON that PostgreSQL keeps as its text, in a `json` rather than a `jsonb` column. */
export const textual = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits> => {
  const { type } = definitionOf(column)
  if (type.sql.kind !== 'json') malformed(`Only JSON can be textual, but this column is ${type.sql.kind}`)
  return changeColumn(column, { type: { ...type, sql: { kind: 'json', textual: true } } })
}

/** What a column of figures may hold. */
export interface SpatialOptions<S extends Shape> {
  readonly shape?: S
  /** The number of the reference system that all values are in, such as 4326. */
  readonly srid?: number
}

const spatial = <A>({ shape, srid }: SpatialOptions<Shape>, geography: boolean): Column<A> => {
  if (shape !== undefined && !SHAPES.includes(shape)) malformed(`A shape is one of ${SHAPES.join(', ')}`)
  if (srid !== undefined && !(Number.isInteger(srid) && srid > 0)) malformed('An SRID is a positive integer')
  return makeColumn(T.geometryType({ kind: 'geometry', shape, srid, geography }))
}

/** A figure in the plane as GeoJSON, on PostGIS and MySQL. */
export const geometry = <S extends Shape = Shape>(
  options: SpatialOptions<S> = {},
): Column<Extract<Geometry, { readonly type: S }>> => spatial(options, false)

/** A figure on the globe as GeoJSON, on PostGIS. Its distances are in metres. */
export const geography = <S extends Shape = Shape>(
  options: SpatialOptions<S> = {},
): Column<Extract<Geometry, { readonly type: S }>> => spatial({ ...options, srid: options.srid ?? 4326 }, true)

const displayed = ({ sql, custom }: ColumnType, display: NumberDisplay): ColumnType => {
  if (sql.kind === 'integer') return { ...integerType({ ...sql, ...display }), custom }
  if (sql.kind === 'bigint') return { ...bigintType({ ...sql, ...display }), custom }
  if (sql.kind === 'float') return { ...floatType({ ...sql, ...display }), custom }
  if (sql.kind === 'decimal') return { ...decimalType({ ...sql, ...display }), custom }
  return malformed(`Only a number can be unsigned or zerofill, but this column is ${sql.kind}`)
}

/** A number that is never negative. An integer's range doubles, so other databases than MySQL use a wider type. */
export const unsigned = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits> =>
  changeColumn(column, { type: displayed(definitionOf(column).type, { unsigned: true }) })

/** An unsigned number that MySQL's own clients show padded with zeros. The values read are not padded. */
export const zerofill = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits> =>
  changeColumn(column, { type: displayed(definitionOf(column).type, { unsigned: true, zerofill: true }) })
