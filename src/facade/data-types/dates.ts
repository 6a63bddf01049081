import type { DialectName } from '../../compile/dialect.js'
import type { Convert } from '../../compile/wire.js'
import { decodeInstant, unchanged } from '../../dialects/shared/wires.js'
import { badValue } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { ABSTRACT, isInvalid, settingsOf, type Target } from './abstract.js'
import { fromWallText, localDay, wallText, zonedText } from './time-zone.js'

const DAY = /^\d{4}-\d\d-\d\d$/

const infinityOf = (value: unknown): number | undefined => {
  if (value === Infinity || value === -Infinity) return value
  if (typeof value !== 'string' || value.length > 9) return undefined
  return /^-?infinity$/i.test(value) ? (value.startsWith('-') ? -Infinity : Infinity) : undefined
}

/** Also takes what converts itself to a number of milliseconds, as Moment's and Day.js's values do. */
const dateOf = (value: unknown): Date => (value instanceof Date ? value : new Date(value as string | number))

const realDate = (value: unknown): Date => {
  const date = dateOf(value)
  return Number.isNaN(date.getTime()) ? badValue('is not a valid date') : date
}

const isDate = (value: unknown): boolean => infinityOf(value) !== undefined || !Number.isNaN(dateOf(value).getTime())

/** An instant as Sequelize writes it, so that either program can read and compare the other's rows. */
export const instantText = (date: Date, dialect: DialectName, timezone: string): string =>
  dialect === 'mysql' ? wallText(date, timezone) : zonedText(date, timezone)

export const instantDecoder = (dialect: DialectName, timezone: string): Convert => {
  if (dialect === 'postgres') return (raw) => infinityOf(raw) ?? decodeInstant(raw)
  if (dialect === 'mysql')
    return (raw) => (String(raw).startsWith('0000-00') ? new Date(NaN) : fromWallText(raw, timezone))
  return (raw) => {
    if (typeof raw !== 'string') return dateOf(raw)
    // SQLite holds any text, and its own CURRENT_TIMESTAMP is in UTC without saying so.
    return new Date(/^[\d-]{10}[ T][\d:.]+$/.test(raw) ? `${raw}Z` : raw)
  }
}

export class DATE extends ABSTRACT {
  declare options: { length?: number | undefined }
  _length: number | ''

  constructor(length?: number | { length?: number }) {
    super()
    this.options = settingsOf(length, { length: length as number | undefined })
    this._length = this.options.length || ''
  }

  override toSql(dialect = this.dialectName): string {
    if (dialect === 'postgres') return 'TIMESTAMP WITH TIME ZONE'
    if (dialect === 'mssql') return 'DATETIMEOFFSET'
    return dialect === 'mysql' && this._length ? `DATETIME(${this._length})` : 'DATETIME'
  }

  /** @internal */
  override sqlType(dialect: DialectName): SqlType {
    return { kind: 'timestamp', precision: dialect === 'mysql' ? this._length || 0 : 6, zoned: true }
  }

  override validate(value: unknown): boolean {
    return isDate(value) || isInvalid(value, 'date')
  }

  override _sanitize(value: unknown, options?: { readonly raw?: boolean | undefined }): unknown {
    return options?.raw || value === '' ? value : (infinityOf(value) ?? dateOf(value))
  }

  override isChanged(value: unknown, previous: unknown): boolean | undefined {
    const areDates = value instanceof Date && previous instanceof Date
    return areDates ? value.getTime() !== previous.getTime() : super.isChanged(value, previous)
  }

  override _stringify(value: unknown, target?: Target): unknown {
    const infinity = infinityOf(value)
    if (infinity !== undefined) return String(infinity)
    const dialect = target?.dialect?.name ?? 'postgres'
    const date = realDate(typeof value === 'string' && DAY.test(value) ? `${value}T00:00:00` : value)
    const text = instantText(date, dialect, target?.timezone ?? '+00:00')
    // MySQL would round the fraction that its column cannot hold, and MariaDB would cut it.
    return dialect === 'mysql' && !this._length ? text.slice(0, -4) : text
  }

  /** @internal */
  override decoder({ dialect, timezone }: Target): Convert {
    return instantDecoder(dialect.name, timezone)
  }
}

const dayOf = (value: unknown): string => {
  if (typeof value === 'string' && DAY.test(value)) return value
  const date = dateOf(value)
  return Number.isNaN(date.getTime()) ? 'Invalid date' : localDay(date)
}

export class DATEONLY extends ABSTRACT {
  override toSql(): string {
    return 'DATE'
  }

  /** @internal */
  override sqlType(): SqlType {
    return { kind: 'date' }
  }

  override validate(value: unknown): boolean {
    return isDate(value) || isInvalid(value, 'date')
  }

  override _sanitize(value: unknown, options?: { readonly raw?: boolean | undefined }): unknown {
    return options?.raw || value === '' ? value : (infinityOf(value) ?? dayOf(value))
  }

  override _stringify(value: unknown): unknown {
    return isDate(value) ? String(infinityOf(value) ?? dayOf(value)) : badValue('is not a valid date')
  }

  /** @internal */
  override decoder({ dialect }: Target): Convert | undefined {
    return dialect.name === 'mssql' ? undefined : (raw) => infinityOf(raw) ?? raw
  }
}

export class TIME extends ABSTRACT {
  /** @internal */
  override sqlType(): SqlType {
    return { kind: 'time' }
  }

  override _stringify(value: unknown, target?: Target): unknown {
    return value instanceof Date ? wallText(value, target?.timezone ?? '+00:00').slice(11) : String(value)
  }

  /** @internal */
  override decoder({ dialect }: Target): Convert | undefined {
    return dialect.name === 'mssql' ? undefined : unchanged
  }
}
