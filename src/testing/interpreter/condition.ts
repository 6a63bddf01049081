/** Conditions have two values. A comparison with NULL does not hold, and `Not` is plain negation. */
import type { Clauses } from '../../algebra/clauses.js'
import { type Bound, type Comparison, type Exists, type Expr, isBound } from '../../algebra/expr.js'
import { operandsOf } from '../../algebra/tree.js'
import { invalid } from '../../model/failure.js'
import { meaningOf } from './expression.js'
import { onlyColumn, subquery } from './subquery.js'
import { cannotEvaluate, comparatorOf, type Equality, equalityOf, held } from './values.js'
import type { Meaning, Predicate, Scope } from './world.js'

const SIGNS: Readonly<Record<Exclude<Comparison, '=' | '<>'>, (sign: number) => boolean>> = {
  '<': (sign) => sign < 0,
  '<=': (sign) => sign <= 0,
  '>': (sign) => sign > 0,
  '>=': (sign) => sign >= 0,
}

/** Some types have equality but no order. */
const comparisonOf = (operator: Comparison, left: Meaning['type'], right: Meaning['type']): Equality => {
  if (operator === '=' || operator === '<>') {
    const equals = equalityOf(left, right)
    return (a, b) => equals(a, b) === (operator === '=')
  }
  const compare = comparatorOf(left, right)
  return (a, b) => SIGNS[operator](compare(a, b))
}

export const boundValue = (bound: Bound): unknown => (bound._tag === 'Value' ? bound.value : cannotEvaluate('a plan'))

const present = (value: unknown, { world }: Scope): boolean => {
  if (value === null) world.events.add('null compared')
  return value !== null
}

const pairOf = (left: Expr, right: Expr, scope: Scope): readonly [Meaning, Meaning] => {
  const lead = meaningOf(isBound(left) ? right : left, scope)
  return isBound(left) ? [meaningOf(left, scope, lead.type), lead] : [lead, meaningOf(right, scope, lead.type)]
}

const patternOf = (pattern: string): RegExp => {
  const source = pattern.replace(/\\?./gsu, (part) => {
    if (part === '%' || part === '_') return part === '%' ? '.*' : '.'
    return `\\u{${[...part].at(-1)?.codePointAt(0)?.toString(16)}}`
  })
  return new RegExp(`^${source.replace(/(\.\*)+/g, '.*')}$`, 'su')
}

const like = (expr: Extract<Expr, { _tag: 'Like' }>, scope: Scope): Predicate => {
  const { type, at } = meaningOf(expr.operand, scope)
  if (type.sql.kind !== 'text' && type.sql.kind !== 'citext') invalid(`${scope.name}: ${type.sql.kind} is not text`)
  const ignoresCase = expr.ignoreCase || type.sql.kind === 'citext'
  const folded = (text: unknown): string => (ignoresCase ? String(text).toLowerCase() : String(text))
  const pattern = patternOf(folded(boundValue(expr.pattern)))
  return (frame) => {
    const text = at(frame)
    return scope.world.noteOutcome(type.sql.kind, 'like', present(text, scope) ? pattern.test(folded(text)) : null)
  }
}

const exists = ({ quantifier, relation, query }: Exists, scope: Scope): Predicate => {
  if (quantifier === 'some') {
    const { runs } = subquery(relation, { ...query, order: [] }, scope, 'any rows')
    return (frame) => runs(frame).length > 0
  }
  if (query.limit !== undefined || query.offset !== undefined || query.grouped || query.distinct) {
    invalid(`${scope.name}: "every" takes a filter, not paging or grouping`)
  }
  const related = subquery(relation, { ...query, where: undefined }, scope)
  const passes = filterOf(query.where, related.scope)
  return (frame) => related.runs(frame).flat().every(passes)
}

const membership = (operand: Expr, source: Bound | Clauses, scope: Scope): Predicate => {
  const { type, at } = meaningOf(operand, scope)
  const members = source._tag === 'Query' ? selected(source, scope) : listed(source, type, scope)
  const equals = equalityOf(type, members.type)
  return (frame) => {
    const value = at(frame)
    const others = members.at(frame) as ReadonlyArray<unknown>
    const isMember = (other: unknown): boolean => present(other, scope) && equals(value, other)
    return scope.world.noteOutcome(type.sql.kind, 'in', present(value, scope) ? others.some(isMember) : null)
  }
}

const selected = (query: Clauses, scope: Scope): Meaning => {
  const { runs, columns } = subquery(undefined, query, scope)
  const { type, at } = onlyColumn(columns, scope)
  return { type, at: (frame) => runs(frame).flat().map(at) }
}

const listed = (list: Bound, type: Meaning['type'], scope: Scope): Meaning => {
  const members = (boundValue(list) as ReadonlyArray<unknown>).map((member) => held(member, type, scope.name))
  return { type, at: () => members }
}

export const predicateOf = (expr: Expr, scope: Scope): Predicate => {
  switch (expr._tag) {
    case 'And':
    case 'Or': {
      const parts = operandsOf(expr).map((operand) => predicateOf(operand, scope))
      // Every part is evaluated, as a database may evaluate any of them and so overflow in it.
      const count = (frame: Parameters<Predicate>[0]): number => parts.filter((part) => part(frame)).length
      return expr._tag === 'And' ? (frame) => count(frame) === parts.length : (frame) => count(frame) > 0
    }
    case 'Not': {
      const holds = predicateOf(expr.operand, scope)
      return (frame) => !holds(frame)
    }
    case 'On':
      return predicateOf(expr.test, { ...scope, subject: { expr: expr.subject, scope } })
    case 'IsNull': {
      const { at } = meaningOf(expr.operand, scope)
      return (frame) => at(frame) === null
    }
    case 'Compare': {
      const [left, right] = pairOf(expr.left, expr.right, scope)
      const holds = comparisonOf(expr.operator, left.type, right.type)
      return (frame) => {
        const [a, b] = [left.at(frame), right.at(frame)]
        const outcome = present(a, scope) && present(b, scope) ? holds(a, b) : null
        return scope.world.noteOutcome(left.type.sql.kind, expr.operator, outcome)
      }
    }
    case 'In':
      return membership(expr.operand, expr.list, scope)
    case 'InQuery':
      return membership(expr.operand, expr.query, scope)
    case 'Like':
      return like(expr, scope)
    case 'Exists':
      return exists(expr, scope)
    default: {
      const { type, at } = meaningOf(expr, scope)
      if (type.sql.kind !== 'boolean') invalid(`${scope.name}: ${type.sql.kind} is not a condition`)
      return (frame) => at(frame) === true
    }
  }
}

export const filterOf = (where: Expr | undefined, scope: Scope): Predicate =>
  where === undefined ? () => true : predicateOf(where, scope)
