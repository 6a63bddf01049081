/** Which rows a foreign key ties together. A key with a NULL in it points at nothing. */
import { compare, fieldRef, junction, operandOf } from '../../algebra/expr.js'
import type { ForeignKey } from '../../model/model.js'
import { predicateOf } from './condition.js'
import { fieldIn } from './reference.js'
import { equalityOf } from './values.js'
import type { Frame, Predicate, Scope } from './world.js'

export const keyTest = (key: ForeignKey, holder: Scope, parent: Scope): ((from: Frame, to: Frame) => boolean) => {
  const parts = key.fields.map((field, index) => {
    const [own, other] = [fieldIn(holder, field.name), fieldIn(parent, (key.references[index] ?? field).name)]
    return { own, other, equals: equalityOf(own.type, other.type) }
  })
  return (from, to) =>
    parts.every(({ own, other, equals }) => {
      const [a, b] = [own.at(from), other.at(to)]
      return a !== null && b !== null && equals(a, b)
    })
}

export const matchTest = ({ match }: ForeignKey, holder: Scope): Predicate => {
  const tests = Object.entries(match).map(([name, value]) => compare('=', fieldRef(name), operandOf(value)))
  return predicateOf(junction('And', tests), holder)
}
