import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { type Invokable, invokable } from '../invokable.js'
import type { Sequelize } from '../sequelize.js'
import { ABSTRACT, instanceOfType } from './abstract.js'
import { DATE, DATEONLY, TIME } from './dates.js'
import { NOW, UUIDV1, UUIDV4 } from './defaults.js'
import * as numbers from './numbers.js'
import { ARRAY, GEOGRAPHY, GEOMETRY, HSTORE, JSONB, JSONTYPE, RANGE, VIRTUAL } from './structured.js'
import * as text from './text.js'

export { ABSTRACT, type DataType } from './abstract.js'
export { defaultValueSchemable, now, toDefaultValue } from './defaults.js'

const named = <Class extends new (...args: never) => ABSTRACT>(
  key: string,
  type: Class,
): Invokable<Class> & { key: string } => {
  Object.assign(type.prototype as object, { key })
  return invokable(Object.assign(type, { key }))
}

const { numberIfExact: _, ...numeric } = numbers
const CLASSES = {
  ...{ ABSTRACT, DATE, DATEONLY, TIME, NOW, UUIDV1, UUIDV4 },
  ...{ ARRAY, GEOGRAPHY, GEOMETRY, HSTORE, JSON: JSONTYPE, JSONB, RANGE, VIRTUAL },
  ...numeric,
  ...text,
}

type Types = { -readonly [Key in keyof typeof CLASSES]: Invokable<(typeof CLASSES)[Key]> }

const BY_NAME = Object.fromEntries(
  Object.entries(CLASSES).map(([key, type]) => [key, named(key === 'DOUBLE' ? 'DOUBLE PRECISION' : key, type)]),
) as unknown as Types

export const COMMON_TYPES = { ...BY_NAME, NUMERIC: BY_NAME.DECIMAL, 'DOUBLE PRECISION': BY_NAME.DOUBLE }

/** The types of attributes. Each may be used as it is, or called with its settings. */
export const DataTypes = {
  ...COMMON_TYPES,
  postgres: { ...COMMON_TYPES },
  mysql: { ...COMMON_TYPES },
  mariadb: { ...COMMON_TYPES },
  sqlite: { ...COMMON_TYPES },
  mssql: { ...COMMON_TYPES },
}

/** An instance for a type given as its class. A type given by its name in SQL stays a string. */
export const normalizeType = (type: unknown, sequelize?: Sequelize): ABSTRACT | string => {
  const made = instanceOfType(type)
  if (made instanceof ARRAY && made.type === undefined)
    throw new Error('ARRAY is missing type definition for its values.')
  if (made instanceof ABSTRACT && sequelize !== undefined) {
    Object.defineProperty(made, 'dialectName', { value: sequelize.coreDialect.name, configurable: true })
  }
  return made as ABSTRACT | string
}

/** The types that a name in SQL stands for, so that such a column reads and writes as its data type would. */
const BY_SQL_NAME: ReadonlyArray<readonly [RegExp, ABSTRACT]> = [
  [/^(datetime|timestamp)[^[]*$/i, new DATE(6)],
  [/^date$/i, new DATEONLY()],
  [/^(bool|boolean|tinyint\(1\))$/i, new numbers.BOOLEAN()],
  [/^jsonb$/i, new JSONB()],
  [/^json$/i, new JSONTYPE()],
  [/^(bigint|bigserial)\b[^[]*$/i, new numbers.BIGINT()],
  [/^(n?varchar|n?char|(tiny|medium|long)?text)\b[^[]*$/i, new text.TEXT()],
]

export const columnTypeOf = (type: unknown, sequelize: Sequelize): ColumnType => {
  const made = instanceOfType(type)
  const known = typeof made === 'string' ? BY_SQL_NAME.find(([pattern]) => pattern.test(made))?.[1] : made
  return known instanceof ABSTRACT ? known.columnType(sequelize) : UNTYPED
}
