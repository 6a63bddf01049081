import validator from 'validator'
import type { DialectName } from '../../compile/dialect.js'
import type { Convert } from '../../compile/wire.js'
import { unchanged } from '../../dialects/shared/wires.js'
import { badValue, kindOf } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { ValidationError } from '../errors.js'
import { ABSTRACT, isInvalid, PostgresType, settingsOf, type Target } from './abstract.js'
import { zonedText } from './time-zone.js'

/** Text is always sent as text: MySQL would otherwise find every word equal to 0 and to false. */
const asText = (value: unknown, target?: Target): unknown => {
  if (typeof value === 'string') return target?.dialect.name === 'postgres' ? value.replaceAll('\0', '\\0') : value
  if (value instanceof Uint8Array) return value
  if (value instanceof Date) return zonedText(value, target?.timezone ?? '+00:00')
  if (typeof value === 'boolean' && target?.dialect.name !== 'postgres') return value ? '1' : '0'
  const isOpaque = Array.isArray(value) || String(value) === '[object Object]'
  return isOpaque ? badValue(`must be text (got ${kindOf(value)})`) : String(value)
}

class Textual extends ABSTRACT {
  /** @internal */
  override sqlType(_dialect: DialectName): SqlType {
    return { kind: 'text' }
  }

  override validate(value: unknown): boolean {
    return typeof value === 'string' || isInvalid(value, 'string')
  }

  override _stringify(value: unknown, target?: Target): unknown {
    return asText(value, target)
  }

  /** @internal */
  override decoder(_target: Target): Convert | undefined {
    return unchanged
  }
}

interface StringSettings {
  length?: number | undefined
  binary?: boolean | undefined
}

export class STRING extends Textual {
  declare options: StringSettings
  _length: number
  _binary: boolean | undefined

  constructor(length?: number | StringSettings, binary?: boolean) {
    super()
    this.options = { ...settingsOf<StringSettings>(length, { length: length as number, binary }) }
    this._length = this.options.length || 255
    this._binary = this.options.binary
  }

  static get BINARY(): STRING {
    return new this().BINARY
  }

  get BINARY(): this {
    this._binary = this.options.binary = true
    return this
  }

  protected nameOn(dialect?: DialectName): string {
    return dialect === 'mssql' ? 'NVARCHAR' : 'VARCHAR'
  }

  override toSql(dialect = this.dialectName): string {
    const name = this.nameOn(dialect)
    if (!this._binary) return `${name}(${this._length})`
    if (dialect === 'postgres') return 'BYTEA'
    if (dialect === 'mssql') return `BINARY(${this._length})`
    return dialect === 'sqlite' ? `${name} BINARY(${this._length})` : `${name}(${this._length}) BINARY`
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    return this._binary && (dialect === 'postgres' || dialect === 'mssql') ? { kind: 'binary' } : { kind: 'text' }
  }

  override validate(value: unknown): boolean {
    return (this._binary && Buffer.isBuffer(value)) || typeof value === 'number' || super.validate(value)
  }

  override _stringify(value: unknown, target?: Target): unknown {
    const isBytes = target !== undefined && this.sqlType(target.dialect.name).kind === 'binary'
    return isBytes ? bytesOf(value) : asText(value, target)
  }

  /** @internal */
  override decoder({ dialect }: Target): Convert | undefined {
    return this.sqlType(dialect.name).kind === 'binary' ? undefined : unchanged
  }
}

export class CHAR extends STRING {
  protected override nameOn(): string {
    return 'CHAR'
  }
}

type Size = 'tiny' | 'medium' | 'long' | (string & {})

interface SizeSettings {
  length?: Size | undefined
}

const sized = (name: string, size: string): string =>
  ['tiny', 'medium', 'long'].includes(size.toLowerCase()) ? `${size.toUpperCase()}${name}` : name

export class TEXT extends Textual {
  declare options: SizeSettings
  _length: string

  constructor(length?: Size | SizeSettings) {
    super()
    this.options = settingsOf<SizeSettings>(length, { length: length as Size })
    this._length = String(this.options.length ?? '')
  }

  override toSql(dialect = this.dialectName): string {
    if (dialect === 'mssql') return this._length === 'tiny' ? 'NVARCHAR(256)' : 'NVARCHAR(MAX)'
    return dialect === 'postgres' || dialect === 'sqlite' ? 'TEXT' : sized('TEXT', this._length)
  }
}

export class CITEXT extends Textual {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'sqlite' ? 'TEXT COLLATE NOCASE' : 'CITEXT'
  }

  override existsOn(dialect: DialectName): boolean {
    return dialect === 'postgres' || dialect === 'sqlite'
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    return { kind: dialect === 'postgres' ? 'citext' : 'text' }
  }
}

const bytesOf = (value: unknown): Buffer => {
  if (Buffer.isBuffer(value)) return value
  return Array.isArray(value) || value instanceof Uint8Array ? Buffer.from(value) : Buffer.from(String(value))
}

export class BLOB extends ABSTRACT {
  declare options: SizeSettings
  _length: string

  constructor(length?: Size | SizeSettings) {
    super()
    this.options = settingsOf<SizeSettings>(length, { length: length as Size })
    this._length = String(this.options.length ?? '')
  }

  override toSql(dialect = this.dialectName): string {
    if (dialect === 'mssql') return this._length === 'tiny' ? 'VARBINARY(256)' : 'VARBINARY(MAX)'
    return dialect === 'postgres' ? 'BYTEA' : sized('BLOB', this._length)
  }

  /** @internal */
  override sqlType(): SqlType {
    return { kind: 'binary' }
  }

  override validate(value: unknown): boolean {
    return typeof value === 'string' || Buffer.isBuffer(value) || isInvalid(value, 'blob')
  }

  override _stringify(value: unknown): unknown {
    return bytesOf(value)
  }
}

export class UUID extends Textual {
  override toSql(dialect = this.dialectName): string {
    return dialect === 'mysql' ? 'CHAR(36) BINARY' : dialect === 'mssql' ? 'CHAR(36)' : 'UUID'
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    return { kind: dialect === 'postgres' ? 'uuid' : 'text' }
  }

  override validate(value: unknown): boolean {
    return (typeof value === 'string' && validator.isUUID(value, 'loose' as 'all')) || isInvalid(value, 'uuid')
  }
}

export class ENUM<Member extends string = string> extends Textual {
  declare options: { values: ReadonlyArray<Member> }
  values: ReadonlyArray<Member>

  constructor(...members: ReadonlyArray<Member | ReadonlyArray<Member> | { values: ReadonlyArray<Member> }>) {
    super()
    this.values = settingsOf(members[0], { values: members.flat() as ReadonlyArray<Member> }).values
    this.options = { values: this.values }
  }

  override toSql(dialect = this.dialectName): string {
    if (dialect !== 'mysql') return dialect === 'sqlite' ? 'TEXT' : dialect === 'mssql' ? 'VARCHAR(255)' : 'ENUM'
    return `ENUM(${this.values.map((value) => `'${String(value).replace(/['\\]/g, '$&$&')}'`).join(', ')})`
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    return dialect === 'postgres' ? { kind: 'enum', values: this.values } : { kind: 'text' }
  }

  override validate(value: unknown): boolean {
    if (this.values.includes(value as Member)) return true
    throw new ValidationError(`${JSON.stringify(value)} is not a valid choice in ${JSON.stringify(this.values)}`)
  }
}

const postgresText = (kind: 'inet' | 'cidr' | 'macaddr' | 'tsvector', is: (text: string) => boolean): typeof ABSTRACT =>
  class extends PostgresType {
    override sqlType(): SqlType {
      return { kind }
    }

    override validate(value: unknown): boolean {
      return (typeof value === 'string' && is(value)) || isInvalid(value, kind === 'tsvector' ? 'string' : this.key)
    }

    override decoder(): Convert {
      return unchanged
    }
  }

export class INET extends postgresText('inet', (text) => validator.isIP(text) || validator.isIPRange(text)) {}
export class CIDR extends postgresText('cidr', (text) => validator.isIPRange(text)) {}
export class MACADDR extends postgresText('macaddr', (text) => validator.isMACAddress(text)) {}
export class TSVECTOR extends postgresText('tsvector', () => true) {}
