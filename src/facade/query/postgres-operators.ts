/** PostgreSQL's operators on arrays, ranges, hstore and JSONB. */
import type { Expr } from '../../algebra/expr.js'
import { Op } from '../op.js'
import { checked, dataTypeOf, expressionIn, type Site } from './operands.js'
import type { Operator } from './operators.js'
import { boundAs, infix, typeIn, valueToExpr } from './values.js'

const operandOf = (value: unknown, site: Site): Expr => {
  const type = dataTypeOf(site.subject)
  if (type === undefined) return valueToExpr(checked(value, site), site.context)
  if (type['key'] !== 'RANGE' || Array.isArray(value)) return boundAs(checked(value, site), typeIn(type, site.context))
  // One element, not a range. Only its cast tells PostgreSQL so.
  return { _tag: 'Value', value, type: typeIn(type['options'].subtype, site.context) }
}

const native = (symbol: symbol, spelling: string): readonly [symbol, Operator] => [
  symbol,
  (value, site) => {
    const dialect = site.context.sequelize.getDialect()
    if (dialect !== 'postgres') throw new Error(`Op.${symbol.description} is not supported by the ${dialect} dialect`)
    return infix(site.subject.expr, spelling, expressionIn(value, site) ?? operandOf(value, site))
  },
]

export const POSTGRES_OPERATORS: ReadonlyMap<symbol, Operator> = new Map([
  native(Op.contains, '@>'),
  native(Op.contained, '<@'),
  native(Op.overlap, '&&'),
  native(Op.adjacent, '-|-'),
  native(Op.strictLeft, '<<'),
  native(Op.strictRight, '>>'),
  native(Op.noExtendRight, '&<'),
  native(Op.noExtendLeft, '&>'),
])
