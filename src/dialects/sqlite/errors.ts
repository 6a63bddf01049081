import { constraintError, type ConstraintTag, type DbError, serverError } from '../../model/errors.js'
import { Failure } from '../../model/failure.js'
import { connectionError, messageOf, missingObjectError, withoutValues } from '../shared/errors.js'

const CONSTRAINTS: Readonly<Record<string, ConstraintTag>> = {
  UNIQUE: 'UniqueViolation',
  'FOREIGN KEY': 'ForeignKeyViolation',
  'NOT NULL': 'NotNullViolation',
  CHECK: 'CheckViolation',
}

export const classify = (cause: unknown, parameters: ReadonlyArray<unknown>): DbError => {
  const code = String((cause as { code?: unknown }).code)
  const message = messageOf(cause)
  const [, kind = '', subject] = /(UNIQUE|FOREIGN KEY|NOT NULL|CHECK) constraint failed(?:: (.*))?/s.exec(message) ?? []
  const broken = CONSTRAINTS[kind]
  if (broken !== undefined && code.startsWith('SQLITE_CONSTRAINT')) {
    if (subject === undefined || broken === 'CheckViolation' || subject.startsWith('index ')) {
      return constraintError(broken, { constraint: subject?.replace(/^index '(.*)'$/, '$1') }, cause)
    }
    const places = subject.split(', ')
    const table = places[0]?.slice(0, places[0].lastIndexOf('.'))
    return constraintError(
      broken,
      { table, columns: places.map((place) => place.slice(place.lastIndexOf('.') + 1)) },
      cause,
    )
  }
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return serverError('LockTimeout', message, cause)
  if (code === 'SQLITE_INTERRUPT') return serverError('Cancelled', message, cause)
  if (/^SQLITE_(CANTOPEN|NOTADB|MISUSE)/.test(code)) return connectionError('SQLite', cause)
  if (/no such (table|column)|has no column named/.test(message)) return missingObjectError(message, cause)
  return serverError('DatabaseError', withoutValues(message, parameters), cause)
}

export const failureOf = (cause: unknown, parameters: ReadonlyArray<unknown>): Failure =>
  cause instanceof Failure ? cause : new Failure(classify(cause, parameters))
