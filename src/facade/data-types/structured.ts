import type { DialectName } from '../../compile/dialect.js'
import type { Convert } from '../../compile/wire.js'
import { parseArray } from '../../dialects/postgres/text-forms.js'
import { stringLiteral } from '../../dialects/shared/syntax.js'
import { decodeJson } from '../../dialects/shared/wires.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { badValue } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { ValidationError } from '../errors.js'
import {
  ABSTRACT,
  type DataType,
  instanceOfType,
  isInvalid,
  PostgresType,
  settingsOf,
  type Target,
} from './abstract.js'
import { converters } from './conversion.js'
import { INTEGER } from './numbers.js'

export class JSONTYPE extends ABSTRACT {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'mssql' ? 'NVARCHAR(MAX)' : dialect === 'mysql' ? 'JSON' : this.key
  }

  /** @internal */
  override sqlType(_dialect: DialectName): SqlType {
    return { kind: 'json', textual: this.key === 'JSON' }
  }

  override _stringify(value: unknown): unknown {
    return JSON.stringify(value)
  }

  /** @internal SQLite turns the text of a JSON number into a number. */
  override decoder(): Convert {
    return (raw) => (typeof raw === 'number' ? raw : decodeJson(raw))
  }
}

export class JSONB extends JSONTYPE {}

/** An attribute that is not stored. `fields` are loaded whenever it is asked for. */
export class VIRTUAL extends ABSTRACT {
  returnType: unknown

  constructor(
    returnType?: DataType,
    public fields?: ReadonlyArray<string>,
  ) {
    super()
    this.returnType = instanceOfType(returnType)
  }
}

const throughCore = (type: ABSTRACT, value: unknown, target: Target | undefined): unknown =>
  target === undefined ? value : target.dialect.wire(type.sqlType(target.dialect.name)).encode(value)

export class HSTORE extends PostgresType {
  /** @internal */
  override sqlType(): SqlType {
    return { kind: 'hstore' }
  }

  override validate(value: unknown): boolean {
    return isPlainObject(value) || isInvalid(value, 'hstore')
  }

  override _stringify(value: unknown, target?: Target): unknown {
    if (!isPlainObject(value)) return typeof value === 'string' ? value : badValue('must be an object')
    const entries = Object.entries(value).map(([key, each]) => [key, each === null ? null : String(each)])
    return throughCore(this, Object.fromEntries(entries), target)
  }
}

const elementText = (value: unknown): string =>
  value instanceof Uint8Array ? `\\x${Buffer.from(value).toString('hex')}` : String(value)

const quoted = (value: unknown): string => `"${elementText(value).replace(/["\\]/g, '\\$&')}"`

export class ARRAY extends PostgresType {
  declare options: { type: DataType | undefined }
  type: ABSTRACT

  constructor(type?: DataType | { type: DataType }) {
    super()
    this.options = settingsOf(type, { type: type as DataType | undefined })
    this.type = instanceOfType(this.options.type) as ABSTRACT
  }

  static is(value: unknown, element: abstract new (...args: never) => unknown): boolean {
    return value instanceof ARRAY && value.type instanceof element
  }

  override get member(): ABSTRACT | undefined {
    return this.type instanceof ABSTRACT ? this.type : undefined
  }

  /** The type inside every dimension. */
  get element(): ABSTRACT {
    return this.type instanceof ARRAY ? this.type.element : this.type
  }

  override toSql(dialect = this.dialectName): string {
    return `${this.type instanceof ABSTRACT ? this.type.toSql(dialect) : String(this.type)}[]`
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    const { type } = this
    return {
      kind: 'array',
      of: type instanceof ABSTRACT ? type.sqlType(dialect) : { kind: 'native', name: String(type) },
    }
  }

  override validate(value: unknown): boolean {
    return Array.isArray(value) || isInvalid(value, 'array')
  }

  override _stringify(value: unknown, target?: Target): unknown {
    if (!Array.isArray(value)) return typeof value === 'string' ? value : badValue('must be an array')
    const { element } = this
    const holdsArrays = element instanceof JSONTYPE || element instanceof RANGE
    const member = (each: unknown): string => {
      if (each === null || each === undefined) return 'NULL'
      if (Array.isArray(each) && (this.type instanceof ARRAY || !holdsArrays)) {
        return String((this.type instanceof ARRAY ? this.type : this).stringify(each, target))
      }
      return quoted(element instanceof ABSTRACT && target !== undefined ? element.bindParam(each, target) : each)
    }
    return `{${value.map(member).join()}}`
  }

  /** @internal */
  override decoder(target: Target): Convert {
    const { element } = this
    const decode = element instanceof ABSTRACT ? converters(element, target).decode : String
    return (raw) => parseArray(String(raw), decode)
  }
}

const RANGE_NAMES: Readonly<Record<string, { readonly range: string; readonly bound: string }>> = {
  INTEGER: { range: 'int4range', bound: 'int4' },
  BIGINT: { range: 'int8range', bound: 'int8' },
  DECIMAL: { range: 'numrange', bound: 'numeric' },
  DATE: { range: 'tstzrange', bound: 'timestamptz' },
  DATEONLY: { range: 'daterange', bound: 'date' },
}

interface RangeBound {
  readonly value?: unknown
  readonly inclusive?: boolean
}

const RANGE_TEXT = /^([[(])"?([^",]*)"?,"?([^",]*)"?([\])])$/

export class RANGE extends PostgresType {
  declare options: { subtype: ABSTRACT }
  _subtype: string

  constructor(subtype?: DataType | { subtype: DataType }) {
    super()
    const given = settingsOf(subtype, { subtype: subtype as DataType | undefined }).subtype
    this.options = { subtype: instanceOfType(given ?? INTEGER) as ABSTRACT }
    this._subtype = this.options.subtype.key
  }

  override get member(): ABSTRACT {
    return this.options.subtype
  }

  override toSql(): string {
    return RANGE_NAMES[this._subtype]?.range ?? this.key
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    const of = this.options.subtype.sqlType(dialect)
    return { kind: 'range', of: this._subtype === 'DECIMAL' ? { kind: 'decimal', precision: 38, scale: 0 } : of }
  }

  override validate(value: unknown): boolean {
    if (!Array.isArray(value)) return isInvalid(value, 'range')
    if (value.length === 2 || value.length === 0) return true
    throw new ValidationError('A range must be an array with two elements')
  }

  private boundText(value: unknown, target: Target | undefined): string {
    if (value === null || value === undefined) return ''
    if (value === Infinity || value === -Infinity) return String(value).toLowerCase()
    const text = String(this.options.subtype.stringify(value, target))
    return /^[\w.-]+$/.test(text) ? text : quoted(text)
  }

  private rangeText(value: unknown, target: Target | undefined): string {
    if (typeof value === 'string' && /^([[(]|empty$)/.test(value)) return value
    // One value stands for the range that holds only it, which is what `contains` asks about.
    if (!Array.isArray(value)) return this.rangeText([value, { value, inclusive: true }], target)
    if (value.length === 0) return 'empty'
    if (value.length !== 2) badValue('must be an array of two bounds, or an empty one')
    const { inclusive = [true, false] } = value as { inclusive?: boolean | ReadonlyArray<boolean> }
    const [lower, upper] = value.map((each: unknown, index) => {
      const bound = (isPlainObject(each) && 'value' in each ? each : { value: each }) as RangeBound
      const closed = bound.inclusive ?? (typeof inclusive === 'boolean' ? inclusive : inclusive[index])
      return { text: this.boundText(bound.value, target), closed }
    })
    return `${lower?.closed ? '[' : '('}${lower?.text},${upper?.text}${upper?.closed ? ']' : ')'}`
  }

  override _bindParam(value: unknown, target: Target): unknown {
    return target.bindParam(this.rangeText(value, target))
  }

  /** As in Sequelize, a range's `stringify` is a literal for SQL, and that of one bound says its type. */
  override _stringify(value: unknown, target?: Target): unknown {
    if (Array.isArray(value)) return stringLiteral(this.rangeText(value, target))
    return `${stringLiteral(String(this.options.subtype.stringify(value, target)))}::${RANGE_NAMES[this._subtype]?.bound}`
  }

  /** @internal */
  override decoder(target: Target): Convert {
    const { decode } = converters(this.options.subtype, target)
    const bound = (text = '', inclusive: boolean): RangeBound => ({
      value: text === '' ? null : decode(text),
      inclusive,
    })
    return (raw) => {
      if (raw === 'empty') return []
      const [, opening, lower, upper, closing] = RANGE_TEXT.exec(String(raw)) ?? badValue('is not a range')
      const inclusive = [opening === '[', closing === ']'] as const
      // Version 4 kept both flags on the array.
      return Object.defineProperty([bound(lower, inclusive[0]), bound(upper, inclusive[1])], 'inclusive', {
        value: inclusive,
        writable: true,
      })
    }
  }
}

interface GeometrySettings {
  type?: string | undefined
  srid?: number | undefined
}

export class GEOMETRY extends ABSTRACT {
  declare options: GeometrySettings
  type: string | undefined
  srid: number | undefined

  constructor(type?: string | GeometrySettings, srid?: number) {
    super()
    this.options = settingsOf<GeometrySettings>(type, { type: type as string, srid })
    this.type = this.options.type
    this.srid = this.options.srid
  }

  override toSql(dialect = this.dialectName): string {
    if (dialect === 'mysql') return this.type ?? 'GEOMETRY'
    if (dialect !== 'postgres' || this.type === undefined) return this.key
    return `${this.key}(${this.type}${this.srid ? `,${this.srid}` : ''})`
  }

  override existsOn(dialect: DialectName): boolean {
    return dialect === 'postgres' || dialect === 'mysql'
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    const srid = dialect === 'postgres' ? this.srid : undefined
    return { kind: 'geometry', shape: this.type, srid, geography: this.key === 'GEOGRAPHY' }
  }

  override _stringify(value: unknown, target?: Target): unknown {
    return throughCore(this, value, target)
  }

  /** @internal Sequelize gives the `crs` even where it is the column's own. */
  override decoder({ dialect }: Target): Convert {
    return dialect.wire({ kind: 'geometry' }).decode
  }
}

export class GEOGRAPHY extends GEOMETRY {}
