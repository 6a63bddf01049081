/** From the core's tagged errors to Sequelize's classes. */
import type { DbError } from '../../model/errors.js'
import { Failure } from '../../model/failure.js'
import * as E from '../errors.js'
import { type Cause, type ErrorContext, foreignKeyError, keyIn, uniqueError } from './constraint-errors.js'

export type { ErrorContext }

const CONNECTION_ERRORS: ReadonlyArray<readonly [RegExp, typeof E.ConnectionError]> = [
  [/^ECONNREFUSED$/, E.ConnectionRefusedError],
  [/^(ER_(DB)?ACCESS_DENIED|ELOGIN)/, E.AccessDeniedError],
  [/^ENOTFOUND$/, E.HostNotFoundError],
  [/^E(HOST|NET)UNREACH$/, E.HostNotReachableError],
  [/^EINVAL$/, E.InvalidConnectionError],
  [/^ETIME(D)?OUT$/, E.ConnectionTimedOutError],
]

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
