import validator from 'validator'
import type { DialectName } from '../../compile/dialect.js'
import type { Convert } from '../../compile/wire.js'
import { decodeFloat, toNumber, unchanged } from '../../dialects/shared/wires.js'
import { badValue, kindOf } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { ABSTRACT, isInvalid, settingsOf, type Target } from './abstract.js'

interface NumberSettings {
  length?: number | undefined
  decimals?: number | undefined
  precision?: number | undefined
  scale?: number | undefined
  unsigned?: boolean | undefined
  zerofill?: boolean | undefined
}

/** A number where that is exact, and the digits otherwise. */
export const numberIfExact: Convert = (raw) => {
  if (typeof raw === 'number') return raw
  const value = Number(raw)
  return Number.isSafeInteger(value) ? value : String(raw)
}

export class NUMBER extends ABSTRACT {
  declare options: NumberSettings
  _length: number | undefined
  _decimals: number | undefined
  _unsigned: boolean | undefined
  _zerofill: boolean | undefined

  constructor(length?: number | NumberSettings, decimals?: number) {
    super()
    this.options = { ...settingsOf<NumberSettings>(length, { length: length as number, decimals }) }
    this._length = this.options.length
    this._decimals = this.options.decimals
    this._unsigned = this.options.unsigned
    this._zerofill = this.options.zerofill
  }

  static get UNSIGNED(): NUMBER {
    return new this().UNSIGNED
  }

  static get ZEROFILL(): NUMBER {
    return new this().ZEROFILL
  }

  get UNSIGNED(): this {
    this._unsigned = this.options.unsigned = true
    return this
  }

  get ZEROFILL(): this {
    this._zerofill = this.options.zerofill = true
    return this
  }

  protected size(): string {
    if (!this._length) return ''
    return typeof this._decimals === 'number' ? `(${this._length},${this._decimals})` : `(${this._length})`
  }

  protected display(): string {
    return `${this._unsigned ? ' UNSIGNED' : ''}${this._zerofill ? ' ZEROFILL' : ''}`
  }

  override toSql(dialect = this.dialectName): string {
    if (dialect === 'postgres' || dialect === 'mssql') return this.key
    return `${this.key}${this.size()}${dialect === 'sqlite' ? '' : this.display()}`
  }

  override validate(value: unknown): boolean {
    return validator.isFloat(String(value)) || isInvalid(value, this.key.toLowerCase())
  }

  override _stringify(value: unknown, _target?: Target): unknown {
    if (typeof value === 'number' || typeof value === 'string') return value
    if (typeof value === 'boolean') return Number(value)
    const text = String(value)
    return Array.isArray(value) || Number.isNaN(Number(text))
      ? badValue(`must be a number (got ${kindOf(value)})`)
      : text
  }
}

export class INTEGER extends NUMBER {
  /** @internal */
  override sqlType(_dialect: DialectName): SqlType {
    return { kind: 'integer', bits: 32 }
  }

  override validate(value: unknown): boolean {
    return validator.isInt(String(value)) || isInvalid(value, this.key.toLowerCase())
  }

  /** @internal */
  override decoder({ dialect }: Target): Convert {
    return dialect.name === 'postgres' ? toNumber : unchanged
  }
}

export class TINYINT extends INTEGER {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'postgres' ? 'SMALLINT' : super.toSql(dialect)
  }
}

export class SMALLINT extends INTEGER {}

export class MEDIUMINT extends INTEGER {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'postgres' || dialect === 'mssql' ? 'INTEGER' : super.toSql(dialect)
  }
}

export class BIGINT extends INTEGER {
  /** @internal */
  override sqlType(): SqlType {
    return { kind: 'bigint', unsigned: this._unsigned === true }
  }

  /** The value is cast to an integer on its way, which would make 0 of a word. */
  override _stringify(value: unknown): unknown {
    const text = String(super._stringify(value))
    return /^\s*[+-]?\d+(\.0*)?\s*$/.test(text) ? text : badValue('must be a whole number')
  }

  /** @internal */
  override decoder({ dialect }: Target): Convert {
    return dialect.name === 'postgres' || dialect.name === 'mssql' ? String : numberIfExact
  }
}

class Floating extends NUMBER {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'sqlite' ? `${this.key}${this.display()}${this.size()}` : super.toSql(dialect)
  }

  /** @internal */
  override sqlType(_dialect: DialectName): SqlType {
    return { kind: 'float', bits: 64 }
  }

  override validate(value: unknown): boolean {
    return typeof value === 'number' || super.validate(value)
  }

  /** SQLite would store NaN as NULL. */
  override _stringify(value: unknown): unknown {
    return typeof value === 'number' && !Number.isFinite(value) ? String(value) : super._stringify(value)
  }

  /** @internal */
  override decoder(_target: Target): Convert {
    return decodeFloat
  }
}

/** MySQL sends a FLOAT as its 32 bits, whose shortest spelling is what was stored. */
const shortestSingle: Convert = (raw) => {
  const value = Number(raw)
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
  return value
}

export class FLOAT extends Floating {
  override toSql(dialect = this.dialectName): string {
    const takesBits = (dialect === 'postgres' || dialect === 'mssql') && this._decimals === undefined
    return takesBits ? `FLOAT${this.size()}` : super.toSql(dialect)
  }

  /** @internal */
  override decoder({ dialect }: Target): Convert {
    return dialect.name === 'mysql' ? shortestSingle : decodeFloat
  }
}

export class REAL extends Floating {}
export class DOUBLE extends Floating {}

export class DECIMAL extends NUMBER {
  _precision: number | undefined
  _scale: number | undefined

  constructor(precision?: number | NumberSettings, scale?: number) {
    super(settingsOf<NumberSettings>(precision, { precision: precision as number, scale }))
    this._precision = this.options.precision
    this._scale = this.options.scale
  }

  override toSql(dialect = this.dialectName): string {
    const digits = [this._precision, this._scale].filter((part) => typeof part === 'number')
    return `DECIMAL${digits.length === 0 ? '' : `(${digits.join()})`}${dialect === 'mysql' ? this.display() : ''}`
  }

  /** @internal Sequelize's DECIMAL column holds a float on SQLite, and with no precision has no limit on PostgreSQL. */
  override sqlType(dialect: DialectName): SqlType {
    if (dialect === 'sqlite') return { kind: 'float', bits: 64 }
    if (dialect === 'postgres' && this._precision === undefined) return { kind: 'native', name: 'numeric' }
    return { kind: 'decimal', precision: this._precision ?? (dialect === 'mysql' ? 10 : 18), scale: this._scale ?? 0 }
  }

  override _stringify(value: unknown): unknown {
    return String(super._stringify(value))
  }

  /** @internal */
  override decoder(): Convert {
    return unchanged
  }
}

const TRUTH = new Map<unknown, boolean>([
  ...[true, 1, 1n, '1', 'true', 't'].map((value) => [value, true] as const),
  ...[false, 0, 0n, '0', 'false', 'f'].map((value) => [value, false] as const),
])

const truthOf: Convert = (value) =>
  TRUTH.get(value instanceof Uint8Array && value.length === 1 ? value[0] : value) ?? value

export class BOOLEAN extends ABSTRACT {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'mssql' ? 'BIT' : dialect === 'postgres' ? 'BOOLEAN' : 'TINYINT(1)'
  }

  /** @internal */
  override sqlType(): SqlType {
    return { kind: 'boolean' }
  }

  override validate(value: unknown): boolean {
    return validator.isBoolean(String(value)) || isInvalid(value, 'boolean')
  }

  override _sanitize(value: unknown): unknown {
    return value === 't' || value === 'f' ? value : truthOf(value)
  }

  override _stringify(value: unknown, target?: Target): unknown {
    const truth = truthOf(value)
    if (typeof truth === 'object') badValue(`must be a boolean (got ${kindOf(value)})`)
    return typeof truth === 'boolean' && target?.dialect.name !== 'postgres' ? Number(truth) : truth
  }

  /** @internal PostgreSQL gives a single byte as its text. */
  override decoder(): Convert {
    return (raw) => (raw === '\\x01' || raw === '\\x00' ? raw === '\\x01' : truthOf(raw))
  }
}
