/** From the core's tagged errors to Sequelize's classes. */
import type { ConstraintError, DbError } from '../../model/errors.js'
import { Failure } from '../../model/failure.js'
import * as E from '../errors.js'
import type { ModelClass } from '../model/internal.js'

/** What a statement was about, which makes a constraint's error more exact. */
export interface ErrorContext {
  readonly model?: ModelClass | undefined
  readonly values?: Readonly<Record<string, unknown>> | undefined
  readonly instance?: unknown
  /** The text of a raw query. */
  readonly sql?: string | undefined
}

type Cause = E.DriverError & {
  detail?: string
  constraint?: string
  table?: string
  severity?: string
  fatal?: boolean
}

const CONNECTION_ERRORS: ReadonlyArray<readonly [RegExp, typeof E.ConnectionError]> = [
  [/^ECONNREFUSED$/, E.ConnectionRefusedError],
  [/^(ER_(DB)?ACCESS_DENIED|ELOGIN)/, E.AccessDeniedError],
  [/^ENOTFOUND$/, E.HostNotFoundError],
  [/^E(HOST|NET)UNREACH$/, E.HostNotReachableError],
  [/^EINVAL$/, E.InvalidConnectionError],
  [/^ETIME(D)?OUT$/, E.ConnectionTimedOutError],
]

const unquoted = (name: string): string => name.replace(/^["`]|["`]$/g, '')

/** PostgreSQL's `Key (a, b)=(1, 2)`. */
const keyIn = (detail = ''): Record<string, unknown> | undefined => {
  const [, names, values = ''] = /\((.+?)\)=\((.*?)\)(?: already| conflicts| is |[^)]*$)/s.exec(detail) ?? []
  const columns = names?.split(', ').map(unquoted)
  const parts = columns?.length === 1 ? [values] : values.split(/, (?![^[(]*[\])])/)
  return columns && Object.fromEntries(columns.map((name, index) => [name, parts[index]]))
}

const valueIn = ({ model, values, instance }: ErrorContext, column: string): unknown => {
  const known = values ?? (instance as { dataValues?: Record<string, unknown> } | undefined)?.dataValues
  return known?.[model?.fieldRawAttributesMap[column]?.fieldName ?? column]
}

const duplicateEntry = (cause: Cause, context: ErrorContext): Record<string, unknown> | undefined => {
  const [, entry, qualified] = /^Duplicate entry '(.*)' for key '(.*)'$/s.exec(cause.message) ?? []
  if (entry === undefined || qualified === undefined) return undefined
  const key = qualified.slice(qualified.lastIndexOf('.') + 1)
  const columns: ReadonlyArray<string> = context.model?.uniqueKeys[key]?.fields ?? [key]
  const parts = entry.split('-')
  const partOf = (column: string, index: number): unknown =>
    columns.length === 1 ? entry : parts.length === columns.length ? parts[index] : valueIn(context, column)
  return Object.fromEntries(columns.map((column, index) => [column, partOf(column, index)]))
}

const uniqueError = (error: ConstraintError, parent: Cause, context: ErrorContext): Error => {
  const reported = keyIn(parent.detail) ?? duplicateEntry(parent, context)
  const columns = reported === undefined ? (error.columns ?? []) : Object.keys(reported)
  const declared = Object.values(context.model?.uniqueKeys ?? {}).find(
    (key) => key.msg && key.fields.length === columns.length && columns.every((column) => key.fields.includes(column)),
  )
  const errors = columns.map((column) => {
    const value = reported === undefined ? valueIn(context, column) : reported[column]
    const message = declared?.msg ?? `${column} must be unique`
    return new E.ValidationErrorItem(message, 'unique violation', column, value, context.instance, 'not_unique')
  })
  return new E.UniqueConstraintError({
    message: declared?.msg ?? 'Validation error',
    errors,
    parent,
    fields: reported ?? columns,
  })
}

const foreignKeyError = (error: ConstraintError, parent: Cause, context: ErrorContext): Error => {
  const referenced = /REFERENCES `(.+?)`/.exec(parent.message)?.[1]
  if (referenced === undefined) {
    const table = /on table "(.+?)"/.exec(parent.message)?.[1]
    return new E.ForeignKeyConstraintError({
      parent,
      table,
      index: error.constraint,
      fields: table === undefined ? undefined : null,
    })
  }
  return new E.ForeignKeyConstraintError({
    parent,
    table: referenced,
    index: error.constraint,
    fields: error.columns,
    value: valueIn(context, error.columns?.[0] ?? ''),
    reltype: parent.message.includes('parent row') ? 'parent' : 'child',
  })
}

const databaseError = (parent: Cause): Error => {
  const { code, constraint, table, detail } = parent
  const [, unknown, owner] = /^constraint "(.+)" of relation "(.+)" does not exist/.exec(parent.message) ?? []
  if (unknown !== undefined) return new E.UnknownConstraintError({ constraint: unknown, table: owner, parent })
  if (code !== '23P01') return new E.DatabaseError(parent)
  return new E.ExclusionConstraintError({
    message: 'Exclusion constraint error',
    constraint,
    table,
    fields: keyIn(detail),
    parent,
  })
}

const translateError = (error: DbError, context: ErrorContext = {}): Error => {
  const cause =
    error.cause instanceof AggregateError && error.cause.message === ''
      ? (error.cause.errors[0] as unknown)
      : error.cause
  const parent: Cause = cause instanceof Error ? cause : new Error(error.message)
  switch (error._tag) {
    case 'UniqueViolation':
      return uniqueError(error, parent, context)
    case 'ForeignKeyViolation':
      return foreignKeyError(error, parent, context)
    case 'PoolExhausted':
      return new E.ConnectionAcquireTimeoutError(new Error(`Operation timeout: ${error.message}`))
    case 'ConnectionError': {
      if (parent.code === 'MODULE_NOT_FOUND') return new E.ConnectionError(new Error(error.message, { cause }))
      if (parent.sql !== undefined) return new E.DatabaseError(parent)
      return new (CONNECTION_ERRORS.find(([code]) => code.test(parent.code ?? ''))?.[1] ?? E.ConnectionError)(parent)
    }
    case 'LockTimeout':
      return parent.code?.startsWith('SQLITE_BUSY') ? new E.TimeoutError(parent) : new E.DatabaseError(parent)
    case 'InvalidQuery':
    case 'InvalidCursor':
    case 'LimitExceeded':
    case 'Unsupported':
      // A value that its column cannot hold is what Sequelize leaves to the database to refuse.
      return error.message.startsWith('A value for ') ? new E.DatabaseError(parent) : new E.QueryError(error.message)
    default:
      return databaseError(parent)
  }
}

/** What a caller is to see for something thrown. Only the core's failures change. */
export const translated = (thrown: unknown, context?: ErrorContext): unknown =>
  thrown instanceof Failure ? translateError(thrown.error, context) : thrown
