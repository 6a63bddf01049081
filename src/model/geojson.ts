/** Geometries as GeoJSON (RFC 7946) writes them. */
import { isPlainObject } from './builtin-types.js'

/** x and y, which are longitude and latitude on the globe, and optionally a height. */
export type Position = ReadonlyArray<number>

type Positions = ReadonlyArray<Position>

/** `crs` names the reference system, as in `EPSG:4326`, of a value whose column does not fix one. */
export type Geometry = (
  | { readonly type: 'Point'; readonly coordinates: Position }
  | { readonly type: 'MultiPoint'; readonly coordinates: Positions }
  | { readonly type: 'LineString'; readonly coordinates: Positions }
  | { readonly type: 'MultiLineString'; readonly coordinates: ReadonlyArray<Positions> }
  | { readonly type: 'Polygon'; readonly coordinates: ReadonlyArray<Positions> }
  | { readonly type: 'MultiPolygon'; readonly coordinates: ReadonlyArray<ReadonlyArray<Positions>> }
  | { readonly type: 'GeometryCollection'; readonly geometries: ReadonlyArray<Geometry> }
) & { readonly crs?: { readonly type: 'name'; readonly properties: { readonly name: string } } }

export type Shape = Geometry['type']

type Check = (value: unknown) => boolean

const listOf =
  (isMember: Check, least = 0): Check =>
  (value) =>
    Array.isArray(value) && value.length >= least && Array.from(value).every(isMember)

const orEmpty =
  (check: Check): Check =>
  (value) =>
    (Array.isArray(value) && value.length === 0) || check(value)

const isPosition: Check = (value) => listOf(Number.isFinite, 2)(value) && (value as Position).length <= 3
const isLine = listOf(isPosition, 2)
const isRing: Check = (value) =>
  listOf(isPosition, 4)(value) && String((value as Positions)[0]) === String((value as Positions).at(-1))

const COORDINATES: ReadonlyMap<unknown, Check> = new Map([
  ['Point', orEmpty(isPosition)],
  ['MultiPoint', listOf(isPosition)],
  ['LineString', orEmpty(isLine)],
  ['MultiLineString', listOf(isLine)],
  ['Polygon', listOf(isRing)],
  ['MultiPolygon', listOf(listOf(isRing, 1))],
])

export const SHAPES = [...COORDINATES.keys(), 'GeometryCollection'] as ReadonlyArray<Shape>

const MAX_COLLECTION_DEPTH = 16

const isBare = (value: unknown, depth: number): boolean => {
  if (!isPlainObject(value) || depth > MAX_COLLECTION_DEPTH) return false
  const isCollection = value['type'] === 'GeometryCollection'
  const known = ['type', isCollection ? 'geometries' : 'coordinates', ...(depth === 0 ? ['crs'] : [])]
  if (!Object.keys(value).every((key) => known.includes(key))) return false
  return isCollection
    ? listOf((member) => isBare(member, depth + 1))(value['geometries'])
    : COORDINATES.get(value['type'])?.(value['coordinates']) === true
}

const positionsIn = (nested: ReadonlyArray<unknown>): Positions =>
  typeof nested[0] === 'number' ? [nested as Position] : (nested as ReadonlyArray<Positions>).flatMap(positionsIn)

export const positionsOf = (geometry: Geometry): Positions =>
  geometry.type === 'GeometryCollection' ? geometry.geometries.flatMap(positionsOf) : positionsIn(geometry.coordinates)

/** The number of the reference system that a geometry names. */
export const sridOf = ({ crs }: Geometry): number | undefined => {
  const code = /^(?:urn:ogc:def:crs:)?EPSG::?(\d{1,6})$/.exec(String(crs?.properties?.name))?.[1]
  return code === undefined ? undefined : Number(code)
}

/** True for the geometries that come back from a database as they went in. */
export const isGeometry = (value: unknown): value is Geometry => {
  if (!isBare(value, 0)) return false
  const geometry = value as Geometry
  const dimensions = new Set(positionsOf(geometry).map((position) => position.length))
  return dimensions.size <= 1 && (geometry.crs === undefined || sridOf(geometry) !== undefined)
}
