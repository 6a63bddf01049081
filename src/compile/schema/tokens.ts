/** Reads SQL that people or a database wrote into tokens, leaving out blanks and comments. */
import type { DialectName } from '../dialect.js'

export interface Token {
  /** A `name` was quoted and a `word` was not. `unclosed` is a quote or a comment that never ends. */
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'unclosed'
  /** Without quotes and escapes. */
  readonly text: string
  readonly start: number
  readonly end: number
}

type Rule = readonly [kind: Token['kind'] | 'blank', pattern: RegExp, read?: (found: RegExpExecArray) => string]

const ESCAPES: Readonly<Record<string, string>> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' }

const undoubled =
  (quote: string) =>
  ([, body = '']: RegExpExecArray): string =>
    body.replaceAll(quote + quote, quote)

const unescaped = ([, body = '']: RegExpExecArray): string =>
  body.replace(/''|\\(.)/gs, (_, letter?: string) => (letter === undefined ? "'" : (ESCAPES[letter] ?? letter)))

const BRACKETED: Rule = ['name', /\[([^\]]*(?:\]\][^\]]*)*)\]/y, undoubled(']')]

const OWN_RULES: Readonly<Record<DialectName, ReadonlyArray<Rule>>> = {
  postgres: [
    ['string', /\$([\p{L}_][\p{L}\d_]*|)\$(.*?)\$\1\$/suy, (found) => found[2] ?? ''],
    ['unclosed', /\$([\p{L}_][\p{L}\d_]*)?\$/uy],
    ['string', /E'([^'\\]*(?:(?:\\.|'')[^'\\]*)*)'/isy, unescaped],
  ],
  mysql: [
    ['blank', /#[^\n]*/y],
    // The server runs what is in such a comment.
    ['symbol', /\/\*M?!.*?\*\//sy],
    ['symbol', /-(?=-\S)/y],
    ['string', /(?:N|_\w+)?'([^'\\]*(?:(?:\\.|'')[^'\\]*)*)'/isy, unescaped],
    ['string', /"([^"\\]*(?:(?:\\.|"")[^"\\]*)*)"/sy, unescaped],
  ],
  sqlite: [BRACKETED],
  mssql: [BRACKETED],
}

const COMMON_RULES: ReadonlyArray<Rule> = [
  ['blank', /\s+|--[^\n]*|\/\*.*?\*\//sy],
  ['string', /N?'([^']*(?:''[^']*)*)'/iy, undoubled("'")],
  ['name', /"([^"]*(?:""[^"]*)*)"/y, undoubled('"')],
  ['name', /`([^`]*(?:``[^`]*)*)`/y, undoubled('`')],
  ['unclosed', /['"`]|\/\*/y],
  ['number', /0x[\da-f]+|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy],
  ['word', /[\p{L}_][\p{L}\p{M}\d_$]*/uy],
  ['symbol', /::|<=>|<=|>=|<>|!=|==|\|\||&&|->>?|#>>?|@>|<@|!?~~?\*?|./suy],
]

export const tokensOf = (sql: string, dialect: DialectName): ReadonlyArray<Token> => {
  const rules = [...OWN_RULES[dialect], ...COMMON_RULES]
  const tokens: Array<Token> = []
  for (let start = 0; start < sql.length;) {
    for (const [kind, pattern, read] of rules) {
      pattern.lastIndex = start
      const found = pattern.exec(sql)
      if (found === null) continue
      const end = start + found[0].length
      if (kind !== 'blank') tokens.push({ kind, text: read?.(found) ?? found[0], start, end })
      start = end
      break
    }
  }
  return tokens
}

/** A keyword in capitals or a symbol; empty for a token that is data. */
export const spelling = (token: Token | undefined): string =>
  token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toUpperCase() : ''

/** The tokens of `sql` that name `column`. */
export const mentionsOf = (sql: string, column: string, dialect: DialectName): ReadonlyArray<Token> =>
  tokensOf(sql, dialect).filter(({ kind, text }, index, all) =>
    kind === 'name'
      ? text === column
      : kind === 'word' && text.toLowerCase() === column.toLowerCase() && spelling(all[index + 1]) !== '(',
  )

/** A position in a list of tokens. */
export class Cursor {
  private position = 0

  constructor(
    private readonly source: string,
    readonly tokens: ReadonlyArray<Token>,
  ) {}

  get done(): boolean {
    return this.position >= this.tokens.length
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead]
  }

  at(...words: ReadonlyArray<string>): boolean {
    return words.every((word, ahead) => spelling(this.peek(ahead)) === word)
  }

  /** Steps over the words if they are next. */
  take(...words: ReadonlyArray<string>): boolean {
    const found = this.at(...words)
    if (found) this.position += words.length
    return found
  }

  next(): string {
    return this.tokens[this.position++]?.text ?? ''
  }

  /** The source of the tokens that are left. */
  get text(): string {
    return this.done ? '' : this.source.slice(this.peek()?.start, this.tokens.at(-1)?.end)
  }

  /** Takes the tokens before the first, outside brackets, at which `stop` holds. */
  until(stop: (cursor: Cursor) => boolean): Cursor {
    const first = this.position
    for (let depth = 0; !this.done && (depth > 0 || !stop(this)); this.position++) {
      depth += this.at('(') ? 1 : this.at(')') ? -1 : 0
    }
    return new Cursor(this.source, this.tokens.slice(first, this.position))
  }

  /** Takes what is in the brackets that are next, if any are. */
  bracketed(): Cursor {
    if (!this.take('(')) return new Cursor(this.source, [])
    const inside = this.until((cursor) => cursor.at(')'))
    this.take(')')
    return inside
  }

  /** Takes the rest as a list with commas. */
  items(): ReadonlyArray<Cursor> {
    const items: Array<Cursor> = []
    while (!this.done) {
      items.push(this.until((cursor) => cursor.at(',')))
      this.take(',')
    }
    return items
  }
}

export const cursorOn = (sql: string, dialect: DialectName): Cursor => new Cursor(sql, tokensOf(sql, dialect))
