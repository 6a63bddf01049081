/** Lowers what is stored in a field. */
import { type Expr, fieldRef, isBound } from '../../algebra/expr.js'
import { invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import { isNumeric } from '../../model/sql-type.js'
import { checkComparable } from '../read/condition.js'
import { lower } from '../read/expression.js'
import { castTo, describe, scaleOf } from '../read/numeric.js'
import type { Lowered, Scope } from '../read/scope.js'
import { bindWith, readerOf } from '../read/values.js'
import type { Sql } from '../sql.js'
import { storedEncoder } from '../wire.js'

/** Some databases would round a number with too many places, and others keep it as it is. */
const fitted = (value: Lowered, field: Lowered, scope: Scope): Sql => {
  const [from, to] = [value.type.sql, field.type.sql]
  if (!isNumeric(from) || !isNumeric(to) || to.kind === 'float') return value.sql
  const isFiner = from.kind === 'float' || scaleOf(value) > scaleOf(field)
  // A type with a conversion of its own follows its owner's rules.
  if (isFiner && field.type.conversion === undefined) {
    invalid(`${describe(field)} would have to round ${describe(value)}; cast it to the field's type first`)
  }
  const isSpeltOtherwise = to.kind === 'decimal' && (from.kind !== 'decimal' || from.scale < to.scale)
  return isSpeltOtherwise && !isFiner ? castTo(value, field.type, scope).sql : value.sql
}

export const lowerStored = (name: string, expr: Expr, model: ModelDefinition, scope: Scope): Sql => {
  const { dialect } = scope.context
  const { type } = model.field(name)
  if (isBound(expr)) return bindWith(readerOf(expr), storedEncoder(type, dialect, model.name, name), type, dialect)
  const field = lower(fieldRef(name), scope)
  const value = lower(expr, scope, field)
  checkComparable(field, value)
  return fitted(value, field, scope)
}
