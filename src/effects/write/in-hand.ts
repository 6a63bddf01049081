/** Optimistic locking: a row that was read earlier is written only if it is still that row. */
import { type Clauses, isPaged, narrowed } from '../../algebra/clauses.js'
import { modelWritten } from '../../compile/write/target.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { requestError } from '../../model/errors.js'
import { fail, invalid, kindOf } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import { hasValues, type Names, sameKey } from './store/keys.js'
import { primaryKeyOf } from './unique-key.js'

export const stale = ({ name }: ModelDefinition): never =>
  fail(requestError('StaleRow', `A row of ${name} has been changed or deleted since it was read`))

/** The fields that say a stored row is the one in hand. */
export const identityOf = (query: Clauses, operation: string): Names => {
  const model = modelWritten(query)
  if (isPaged(query)) invalid(`${model.name}: ${operation} finds rows by their keys, so it takes no limit or offset`)
  const { version } = model.table.roles
  return [...primaryKeyOf(model, operation), ...(version === undefined ? [] : [version.name])]
}

export const heldRow = (query: Clauses, row: unknown, operation: string): Clauses => {
  const identity = identityOf(query, operation)
  const { name } = modelWritten(query)
  if (!isPlainObject(row)) invalid(`${name}: ${operation} needs a row, but got ${kindOf(row)}`)
  if (!hasValues(row, identity)) invalid(`${name}: ${operation} needs the row's ${identity.join(' and ')}`)
  return narrowed(query, sameKey(identity, row))
}
