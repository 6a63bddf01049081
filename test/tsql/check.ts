import { parse } from './parser.js'
import { brokenRules, type Checked } from './rules.js'
import { tokensOf } from './tree.js'

/** A batch, and those that it runs from string literals. */
const withDynamic = (statement: Checked): Array<Checked> => {
  const tokens = tokensOf(statement.sql)
  const literals = tokens.filter(
    (token, at) => token.startsWith("N'") && tokens[at - 1] === '(' && tokens[at - 2] === 'EXEC',
  )
  return [
    statement,
    ...literals.flatMap((literal) => withDynamic({ sql: literal.slice(2, -1).replaceAll("''", "'"), parameters: 0 })),
  ]
}

export const distinct = (statements: ReadonlyArray<Checked>) => [
  ...new Map(statements.map((each) => [each.sql, each])).values(),
]

/** What the parser and the rules find wrong, shortest statement first. */
export const faultsIn = (statements: ReadonlyArray<Checked>): Array<string> => {
  const all = distinct(statements.flatMap(withDynamic)).sort((a, b) => a.sql.length - b.sql.length)
  const verdicts = parse(all.map(({ sql }) => sql))
  return all.flatMap((statement, index) =>
    [...(verdicts[index] === 'OK' ? [] : [verdicts[index]]), ...brokenRules(statement)].map(
      (fault) => `${fault}: ${statement.sql.slice(0, 3000)}`,
    ),
  )
}
