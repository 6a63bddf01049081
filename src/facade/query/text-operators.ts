/** Patterns. LIKE means what it does in each database, as it does in Sequelize. */
import type { Expr } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { Literal } from '../expressions.js'
import { Op } from '../op.js'
import { bound, expressionIn, invalidValue, type Site } from './operands.js'
import type { Operator } from './operators.js'
import { call, infix, valueToExpr } from './values.js'

const textOf = (value: unknown): string =>
  isPlainObject(value) || Array.isArray(value) || value === undefined ? invalidValue(value) : String(value)

const patternOf = (value: unknown, site: Site): Expr =>
  expressionIn(value, site) ??
  valueToExpr(value === null || Buffer.isBuffer(value) ? value : textOf(value), site.context)

const dialectOf = ({ context }: Site): string => context.sequelize.getDialect()

const like =
  (spelling: string): Operator =>
  (value, site) =>
    infix(site.subject.expr, spelling, patternOf(value, site))

const likeAnyCase =
  (prefix: string): Operator =>
  (value, site) =>
    dialectOf(site) === 'postgres'
      ? like(`${prefix}ILIKE`)(value, site)
      : infix(call('LOWER', site.subject.expr), `${prefix}LIKE`, call('LOWER', patternOf(value, site)))

/** The text is matched as it is: a `%` or `_` in it is no wildcard. */
const affixed =
  (before: string, after: string): Operator =>
  (value, site) => {
    const text = textOf(value instanceof Literal ? value.val : value).replace(/[\\%_]/g, '\\$&')
    const operand: Expr = { _tag: 'Raw', text: ['', ''], args: [site.subject.expr] }
    return {
      _tag: 'Like',
      operand,
      pattern: bound(before + text + after),
      ignoreCase: dialectOf(site) === 'sqlite',
    }
  }

const matching =
  (name: string, spellings: Readonly<Record<string, string>>): Operator =>
  (value, site) => {
    const spelling = spellings[dialectOf(site)]
    if (spelling === undefined) throw new Error(`Op.${name} is not supported by the ${dialectOf(site)} dialect`)
    return like(spelling)(value instanceof RegExp ? value.source : value, site)
  }

export const TEXT_OPERATORS: ReadonlyMap<symbol, Operator> = new Map<symbol, Operator>([
  [Op.like, like('LIKE')],
  [Op.notLike, like('NOT LIKE')],
  [Op.iLike, likeAnyCase('')],
  [Op.notILike, likeAnyCase('NOT ')],
  [Op.startsWith, affixed('', '%')],
  [Op.endsWith, affixed('%', '')],
  [Op.substring, affixed('%', '%')],
  [Op.regexp, matching('regexp', { postgres: '~', mysql: 'REGEXP', mariadb: 'REGEXP' })],
  [Op.notRegexp, matching('notRegexp', { postgres: '!~', mysql: 'NOT REGEXP', mariadb: 'NOT REGEXP' })],
  [Op.iRegexp, matching('iRegexp', { postgres: '~*' })],
  [Op.notIRegexp, matching('notIRegexp', { postgres: '!~*' })],
  [Op.match, matching('match', { postgres: '@@' })],
])
