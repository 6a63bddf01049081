import { constraintError, type ConstraintTag, type DbError, serverError, type ServerTag } from '../../model/errors.js'
import { connectionError, messageOf, missingObjectError, withoutValues } from '../shared/errors.js'

interface PgError {
  readonly code?: string
  readonly severity?: string
  readonly routine?: string
  readonly position?: string
  readonly table?: string
  readonly column?: string
  readonly constraint?: string
  readonly detail?: string
}

const CONSTRAINTS: Readonly<Record<string, ConstraintTag>> = {
  23505: 'UniqueViolation',
  23503: 'ForeignKeyViolation',
  23001: 'ForeignKeyViolation',
  23502: 'NotNullViolation',
  23514: 'CheckViolation',
}

const OTHERS: Readonly<Record<string, ServerTag>> = {
  '40P01': 'Deadlock',
  40001: 'SerializationFailure',
  '55P03': 'LockTimeout',
  57014: 'Cancelled',
  '25P02': 'TransactionAborted',
  26000: 'StaleStatement',
  '42P05': 'StaleStatement',
}

const NO_SUCH_TABLE_OR_COLUMN = ['42P01', '42703']

const columnsOf = ({ column, detail }: PgError): ReadonlyArray<string> | undefined =>
  column === undefined
    ? /^[^(]*\((.+?)\)=\(/
        .exec(detail ?? '')?.[1]
        ?.split(', ')
        .map((name) => name.replace(/^"|"$/g, ''))
    : [column]

export const classify = (cause: unknown, parameters: ReadonlyArray<unknown>): DbError => {
  const error = cause as PgError
  const { code = '', severity, table, constraint } = error
  if (severity === undefined || severity === 'FATAL' || /^(08(?!P01)|57P)/.test(code))
    return connectionError('PostgreSQL', cause)
  const broken = CONSTRAINTS[code]
  if (broken !== undefined) return constraintError(broken, { table, constraint, columns: columnsOf(error) }, cause)
  // With a position, the name is from the statement's text and not from a parameter.
  if (NO_SUCH_TABLE_OR_COLUMN.includes(code) && error.position !== undefined)
    return missingObjectError(messageOf(cause), cause)
  const tag = error.routine === 'RevalidateCachedQuery' ? 'StaleStatement' : (OTHERS[code] ?? 'DatabaseError')
  if (tag === 'Cancelled' && messageOf(cause).includes('statement timeout'))
    return serverError('Timeout', messageOf(cause), cause)
  return serverError(tag, withoutValues(messageOf(cause), parameters), cause)
}

/** A statement keeps the parameter types that it was prepared with, and fails so when a column's type has changed. */
export const mayBeStale = (cause: unknown): boolean =>
  ['42883', '42804', '42846', 'XX000', '22P02', '22003'].includes((cause as PgError).code ?? '')
