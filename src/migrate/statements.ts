/** Splits a script into statements, since a driver takes one at a time and a failure has to say which ran. */
import type { DialectName } from '../compile/dialect.js'
import { spelling, type Token, tokensOf } from '../compile/schema/tokens.js'
import { invalid } from '../model/failure.js'

const ROUTINES = ['TRIGGER', 'PROCEDURE', 'FUNCTION', 'EVENT']
/** These end blocks whose first words also have other uses, and so are not counted. */
const UNCOUNTED = ['IF', 'LOOP', 'WHILE', 'REPEAT', 'FOR']

const startsRoutine = (tokens: ReadonlyArray<Token>, first: number): boolean => {
  const head = tokens.slice(first, first + 12).map(spelling)
  const kind = head.find((word) => [...ROUTINES, 'TABLE', 'INDEX', 'VIEW', 'TYPE', ';'].includes(word))
  return head[0] === 'CREATE' && ROUTINES.includes(kind ?? '')
}

const atSemicolons = (sql: string, dialect: DialectName): ReadonlyArray<string> => {
  const tokens = tokensOf(sql, dialect)
  const unclosed = tokens.find(({ kind }) => kind === 'unclosed')
  if (unclosed !== undefined) {
    invalid(
      `The ${unclosed.text} that starts ${JSON.stringify(sql.slice(unclosed.start, unclosed.start + 40))} is never closed`,
    )
  }
  const statements: Array<string> = []
  let [first, depth, isRoutine] = [0, 0, startsRoutine(tokens, 0)]
  for (let place = 0; place <= tokens.length; place++) {
    const [before, word, after] = [-1, 0, 1].map((offset) => spelling(tokens[place + offset]))
    if (place === tokens.length || (word === ';' && depth <= 0)) {
      if (place > first) statements.push(sql.slice(tokens[first]?.start, tokens[place - 1]?.end))
      ;[first, depth, isRoutine] = [place + 1, 0, startsRoutine(tokens, place + 1)]
    } else if (word === '(' || word === ')') depth += word === '(' ? 1 : -1
    else if (!isRoutine || before === '.') continue
    else if (word === 'BEGIN' || (word === 'CASE' && before !== 'END')) depth++
    else if (word === 'END' && !UNCOUNTED.includes(after ?? '')) depth--
  }
  return statements
}

const atMarks = (sql: string, mark: string | RegExp, dialect: DialectName): ReadonlyArray<string> =>
  sql.split(mark).flatMap((part) => (tokensOf(part, dialect).length === 0 ? [] : part.trim()))

/** SQLite would take a no-break space, as copied from a web page, for a part of the name before it. */
const withPlainSpaces = (sql: string, dialect: DialectName): string => {
  const odd = /[^\S\t-\r ]/g
  const tokens = odd.test(sql) ? tokensOf(sql, dialect) : []
  return tokens.length === 0
    ? sql
    : tokens
        .map(
          ({ start, end }, place) => sql.slice(tokens[place - 1]?.end, start).replace(odd, ' ') + sql.slice(start, end),
        )
        .join('')
}

/** It knows quotes, comments and the bodies of routines, MySQL's `DELIMITER` and SQL Server's `GO`. */
export const statementsOf = (script: string, dialect: DialectName): ReadonlyArray<string> => {
  const sql = withPlainSpaces(script, dialect)
  if (dialect === 'mssql') return atMarks(sql, /^[ \t]*GO[ \t]*$/im, dialect)
  if (dialect !== 'mysql') return atSemicolons(sql, dialect)
  const parts = sql.split(/^[ \t]*DELIMITER[ \t]+([^\w\s]+)[ \t]*$/im)
  return parts.flatMap((part, place) => {
    const delimiter = parts[place - 1] ?? ';'
    return place % 2 === 1 ? [] : delimiter === ';' ? atSemicolons(part, dialect) : atMarks(part, delimiter, dialect)
  })
}
