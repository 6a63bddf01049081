/**
 * Expressions and conditions as tagged, readonly data.
 *
 * The shape of a tree, by which plans are cached, is everything in it but the `value` of its `Value` nodes.
 * Every node has a `_tag`; an object without one, such as a model, is compared by identity.
 * A property that is absent, `undefined`, `false` or an empty list must mean the same in each case.
 */
import { typeOfValue } from '../model/builtin-types.js'
import type { ColumnType } from '../model/column-type.js'
import type { Clauses, OrderKey } from './clauses.js'

export type Expr = FieldRef | Subject | Bound | Condition | Computation | NativeExpr | Invalid

/** A field or a computed field, reached `via` joins and to-one relations, in the query `depth` levels out. */
export interface FieldRef {
  readonly _tag: 'Field'
  readonly name: string
  readonly via: ReadonlyArray<string>
  readonly depth: number
  /** Identifies the callback whose row this is, until that callback returns and `depth` is known. */
  readonly binder?: object | undefined
}

/** What the nearest `On` is about. An operator such as `gte(1)` is a condition on the subject. */
export interface Subject {
  readonly _tag: 'Subject'
}

/** A value to bind. It takes the type of what it meets, and `type` when it meets nothing typed. */
export interface Value {
  readonly _tag: 'Value'
  readonly value: unknown
  readonly type: ColumnType | undefined
}

/** The place of a value in a cached plan. */
export interface Slot {
  readonly _tag: 'Slot'
  readonly index: number
  readonly type: ColumnType | undefined
}

export type Bound = Value | Slot

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>='

export interface Junction {
  readonly _tag: 'And' | 'Or'
  readonly operands: ReadonlyArray<Expr>
}

/** Whether `some` row of a query exists, or `every` related row passes it. `relation` names a relation as a field. */
export interface Exists {
  readonly _tag: 'Exists'
  readonly quantifier: 'some' | 'every'
  readonly relation: FieldRef | Subject | undefined
  readonly query: Clauses
}

/** A condition holds or does not: a comparison with NULL does not hold, and so its `Not` does. */
export type Condition =
  | Junction
  | Exists
  | { readonly _tag: 'Not'; readonly operand: Expr }
  | { readonly _tag: 'On'; readonly subject: Expr; readonly test: Expr }
  | { readonly _tag: 'Compare'; readonly operator: Comparison; readonly left: Expr; readonly right: Expr }
  | { readonly _tag: 'IsNull'; readonly operand: Expr }
  /** `list` holds an array that is not empty and has no nulls. */
  | { readonly _tag: 'In'; readonly operand: Expr; readonly list: Bound }
  | { readonly _tag: 'InQuery'; readonly operand: Expr; readonly query: Clauses }
  /** In `pattern`, a backslash makes the next character literal. */
  | { readonly _tag: 'Like'; readonly operand: Expr; readonly pattern: Bound; readonly ignoreCase: boolean }

export type AggregateName = 'count' | 'sum' | 'avg' | 'min' | 'max'

export interface Aggregate {
  readonly _tag: 'Aggregate'
  readonly name: AggregateName
  readonly operand: Expr | undefined
  readonly distinct: boolean
}

/** An operation with one meaning on every database, from the table in `compile/operations`. */
export interface Apply {
  readonly _tag: 'Apply'
  readonly operation: string
  readonly args: ReadonlyArray<Expr>
  /** Settings that change the SQL, and so belong to the shape. */
  readonly settings?: ReadonlyArray<string | number>
}

/** Rows from `start` to `end`, counted from the current one; the infinities are the partition's ends. */
export interface Frame {
  readonly _tag: 'Frame'
  readonly start: number
  readonly end: number
}

export interface Window {
  readonly _tag: 'Window'
  readonly operand: Expr
  readonly partition: ReadonlyArray<Expr>
  readonly order: ReadonlyArray<OrderKey>
  readonly frame: Frame | undefined
}

/** The one column of the first row of a query, over a relation's rows when one is given. */
export interface Scalar {
  readonly _tag: 'Scalar'
  readonly relation: FieldRef | undefined
  readonly query: Clauses
}

export interface When {
  readonly _tag: 'When'
  readonly condition: Expr
  readonly result: Expr
}

export type Computation =
  | Apply
  | Aggregate
  | Window
  | Scalar
  | { readonly _tag: 'Case'; readonly branches: ReadonlyArray<When>; readonly otherwise: Expr }
  | { readonly _tag: 'Cast'; readonly operand: Expr; readonly type: ColumnType }
  /** An expression as the database holds it, before any codec of the user's. */
  | { readonly _tag: 'Stored'; readonly operand: Expr }
  /** States the type of an expression without converting it. */
  | { readonly _tag: 'Typed'; readonly operand: Expr; readonly type: ColumnType; readonly nullable: boolean }

/** Expressions that mean whatever the database makes of them, in SQL's three-valued logic. */
export type NativeExpr =
  /** `text` has one more part than `args`, as in a template literal. It is written as it is, with no brackets. */
  | { readonly _tag: 'Raw'; readonly text: ReadonlyArray<string>; readonly args: ReadonlyArray<Expr> }
  | { readonly _tag: 'Call'; readonly name: string; readonly args: ReadonlyArray<Expr> }
  | { readonly _tag: 'Infix'; readonly operator: string; readonly left: Expr; readonly right: Expr }
  | { readonly _tag: 'Tuple'; readonly items: ReadonlyArray<Expr> }
  /** A dotted name, quoted part by part. The last part may be `*`. */
  | { readonly _tag: 'Identifier'; readonly parts: ReadonlyArray<string> }
  | { readonly _tag: 'SqlNot'; readonly operand: Expr }

/** Builders are total: bad input is kept as this node, and compiling it gives a `Left`. */
export interface Invalid {
  readonly _tag: 'Invalid'
  readonly message: string
}

export const NONE: ReadonlyArray<never> = Object.freeze([])
export const SUBJECT: Subject = Object.freeze({ _tag: 'Subject' })
export const TRUE: Expr = Object.freeze({ _tag: 'And', operands: NONE })
export const FALSE: Expr = Object.freeze({ _tag: 'Or', operands: NONE })

export const fieldRef = (name: string, via: ReadonlyArray<string> = NONE, depth = 0): FieldRef => ({
  _tag: 'Field',
  name,
  via,
  depth,
})

/** A value that is compared with, or assigned to, something typed. */
export const operandOf = (value: unknown): Value => ({ _tag: 'Value', value, type: undefined })

/** A value that may have to stand alone. */
export const valueOf = (value: unknown): Value => ({ _tag: 'Value', value, type: typeOfValue(value) })

export const invalidExpr = (message: string): Invalid => ({ _tag: 'Invalid', message })

export const compare = (operator: Comparison, left: Expr, right: Expr): Expr => ({
  _tag: 'Compare',
  operator,
  left,
  right,
})

export const isNull = (operand: Expr): Expr => ({ _tag: 'IsNull', operand })

export const not = (operand: Expr): Expr => ({ _tag: 'Not', operand })

export const apply = (operation: string, args: ReadonlyArray<Expr>, settings: Apply['settings'] = NONE): Apply => ({
  _tag: 'Apply',
  operation,
  args,
  settings,
})

export const aggregate = (name: AggregateName, operand?: Expr, distinct = false): Aggregate => ({
  _tag: 'Aggregate',
  name,
  operand,
  distinct,
})

export const junction = (_tag: Junction['_tag'], operands: ReadonlyArray<Expr>): Expr =>
  operands.length === 1 && operands[0] !== undefined ? operands[0] : { _tag, operands }

/** Takes constant time, so that merging many filters is linear. `operandsOf` flattens the result. */
export const both = (a: Expr | undefined, b: Expr | undefined): Expr | undefined =>
  a === undefined ? b : b === undefined ? a : { _tag: 'And', operands: [a, b] }

export const isBound = (expr: Expr): expr is Bound => expr._tag === 'Value' || expr._tag === 'Slot'

/** Membership that counts `null` as a member like any other. */
export const memberOf = (operand: Expr, values: ReadonlyArray<unknown>): Expr => {
  const present = Array.from(values).filter((value) => value !== null)
  const listed: ReadonlyArray<Expr> = present.length === 0 ? NONE : [{ _tag: 'In', operand, list: operandOf(present) }]
  return junction('Or', present.length === values.length ? listed : [...listed, isNull(operand)])
}
