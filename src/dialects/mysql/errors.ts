import { type ConstraintDetail, constraintError, type ConstraintTag, type DbError } from '../../model/errors.js'
import { serverError, type ServerTag } from '../../model/errors.js'
import { connectionError, messageOf, missingObjectError, withoutValues } from '../shared/errors.js'

const CONSTRAINTS: Readonly<Record<number, ConstraintTag>> = {
  1062: 'UniqueViolation',
  1451: 'ForeignKeyViolation',
  1452: 'ForeignKeyViolation',
  1048: 'NotNullViolation',
  1364: 'NotNullViolation',
  3819: 'CheckViolation',
  4025: 'CheckViolation',
}

const OTHERS: Readonly<Record<number, ServerTag>> = {
  1213: 'Deadlock',
  1020: 'SerializationFailure',
  1205: 'LockTimeout',
  3572: 'LockTimeout',
  1317: 'Cancelled',
  1969: 'Timeout',
  3024: 'Timeout',
  1615: 'StaleStatement',
}

/** 1047 is from a Galera node that has left its cluster, and 1180 leaves the outcome of a COMMIT open. */
const CONNECTION_ENDED = [1047, 1053, 1152, 1153, 1180, 1927, 4031]

const NO_SUCH_TABLE_OR_COLUMN = [1146, 1054]

const detailOf = (message: string): ConstraintDetail => {
  const columns =
    /FOREIGN KEY \(`(.+?)`\)/.exec(message)?.[1]?.split('`, `') ?? /^(?:Column|Field) '(.+?)'/.exec(message)?.slice(1)
  const constraint = /for key '([^']+)'$/.exec(message)?.[1] ?? /constraint [`'](.+?)[`']/i.exec(message)?.[1]
  return { table: /fails \(`.+?`\.`(.+?)`/.exec(message)?.[1], constraint, columns }
}

export const classify = (cause: unknown, parameters: ReadonlyArray<unknown>): DbError => {
  const { errno = 0, fatal } = cause as { readonly errno?: number; readonly fatal?: boolean }
  if (fatal === true || CONNECTION_ENDED.includes(errno)) return connectionError('MySQL', cause)
  const broken = CONSTRAINTS[errno]
  if (broken !== undefined) return constraintError(broken, detailOf(messageOf(cause)), cause)
  if (NO_SUCH_TABLE_OR_COLUMN.includes(errno)) return missingObjectError(messageOf(cause), cause)
  return serverError(OTHERS[errno] ?? 'DatabaseError', withoutValues(messageOf(cause), parameters), cause)
}
