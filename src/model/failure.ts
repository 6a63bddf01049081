import * as E from 'fp-ts/lib/Either.js'
import { type DbError, requestError, unsupportedError } from './errors.js'

/** Carries a `DbError` out of deep internal code. Every public function turns it into a `Left`. */
export class Failure extends Error {
  constructor(readonly error: DbError) {
    super(error.message)
  }
}

/** A value that a column or a database cannot hold. Whoever catches it knows the field, and adds its name. */
export class BadValue extends Error {}

export function fail(error: DbError): never {
  throw new Failure(error)
}

export function invalid(message: string): never {
  fail(requestError('InvalidQuery', message))
}

export function beyondLimit(message: string): never {
  fail(requestError('LimitExceeded', message))
}

export function unsupported(feature: string, dialect: { readonly title: string }): never {
  fail(unsupportedError(feature, dialect.title))
}

export function badValue(message: string): never {
  throw new BadValue(message)
}

/** A `Failure` becomes a `Left`. Anything else is a defect, and stays thrown. */
export const toLeft = (thrown: unknown): E.Either<DbError, never> => {
  if (thrown instanceof Failure) return E.left(thrown.error)
  throw thrown
}

export const attempt = <A>(compute: () => A): E.Either<DbError, A> => {
  try {
    return E.right(compute())
  } catch (thrown) {
    return toLeft(thrown)
  }
}

/** A malformed schema is a mistake in the program, so it is thrown where it is declared. */
export function malformed(message: string): never {
  throw Object.assign(new Error(message), { name: 'SchemaError' })
}

/** Says what kind of thing a value is, without showing it. */
export const kindOf = (value: unknown): string => {
  if (value === null || value === undefined) return String(value)
  if (Array.isArray(value)) return 'an array'
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

export const noSuch = (owner: string, kind: string, name: unknown, known: Iterable<string>): string => {
  const names = [...known]
  const hint = names.length === 0 ? 'it has none' : `it has ${names.join(', ')}`
  return `${owner} has no ${kind} ${typeof name === 'string' ? `"${name}"` : `that is ${kindOf(name)}`} (${hint})`
}

/** What was thrown need not be an `Error` to have a message. */
export const messageIn = (thrown: unknown): string => {
  const message = (thrown as { readonly message?: unknown } | null | undefined)?.message
  return typeof message === 'string' ? message : String(thrown)
}
