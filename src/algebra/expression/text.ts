/** Functions of text. Any NULL argument gives NULL. */
import { apply, invalidExpr } from '../expr.js'
import type { Expression, NullIn, Operand } from '../filter-types.js'
import { argumentOf, term } from '../term.js'

type Text = Operand<string>

const unary =
  <Out>(operation: string) =>
  <A extends Text>(text: A): Expression<Out | NullIn<A>> =>
    term(apply(operation, [argumentOf(text)]))

/** In lower case. Which letters have a case is the database's to say; SQLite knows only ASCII. */
export const lower = unary<string>('lower')

/** In upper case. */
export const upper = unary<string>('upper')

/** Without spaces at either end. */
export const trim = unary<string>('trim')

/** The number of characters. */
export const length = unary<number>('length')

/** The parts, one after another. */
export const concat = <Parts extends readonly [Text, Text, ...Array<Text>]>(
  ...parts: Parts
): Expression<string | NullIn<Parts[number]>> => term(apply('concat', parts.map(argumentOf)))

/** With every `search` replaced. */
export const replace = <A extends Text>(text: A, search: string, replacement: string): Expression<string | NullIn<A>> =>
  term(apply('replace', [text, search, replacement].map(argumentOf)))

const MOST = 2 ** 31 - 1

/** At most `count` characters from position `start`, where the first is at 1. */
export const substring = <A extends Text>(text: A, start: number, count: number): Expression<string | NullIn<A>> =>
  term(
    Number.isInteger(start) && Number.isInteger(count) && start >= 1 && count >= 0 && start + count <= MOST
      ? apply('substring', [text, start, count].map(argumentOf))
      : invalidExpr('a substring starts at 1 or later, and has 0 or more characters'),
  )
