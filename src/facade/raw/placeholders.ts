/** Replacements become literals in the text. Bind parameters travel beside it. */
import type { Expr } from '../../algebra/expr.js'
import { listSql, literalSql } from '../../compile/commands.js'
import type { Dialect } from '../../compile/dialect.js'
import type { Statement } from '../../compile/render.js'
import { isPlainObject, UNTYPED } from '../../model/builtin-types.js'
import { kindOf } from '../../model/failure.js'
import { Literal } from '../expressions.js'
import type { Sequelize } from '../sequelize.js'
import { type Piece, scan } from './scan.js'

export interface PlaceholderContext {
  readonly sequelize: Sequelize
  readonly replacements?: unknown
  readonly bind?: unknown
}

const isScalar = (value: unknown): boolean =>
  typeof value !== 'object'
    ? typeof value !== 'function' && typeof value !== 'symbol'
    : value === null || value instanceof Date || value instanceof Uint8Array

export const escapeValue = (value: unknown, dialect: Dialect): string => {
  if (value instanceof Literal) return String(value.val)
  const members: ReadonlyArray<unknown> = [value].flat(Infinity)
  const odd = members.findIndex((member) => !isScalar(member))
  if (odd >= 0) throw new Error(`Invalid value: ${kindOf(members[odd])} cannot be written into SQL`)
  return Array.isArray(value) ? listSql(value, dialect) : literalSql(value, dialect)
}

const own = (values: unknown, key: string | number): unknown =>
  typeof values === 'object' && values !== null && Object.hasOwn(values, key)
    ? (values as Record<string, unknown>)[key]
    : undefined

/** How many positional replacements the literals of one query have used. */
const positions = new WeakMap<object, number>()

const replaced = (piece: Piece, before: string, context: PlaceholderContext): string => {
  const { replacements, sequelize } = context
  const isList = Array.isArray(replacements)
  if (!replacements || piece.kind !== (isList ? 'positional' : 'named')) return piece.text
  const position = positions.get(context) ?? 0
  positions.set(context, position + 1)
  const value = own(replacements, piece.kind === 'named' ? piece.name : position)
  if (value === undefined) {
    throw new Error(
      isList
        ? `Positional replacement (?) ${position} has no entry in the replacement map (replacements[${position}] is undefined).`
        : `Named replacement "${piece.text}" has no entry in the replacement map.`,
    )
  }
  const literal = escapeValue(value, sequelize.coreDialect)
  // Two minus signs would start a comment.
  return before.endsWith('-') ? ` ${literal}` : literal
}

const boundValue = (name: string, bind: unknown): unknown => {
  const key = !Array.isArray(bind) ? name : /^[1-9]\d*$/.test(name) ? Number(name) - 1 : -1
  const value = own(bind, key)
  if (value === undefined) throw new Error(`Named bind parameter "$${name}" has no value in the given object.`)
  return value
}

/** Where there are bind parameters, `$$` is how a dollar sign is written, in strings too. */
const unescaped = (text: string, bind: unknown): string =>
  text.replace(/(?<!\w)\$(\$|\w+)/g, (whole, name: string) => {
    if (name === '$') return name
    boundValue(name, bind)
    return whole
  })

const split = (sql: string, context: PlaceholderContext): { text: Array<string>; names: Array<string> } => {
  const { replacements, bind, sequelize } = context
  if (replacements && !Array.isArray(replacements) && !isPlainObject(replacements)) {
    throw new TypeError(
      `"replacements" must be an array or a plain object, but received ${JSON.stringify(replacements)} instead.`,
    )
  }
  const text: Array<string> = []
  const names: Array<string> = []
  let current = ''
  for (const piece of replacements || bind
    ? scan(sql, sequelize.coreDialect.name)
    : [{ kind: 'sql', text: sql } as const]) {
    if (bind && piece.kind === 'bind') {
      text.push(current)
      names.push(piece.name)
      current = ''
    } else if (bind && piece.kind === 'quoted' && piece.text.startsWith("'")) current += unescaped(piece.text, bind)
    else current += replaced(piece, current.slice(-1), context)
  }
  return { text: [...text, current], names }
}

/** The expression for `literal(sql)`. Positional replacements are counted across the calls with one `context`. */
export const literalToExpr = (sql: string, context: PlaceholderContext): Expr => {
  const { text, names } = split(sql, context)
  return {
    _tag: 'Raw',
    text,
    args: names.map((name) => ({ _tag: 'Value', value: boundValue(name, context.bind), type: undefined })),
  }
}

export const statementOf = (sql: string, context: PlaceholderContext): Statement => {
  const { text, names } = split(sql, context)
  if (names.length === 0) return { sql: text.join(''), parameters: [] }
  const dialect = context.sequelize.coreDialect
  const slots = dialect.name === 'mysql' ? names : [...new Set(names)]
  const { encode } = dialect.wire(UNTYPED.sql)
  const parameter = (value: unknown): unknown => {
    if (value === null) return null
    return Array.isArray(value) && dialect.name === 'postgres' ? value.map(parameter) : encode(value)
  }
  // SQLite numbers named parameters itself, in the order of their first use.
  const placeholder = (name: string): string =>
    dialect.name === 'sqlite' ? `$${name}` : dialect.placeholder(slots.indexOf(name) + 1)
  return {
    sql: text.map((part, index) => (index === 0 ? part : placeholder(names[index - 1] ?? '') + part)).join(''),
    parameters: slots.map((name) => parameter(boundValue(name, context.bind))),
  }
}
