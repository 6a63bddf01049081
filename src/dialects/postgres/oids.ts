/** The types of a result's columns, for values that no model describes. */
import type { RawRow } from '../../compile/result.js'
import type { SqlType } from '../../model/sql-type.js'

/** Its values are read as PostgreSQL's own text. */
const asText = (oid: number): SqlType => ({ kind: 'native', name: String(oid) })

const INT4: SqlType = { kind: 'integer', bits: 32 }
const INT8: SqlType = { kind: 'bigint' }
const DATE: SqlType = { kind: 'date' }
const TIMESTAMP: SqlType = { kind: 'timestamp', precision: 6, zoned: false }
const TIMESTAMPTZ: SqlType = { kind: 'timestamp', precision: 6, zoned: true }

/** A type's OID, its array's OID, and the type where it is not read as text. */
const BUILT_IN: ReadonlyArray<readonly [number, number, SqlType?]> = [
  [16, 1000, { kind: 'boolean' }],
  [17, 1001, { kind: 'binary' }],
  [18, 1002],
  [19, 1003],
  [20, 1016, INT8],
  [21, 1005, { kind: 'integer', bits: 16 }],
  [23, 1007, INT4],
  [25, 1009],
  [26, 1028, { kind: 'integer', bits: 53 }],
  [114, 199, { kind: 'json', textual: true }],
  [142, 143],
  [650, 651],
  [700, 1021, { kind: 'float', bits: 32 }],
  [701, 1022, { kind: 'float', bits: 64 }],
  [790, 791],
  [829, 1040],
  [869, 1041],
  [1042, 1014],
  [1043, 1015],
  [1082, 1182, DATE],
  [1083, 1183],
  [1114, 1115, TIMESTAMP],
  [1184, 1185, TIMESTAMPTZ],
  [1186, 1187],
  [1266, 1270],
  [1700, 1231],
  [2950, 2951],
  [3614, 3643],
  [3802, 3807, { kind: 'json' }],
  [3904, 3905, { kind: 'range', of: INT4 }],
  [3906, 3907, { kind: 'range', of: asText(1700) }],
  [3908, 3909, { kind: 'range', of: TIMESTAMP }],
  [3910, 3911, { kind: 'range', of: TIMESTAMPTZ }],
  [3912, 3913, { kind: 'range', of: DATE }],
  [3926, 3927, { kind: 'range', of: INT8 }],
]

const withArray = (oid: number, arrayOid: number, type = asText(oid)): ReadonlyArray<readonly [number, SqlType]> => [
  [oid, type],
  [arrayOid, { kind: 'array', of: type }],
]

const BY_OID: ReadonlyMap<number, SqlType> = new Map(BUILT_IN.flatMap((entry) => withArray(...entry)))

/** Whether a type belongs to an extension or a schema, so that only its own database can say what it is. */
export const isLocalOid = (oid: number): boolean => oid >= 16384

/** Lists a database's enums and the extension types that have a decoder. `localTypesOf` reads its rows. */
export const LOCAL_TYPES_SQL =
  "SELECT oid, typarray, CASE typtype WHEN 'e' THEN '' ELSE typname END FROM pg_catalog.pg_type " +
  "WHERE typtype = 'e' OR (typtype = 'b' AND typname IN ('hstore', 'citext', 'geometry', 'geography'))"

const BY_NAME: ReadonlyMap<unknown, SqlType> = new Map<unknown, SqlType>([
  ['hstore', { kind: 'hstore' }],
  ['geometry', { kind: 'geometry' }],
  ['geography', { kind: 'geometry', geography: true }],
])

export const localTypesOf = (rows: ReadonlyArray<RawRow>): ReadonlyMap<number, SqlType> =>
  new Map(rows.flatMap(([oid, arrayOid, name]) => withArray(Number(oid), Number(arrayOid), BY_NAME.get(name))))

export const typeOfOid = (oid: number, local?: ReadonlyMap<number, SqlType>): SqlType =>
  BY_OID.get(oid) ?? local?.get(oid) ?? asText(oid)
