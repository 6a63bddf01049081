/** Between GeoJSON and the well-known binary form. */
import type * as Wkx from 'wkx'
import { badValue } from '../../model/failure.js'
import { type Geometry, positionsOf, sridOf } from '../../model/geojson.js'
import type { GeometryType } from '../../model/sql-type.js'

/** Loaded on first use, since few programs have a geometry column. */
const wkx = (): typeof Wkx => require('wkx') as typeof Wkx

const parsed = ({ crs: _, ...bare }: Geometry): Wkx.Geometry => {
  try {
    return wkx().Geometry.parseGeoJSON(bare)
  } catch {
    return badValue('is not a GeoJSON geometry')
  }
}

const sridFor = (geometry: Geometry, type: GeometryType): number => sridOf(geometry) ?? type.srid ?? 0

const hasHeight = (geometry: Geometry): boolean => positionsOf(geometry).some((position) => position.length > 2)

/** PostGIS's form, which carries the SRID in its header. */
export const encodeEwkb = (value: unknown, type: GeometryType): Buffer =>
  Object.assign(parsed(value as Geometry), { srid: sridFor(value as Geometry, type) }).toEwkb()

const hasEmptyPart = (geometry: Geometry): boolean =>
  geometry.type === 'GeometryCollection' ? geometry.geometries.some(hasEmptyPart) : geometry.coordinates.length === 0

/** MySQL's form: four bytes of SRID, and then WKB in two dimensions. */
export const encodeFlatWkb = (value: unknown, type: GeometryType, title: string): Buffer => {
  const geometry = value as Geometry
  const wkb = parsed(geometry).toWkb()
  if (hasHeight(geometry)) badValue(`cannot have a third coordinate on ${title}`)
  if (hasEmptyPart(geometry)) badValue(`cannot be empty on ${title}`)
  const srid = Buffer.alloc(4)
  srid.writeUInt32LE(sridFor(geometry, type))
  return Buffer.concat([srid, wkb])
}

/** WKB has no empty point, so one is written with NaN for its coordinates. */
const withEmptyPoints = (geometry: Geometry): Geometry => {
  if (geometry.type === 'GeometryCollection')
    return { ...geometry, geometries: geometry.geometries.map(withEmptyPoints) }
  return geometry.type === 'Point' && geometry.coordinates.every(Number.isNaN)
    ? { ...geometry, coordinates: [] }
    : geometry
}

const read = (bytes: Buffer): Wkx.Geometry => {
  try {
    return wkx().Geometry.parse(bytes)
  } catch {
    return badValue('is not a geometry that GeoJSON can express')
  }
}

/** The result names its reference system only where the column's type does not. */
export const decodeGeometry = (bytes: Buffer, type: GeometryType, storedSrid?: number): unknown => {
  const geometry = read(bytes)
  if (geometry.hasM) badValue('has measures, which GeoJSON cannot express')
  const srid = storedSrid ?? geometry.srid ?? 0
  const isImplied = srid === 0 || srid === type.srid
  return {
    ...withEmptyPoints(geometry.toGeoJSON() as Geometry),
    ...(!isImplied && { crs: { type: 'name', properties: { name: `EPSG:${srid}` } } }),
  }
}
