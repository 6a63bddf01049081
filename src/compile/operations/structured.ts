/** Operations on JSON, arrays, ranges and the other structured types. Each dialect spells those that it has. */
import { type Expr, invalidExpr, isBound } from '../../algebra/expr.js'
import { BOOLEAN, FLOAT, INTEGER, JSON_VALUE, TEXT } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import type { SqlKind } from '../../model/sql-type.js'
import { INET, TSVECTOR } from '../../model/structured-types.js'
import { checkComparable } from '../read/condition.js'
import { lowerOperand } from '../read/expression.js'
import type { Lowered, Scope } from '../read/scope.js'
import { bindWith, readerOf } from '../read/values.js'
import { operandEncoder } from '../wire.js'
import type { Operation, Operations } from './operation.js'

const MISSING = invalidExpr('an operation lacks an argument')

const subjectIn = (name: string, kinds: ReadonlyArray<SqlKind>, expr: Expr | undefined, scope: Scope): Lowered => {
  const subject = lowerOperand(expr ?? MISSING, scope)
  const { kind } = subject.type.sql
  if (kind === 'native' || kinds.includes(kind)) return subject
  return invalid(`${subject.place ?? scope.name} is ${kind}, but "${name}" applies to ${kinds.join(', ')}`)
}

/** Lowers the second argument. A value there takes the type given. */
const otherAs = (type: ColumnType, expr: Expr | undefined, subject: Lowered, scope: Scope): Lowered => {
  const expected = { ...subject, type }
  const other = lowerOperand(expr ?? MISSING, scope, expected)
  if (type !== INET || other.type.sql.kind !== 'cidr') checkComparable(expected, other)
  return other
}

/** A part of a document need not pass the codec of the whole, and a network can be asked about an address. */
const partType = ({ type }: Lowered): ColumnType => {
  if (type.sql.kind === 'json') return JSON_VALUE
  return type.sql.kind === 'cidr' || type.sql.kind === 'inet' ? INET : type
}

/** Text is allowed because other programs keep JSON in text columns. */
const DOCUMENTS: ReadonlyArray<SqlKind> = ['json', 'hstore', 'text']

const reading =
  (name: string, type: ColumnType, kinds = DOCUMENTS): Operation =>
  ([document], scope) => ({ args: [subjectIn(name, kinds, document, scope)], type, nullable: true })

const relating =
  (name: string, kinds: ReadonlyArray<SqlKind>): Operation =>
  ([first, second], scope) => {
    const subject = subjectIn(name, kinds, first, scope)
    return { args: [subject, otherAs(partType(subject), second, subject, scope)], type: BOOLEAN, isCondition: true }
  }

/** A value is sent as an array of one, because an index serves containment but not ANY. */
const has: Operation = ([first, second = MISSING], scope) => {
  const subject = subjectIn('has', ['array', 'range', 'json'], first, scope)
  const { dialect } = scope.context
  const type = partType(subject)
  if (type.sql.kind !== 'range' && isBound(second)) {
    const read = readerOf(second)
    const encode = operandEncoder(type, dialect, subject.place ?? scope.name)
    const list = { sql: bindWith((values) => [read(values)], encode, type, dialect), type, nullable: false }
    return { args: [subject, list], type: BOOLEAN, isCondition: true }
  }
  const element = type.element ?? invalid(`${subject.place ?? scope.name}: in JSON, "has" looks for a plain value`)
  return { args: [subject, otherAs(element, second, subject, scope)], type: BOOLEAN, isCondition: true, nullable: true }
}

const bound =
  (name: string): Operation =>
  ([first], scope) => {
    const range = subjectIn(name, ['range'], first, scope)
    return { args: [range], type: range.type.element ?? range.type, nullable: true }
  }

const searching = (name: string, [first, search]: ReadonlyArray<Expr>, scope: Scope): ReadonlyArray<Lowered> => {
  const subject = subjectIn(name, ['text', 'citext', 'tsvector'], first, scope)
  return [subject, otherAs(TEXT, search, subject, scope)]
}

const CONTAINERS: ReadonlyArray<SqlKind> = ['json', 'hstore', 'array', 'range', 'inet', 'cidr']

export const structuredOperations: Operations = {
  at: reading('at', JSON_VALUE),
  textAt: reading('textAt', TEXT),
  stringAt: reading('stringAt', TEXT),
  numberAt: reading('numberAt', FLOAT, ['json', 'text']),
  booleanAt: reading('booleanAt', BOOLEAN, ['json', 'text']),
  hasPath: (...given) => ({ ...reading('hasPath', BOOLEAN)(...given), isCondition: true }),
  includes: relating('includes', CONTAINERS),
  includedIn: relating('includedIn', CONTAINERS),
  has,
  overlaps: relating('overlaps', ['array', 'range', 'inet', 'cidr', 'geometry']),
  leftOf: relating('leftOf', ['range']),
  rightOf: relating('rightOf', ['range']),
  endsBy: relating('endsBy', ['range']),
  startsFrom: relating('startsFrom', ['range']),
  adjacentTo: relating('adjacentTo', ['range']),
  size: ([array], scope) => ({ args: [subjectIn('size', ['array'], array, scope)], type: INTEGER }),
  lowerBound: bound('lowerBound'),
  upperBound: bound('upperBound'),
  distance: (...given) => ({ args: relating('distance', ['geometry'])(...given).args, type: FLOAT, nullable: true }),
  matches: (exprs, scope) => ({ args: searching('matches', exprs, scope), type: BOOLEAN, isCondition: true }),
  searchRank: (exprs, scope) => ({ args: searching('searchRank', exprs, scope), type: FLOAT }),
  searchVector: ([text], scope) => ({
    args: [subjectIn('searchVector', ['text', 'citext'], text, scope)],
    type: TSVECTOR,
  }),
}
