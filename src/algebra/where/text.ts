import { kindOf } from '../../model/failure.js'
import * as X from '../expr.js'
import type { Operator } from '../filter-types.js'
import { term } from '../term.js'

/** How text is matched. */
export interface MatchOptions {
  /** Without it, the database's collation decides whether case matters. */
  readonly ignoreCase?: boolean
}

const matching =
  (toPattern: (text: string) => string) =>
  (text: string, options?: MatchOptions): Operator<never, string> =>
    term(
      typeof text === 'string'
        ? {
            _tag: 'Like',
            operand: X.SUBJECT,
            pattern: X.operandOf(toPattern(text)),
            ignoreCase: options?.ignoreCase === true,
          }
        : X.invalidExpr(`text is matched against a string, but got ${kindOf(text)}`),
    )

const literally = (text: string): string => text.replace(/[\\%_]/g, '\\$&')

/** Matches a pattern: `%` is any text, `_` is one character, and a backslash makes the next character literal. */
export const like = matching((pattern) =>
  pattern.replace(/\\(.?)/gsu, (_, escaped: string) => literally(escaped === '' ? '\\' : escaped)),
)

/** Has `text` somewhere in it. `%` and `_` are ordinary characters. */
export const contains = matching((text) => `%${literally(text)}%`)

/** Begins with `text`. */
export const startsWith = matching((text) => `${literally(text)}%`)

/** Ends with `text`. */
export const endsWith = matching((text) => `%${literally(text)}`)
