import * as t from 'io-ts'
import type { ValidationIssue } from './errors.js'
import { kindOf } from './failure.js'
import type { SqlType } from './sql-type.js'

/** The values of a column or an expression. Plans are cached by its identity, so make each once. */
export interface ColumnType {
  readonly sql: SqlType
  /** The values that the SQL type holds exactly. */
  readonly codec: t.Mixed
  /** The values that it can be compared with: longer text and finer decimals are fine there. */
  readonly operand: t.Mixed
  /** The user's codec, from what `codec` holds to the application's value. */
  readonly custom?: t.Mixed | undefined
  /** The type of an array's members, or of a range's bounds. */
  readonly element?: ColumnType | undefined
  /** Replaces parts of the dialect's own conversion, for a caller with other conventions than the core's. */
  readonly conversion?: Conversion | undefined
}

/** Between a non-null value and what the driver sends or gives. Either direction may throw `BadValue`. */
export interface Conversion {
  readonly encode?: ((value: unknown) => unknown) | undefined
  readonly decode?: ((raw: unknown) => unknown) | undefined
}

/** An io-ts codec whose name says what it expects, for messages. */
export const expecting = <A>(expectation: string, is: (value: unknown) => boolean): t.Type<A> => {
  const guard = (value: unknown): value is A => is(value)
  return new t.Type<A>(
    expectation,
    guard,
    (value, context) => (guard(value) ? t.success(value) : t.failure(value, context)),
    t.identity,
  )
}

export const columnType = (sql: SqlType, codec: t.Mixed, operand: t.Mixed = codec): ColumnType => ({
  sql,
  codec,
  operand,
})

export const mismatch = (codec: t.Mixed, value: unknown): string => `must be ${codec.name} (got ${kindOf(value)})`

const issueOf = ({ context, message, value }: t.ValidationError): ValidationIssue => {
  // Union and intersection members appear in a context under their index, which is no step into the value.
  const steps = context.filter((entry, index) => index > 0 && entry.actual !== context[index - 1]?.actual)
  const expected = context[context.length - 1]?.type.name ?? 'valid'
  return { path: steps.map(({ key }) => key), message: message ?? `must be ${expected} (got ${kindOf(value)})` }
}

const customIssues = (custom: t.Mixed, value: unknown): ReadonlyArray<ValidationIssue> => {
  const decoded = custom.encode === t.identity ? custom.decode(value) : undefined
  return decoded?._tag === 'Left' ? decoded.left.map(issueOf) : [{ path: [], message: mismatch(custom, value) }]
}

const NO_ISSUES: ReadonlyArray<ValidationIssue> = Object.freeze([])

/** Every rule that a non-null value breaks, with paths inside the value. */
export const issuesOf = ({ codec, custom }: ColumnType, value: unknown): ReadonlyArray<ValidationIssue> => {
  if (custom !== undefined && !custom.is(value)) return customIssues(custom, value)
  const stored: unknown = custom === undefined ? value : custom.encode(value)
  return codec.is(stored) ? NO_ISSUES : [{ path: [], message: mismatch(codec, stored) }]
}
