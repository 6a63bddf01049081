import { type ConstraintDetail, constraintError, type ConstraintTag, type DbError } from '../../model/errors.js'
import { serverError, type ServerTag } from '../../model/errors.js'
import { connectionError, messageOf, missingObjectError, withoutValues } from '../shared/errors.js'
import { SQL_SERVER } from './names.js'

interface TediousError {
  readonly code?: string
  readonly number?: number
  /** The severity. From 20 on, the server ends the connection. */
  readonly class?: number
}

const FATAL = 20

const OTHERS: Readonly<Record<number, ServerTag>> = {
  1205: 'Deadlock',
  1222: 'LockTimeout',
  3960: 'SerializationFailure',
  3961: 'SerializationFailure',
  41302: 'SerializationFailure',
  41305: 'SerializationFailure',
  41325: 'SerializationFailure',
  3930: 'TransactionAborted',
}

const NO_SUCH_TABLE_OR_COLUMN = [208, 207]

const BY_CODE: Readonly<Record<string, ServerTag>> = { ECANCEL: 'Cancelled', ETIMEOUT: 'Timeout' }

/** A broken foreign key and a broken check have the same number. */
const brokenBy = (number: number, message: string): ConstraintTag | undefined => {
  if (number === 547) return /\bCHECK constraint "/.test(message) ? 'CheckViolation' : 'ForeignKeyViolation'
  return number === 515 ? 'NotNullViolation' : number === 2627 || number === 2601 ? 'UniqueViolation' : undefined
}

/** The table and column in the message of a foreign key are those at its other end, so they are left out. */
const detailOf = (tag: ConstraintTag, message: string): ConstraintDetail => {
  const isOwn = tag !== 'ForeignKeyViolation'
  const column = isOwn && tag !== 'UniqueViolation' ? /column '(.+?)'[,.]/.exec(message)?.[1] : undefined
  return {
    constraint: /(?:constraint|unique index) (["'])(.+?)\1/.exec(message)?.[2],
    table: isOwn ? /(?:object|table) (["'])(.+?)\1/.exec(message)?.[2]?.split('.').at(-1) : undefined,
    columns: column === undefined ? undefined : [column],
  }
}

/** Several errors of one request come as one, and the first is the cause of the rest. */
export const classify = (cause: unknown, parameters: ReadonlyArray<unknown>): DbError => {
  const all = (cause instanceof AggregateError ? cause.errors : [cause]) as ReadonlyArray<TediousError>
  const { code = '', number = 0 } = all[0] ?? {}
  const message = messageOf(all[0])
  const isOfRequest =
    (cause as Error).constructor.name !== 'ConnectionError' &&
    ['EREQUEST', 'EPARAM', 'UNKNOWN', ...Object.keys(BY_CODE)].includes(code)
  if (!isOfRequest || all.some((error) => (error.class ?? 0) >= FATAL)) return connectionError(SQL_SERVER.title, cause)
  const broken = brokenBy(number, message)
  if (broken !== undefined) return constraintError(broken, detailOf(broken, message), cause)
  if (NO_SUCH_TABLE_OR_COLUMN.includes(number)) return missingObjectError(message, cause)
  return serverError(BY_CODE[code] ?? OTHERS[number] ?? 'DatabaseError', withoutValues(message, parameters), cause)
}
