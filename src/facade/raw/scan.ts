/** Finds the placeholders in SQL that a user wrote, and leaves its strings, names and comments alone. */
import type { DialectName } from '../../compile/dialect.js'

export type Piece =
  | { readonly kind: 'sql' | 'quoted' | 'positional'; readonly text: string }
  | { readonly kind: 'named' | 'bind'; readonly text: string; readonly name: string }

const PLAIN_STRING = /'[^']*'/
const ESCAPING_STRING = /'(?:[^'\\]|\\[^])*'/
const COMMENT = /--.*|\/\*[^]*?\*\//

const QUOTED: Readonly<Record<DialectName, ReadonlyArray<RegExp>>> = {
  postgres: [
    /(?<![\w$])[eE]'(?:[^'\\]|\\[^]|'')*'/,
    PLAIN_STRING,
    /"[^"]*"/,
    /(?<![\w$])\$(?<tag>(?:[A-Za-z_]\w*)?)\$[^]*?\$\k<tag>\$/,
    COMMENT,
  ],
  mysql: [ESCAPING_STRING, /"(?:[^"\\]|\\[^])*"/, /`[^`]*`/, /--(?=\s).*|#.*|\/\*[^]*?\*\//],
  sqlite: [PLAIN_STRING, /"[^"]*"/, /`[^`]*`/, /\[[^\]]*\]/, COMMENT],
  mssql: [PLAIN_STRING, /"[^"]*"/, /\[[^\]]*\]/, COMMENT],
}

/** `::` is a cast, `a[i:j]` a slice, and `?|` and `?&` are PostgreSQL's operators. */
const PLACEHOLDER = /(?<![\w:]):(?<named>[A-Za-z_]\w*)|(?<![\w$])\$(?<bind>\w+)|(?<![\w@])\?(?!&|\|(?!\|))/

const PATTERNS = Object.fromEntries(
  Object.entries(QUOTED).map(([name, quoted]) => [
    name,
    new RegExp(`(?<quoted>${quoted.map(({ source }) => source).join('|')})|${PLACEHOLDER.source}`, 'g'),
  ]),
) as Readonly<Record<DialectName, RegExp>>

export const scan = (sql: string, dialect: DialectName): ReadonlyArray<Piece> => {
  const pieces: Array<Piece> = []
  let end = 0
  for (const match of sql.matchAll(PATTERNS[dialect])) {
    const [text] = match
    const { quoted, named, bind } = match.groups ?? {}
    pieces.push({ kind: 'sql', text: sql.slice(end, match.index) })
    if (named !== undefined) pieces.push({ kind: 'named', text, name: named })
    else if (bind !== undefined) pieces.push({ kind: 'bind', text, name: bind })
    else pieces.push({ kind: quoted === undefined ? 'positional' : 'quoted', text })
    end = match.index + text.length
  }
  return [...pieces, { kind: 'sql', text: sql.slice(end) }]
}
