/** The operations on JSON, hstore, arrays, ranges and networks. The type of the subject says which one a name means. */
import { type Apply, type Expr, isBound, operandOf } from '../../algebra/expr.js'
import { BOOLEAN, INTEGER, JSON_VALUE } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import type { SqlKind } from '../../model/sql-type.js'
import { INET } from '../../model/structured-types.js'
import { ARRAY_RELATIONS, isAmong, type List, membersOf, memberTypeOf } from './arrays.js'
import { boundValue } from './condition.js'
import { Exact } from './exact.js'
import { meaningOf } from './expression.js'
import { JSON_OPERATIONS } from './json.js'
import { type Network, NETWORK_RELATIONS } from './networks.js'
import type { Operation } from './operations.js'
import { lineOf, RANGE_RELATIONS, type Span, spanHas } from './ranges.js'
import { boundComparatorOf, cannotEvaluate, comparatorOf, elementOf, equalityOf } from './values.js'
import type { Meaning, Scope } from './world.js'

/** An operation whose subject is resolved. */
interface Call extends Pick<Apply, 'operation'> {
  readonly settings: NonNullable<Apply['settings']>
  readonly subject: Meaning
  readonly other: Expr | undefined
  readonly scope: Scope
}

/** The operation and its arguments after the subject, or nothing where the subject's type has no such operation. */
type Resolver = (call: Call) => readonly [Operation, ...Array<Meaning>] | undefined

/** The second argument, which is of one of `kinds` if any are given. A plain value there takes `type`. */
const otherOf = ({ operation, other, scope }: Call, type: ColumnType, ...kinds: ReadonlyArray<SqlKind>): Meaning => {
  const meaning = meaningOf(other ?? invalid(`"${operation}" lacks an argument`), scope, type)
  const { kind } = meaning.type.sql
  if (kind === 'native') cannotEvaluate(`"${operation}" on native`)
  return kinds.length === 0 || kinds.includes(kind)
    ? meaning
    : invalid(`${type.sql.kind} cannot be compared with ${kind}`)
}

const condition = <A, B>(holds: (subject: A, other: B) => boolean): Operation => ({
  type: BOOLEAN,
  of: ([subject, other]) => holds(subject as A, other as B),
})

const onDocument = (call: Call, partType: ColumnType): ReturnType<Resolver> => {
  const operation = JSON_OPERATIONS[call.operation]?.(call.settings)
  return operation && (call.other === undefined ? [operation] : [operation, otherOf(call, partType, partType.sql.kind)])
}

/** An hstore is a flat document of strings and nulls. */
const onHstore: Resolver = (call) => {
  const { operation, settings, subject, other, scope } = call
  if (['numberAt', 'booleanAt', 'has'].includes(operation)) return undefined
  const isKey = settings.length === 1 && typeof settings[0] === 'string'
  if (other === undefined && operation in JSON_OPERATIONS && !isKey)
    invalid(`${scope.name}: an hstore has keys, not paths`)
  return onDocument(call, subject.type)
}

const onArray: Resolver = (call) => {
  const { operation, subject, other } = call
  const own = (list: unknown): List => membersOf(list as List, subject.type)
  if (operation === 'size') return [{ type: INTEGER, of: ([list]) => own(list).length }]
  const isHas = operation === 'has'
  const holds = ARRAY_RELATIONS[isHas ? 'includes' : operation]
  if (holds === undefined) return undefined
  const sought = !isHas
    ? otherOf(call, subject.type, 'array')
    : other !== undefined && isBound(other)
      ? otherOf({ ...call, other: operandOf([boundValue(other)]) }, subject.type)
      : otherOf(call, elementOf(subject.type))
  const equals = equalityOf(memberTypeOf(subject.type), memberTypeOf(sought.type))
  return [
    sought.type.sql.kind === 'array'
      ? condition((list, part: List) => holds(own(list), membersOf(part, sought.type), equals))
      : condition((list, member) => isAmong(member, own(list), equals)),
    sought,
  ]
}

const isWhole = (value: unknown): boolean =>
  value instanceof Exact ? value.at(0).compare(value) === 0 : typeof value === 'bigint' || Number.isInteger(value)

const onRange: Resolver = (call) => {
  const { operation, subject } = call
  const element = elementOf(subject.type)
  if (operation === 'lowerBound' || operation === 'upperBound') {
    const side = operation === 'lowerBound' ? 'start' : 'end'
    const boundOf = (span: Span): unknown => (span === 'empty' ? null : (span[side]?.value ?? null))
    return [{ type: element, of: ([span]) => boundOf(span as Span) }]
  }
  if (operation === 'has') {
    const member = otherOf(call, element)
    const compare = comparatorOf(element, member.type)
    const holdsFractions = !['integer', 'bigint'].includes(lineOf(element.sql))
    const has = (span: Span, value: unknown): boolean =>
      (holdsFractions || isWhole(value)) && spanHas(span, value, compare)
    return [condition(has), member]
  }
  const holds = RANGE_RELATIONS[operation]
  if (holds === undefined) return undefined
  const other = otherOf(call, subject.type, 'range')
  const compare = boundComparatorOf(subject.type, other.type)
  return [condition((a: Span, b: Span) => holds(a, b, compare)), other]
}

/** A network can be asked about any address, also one with the bits of a host. */
const onNetwork: Resolver = (call) => {
  const holds = NETWORK_RELATIONS[call.operation]
  return holds && [condition<Network, Network>(holds), otherOf(call, INET, 'inet', 'cidr')]
}

const RESOLVERS: Partial<Record<SqlKind, Resolver>> = {
  json: (call) => onDocument(call, JSON_VALUE),
  hstore: onHstore,
  array: onArray,
  range: onRange,
  inet: onNetwork,
  cidr: onNetwork,
}

export const isStructured = (operation: string): boolean =>
  operation in JSON_OPERATIONS ||
  operation in RANGE_RELATIONS ||
  ['size', 'lowerBound', 'upperBound'].includes(operation)

export const structuredOf = ({ operation, args: [first, other], settings = [] }: Apply, scope: Scope): Meaning => {
  const subject = meaningOf(first ?? invalid(`"${operation}" lacks an argument`), scope)
  const { kind } = subject.type.sql
  const resolve = RESOLVERS[kind] ?? cannotEvaluate(`"${operation}" on ${kind}`)
  const [{ type, of }, ...rest] =
    resolve({ operation, settings, subject, other, scope }) ??
    invalid(`${scope.name}: "${operation}" does not apply to ${kind}`)
  const args = [subject, ...rest]
  return {
    type,
    at: (frame) => {
      const values = args.map(({ at }) => at(frame))
      const meetsNull = values.includes(null)
      const result = meetsNull ? null : of(values)
      const holds = type === BOOLEAN ? result === true : result !== null
      scope.world.noteOutcome(kind, operation, meetsNull ? null : holds)
      return result
    },
  }
}
