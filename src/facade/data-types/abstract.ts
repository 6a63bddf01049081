import { inspect } from 'node:util'
import type { Dialect, DialectName } from '../../compile/dialect.js'
import type { Convert } from '../../compile/wire.js'
import type { ColumnType } from '../../model/column-type.js'
import type { SqlType } from '../../model/sql-type.js'
import { ValidationError } from '../errors.js'
import type { Sequelize } from '../sequelize.js'

/** The database that a value is converted for. */
export interface Target {
  readonly dialect: Dialect
  readonly timezone: string
  readonly bindParam: Convert
  readonly escape: (value: unknown) => string
}

export const isInvalid = (value: unknown, kind: string): never => {
  const shown = typeof value === 'string' ? JSON.stringify(value) : inspect(value, { breakLength: Infinity })
  throw new ValidationError(`${shown} is not a valid ${kind}`)
}

const isPrimitive = (value: unknown): boolean => value === null || typeof value !== 'object'

/** The base of every data type. A custom type gives `toSql`, and may give `_stringify`, `_sanitize` and a static `parse`. */
export class ABSTRACT {
  declare static key: string
  /** Replaces the conversion of what the driver reads. */
  declare static parse?: (value: never, options: { readonly timezone: string }) => unknown
  declare key: string
  declare options: object
  /** The database that `toSql` speaks for when it is not told. */
  declare dialectName?: DialectName

  static toString(): string {
    return this.name
  }

  /** The type's name in a CREATE TABLE. */
  toSql(_dialect?: DialectName): string {
    return this.key
  }

  toString(): string {
    return this.toSql(this.dialectName)
  }

  /** Whether the database has the type at all. */
  existsOn(_dialect: DialectName): boolean {
    return true
  }

  /** @internal What the core takes the column for. */
  sqlType(dialect: DialectName): SqlType {
    return { kind: 'native', name: this.toSql(dialect) }
  }

  /** The type of an array's members, or of a range's bounds. */
  get member(): ABSTRACT | undefined {
    return undefined
  }

  /** @internal */
  columnType(sequelize: Sequelize): ColumnType {
    return sequelize.columnTypes.of(this)
  }

  /** Throws a ValidationError for a value of another type. */
  validate(_value: unknown): boolean {
    return true
  }

  /** The value that an instance keeps when it is given this one. */
  sanitize(value: unknown, options?: { readonly raw?: boolean | undefined }): unknown {
    return this._sanitize === undefined || value === null || value === undefined
      ? value
      : this._sanitize(value, options)
  }

  /** `undefined` leaves the answer to a deep comparison. */
  isChanged(value: unknown, previous: unknown): boolean | undefined {
    return isPrimitive(value) && isPrimitive(previous) ? !Object.is(value, previous) && value !== previous : undefined
  }

  /** The value as the driver is to send it, unless the type has a `_bindParam` for that. */
  stringify(value: unknown, target?: Target): unknown {
    return this._stringify === undefined ? value : this._stringify(value, target)
  }

  bindParam(value: unknown, target: Target): unknown {
    return this._bindParam === undefined
      ? target.bindParam(this.stringify(value, target))
      : this._bindParam(value, target)
  }

  /** @internal Converts what the driver reads, where the core's own conversion is not Sequelize's. */
  decoder(_target: Target): Convert | undefined {
    return undefined
  }

  _sanitize?(value: unknown, options?: { readonly raw?: boolean | undefined }): unknown
  _bindParam?(value: unknown, target: Target): unknown
  _stringify?(value: unknown, target?: Target): unknown
}

/** A type that only PostgreSQL has. */
export class PostgresType extends ABSTRACT {
  override existsOn(dialect: DialectName): boolean {
    return dialect === 'postgres'
  }
}

/** A type given as its class, as an instance, or by its name in SQL. */
export type DataType = string | ABSTRACT | (new (...args: never) => ABSTRACT)

export const instanceOfType = (type: unknown): unknown =>
  typeof type === 'function' ? new (type as new () => unknown)() : type

/** Constructors take their settings in order, or as one object. */
export const settingsOf = <Settings extends object>(first: unknown, inOrder: Settings): Settings =>
  typeof first === 'object' && first !== null && !Array.isArray(first) && !(first instanceof ABSTRACT)
    ? (first as Settings)
    : inOrder
