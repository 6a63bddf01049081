/** The `attributes` option. */
import type { Expr } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { Cast, Col, Fn, Literal } from '../expressions.js'
import type { ModelClass, Options } from '../model/internal.js'
import type { PlacedContext } from './context.js'
import { listOf } from './merge-options.js'
import { attributeNamed, isNestedKey, nestedSubject, subjectAt, subjectNamed } from './references.js'
import { selectItemsIn } from './select-list.js'
import { isExpression, valueToExpr } from './values.js'

/** One value of a result, before its expression is built. */
export interface Selected {
  readonly name: string
  /** A column's name or an expression. */
  readonly source: unknown
}

const nameOf = (attribute: unknown): unknown => (Array.isArray(attribute) ? attribute[1] : attribute)

/** The list that `{ include, exclude }` stands for. */
export const attributeList = (model: ModelClass, attributes: unknown): ReadonlyArray<unknown> => {
  if (Array.isArray(attributes)) return attributes
  if (attributes === undefined || attributes === null) return Object.keys(model.rawAttributes)
  if (!isPlainObject(attributes)) throw new Error('The attributes option must be an array of column names or an object')
  const excluded = listOf(attributes['exclude'])
  return [
    ...Object.keys(model.rawAttributes).filter((name) => !excluded.includes(name)),
    ...listOf(attributes['include']),
  ]
}

export const attributeNames = (model: ModelClass, attributes: unknown): Array<unknown> =>
  attributeList(model, attributes).map(nameOf)

/** What a database would call an expression that has no alias. */
const describe = (value: unknown): string => {
  if (value instanceof Fn) return `${value.fn}(${value.args.map(describe).join(', ')})`
  if (value instanceof Col) return String(value.col)
  return value instanceof Literal || value instanceof Cast ? describe(value.val) : String(value)
}

const unaliasedName = (expression: unknown, model: ModelClass): string => {
  if (expression instanceof Col) return describe(expression).split('.').pop() as string
  if (!(expression instanceof Fn)) return describe(expression)
  if (expression.fn.toUpperCase() === 'DISTINCT') return unaliasedName(expression.args[0], model)
  return model.sequelize.getDialect() === 'postgres' ? expression.fn.toLowerCase() : describe(expression)
}

const selectedBy = (attribute: unknown, model: ModelClass, prefix: string): ReadonlyArray<Selected> => {
  if (attribute === '*') return Object.keys(model.tableAttributes).map((name) => ({ name, source: name }))
  if (typeof attribute === 'string') {
    if (model._virtualAttributes.has(attribute)) {
      const fields = listOf<string>((model.rawAttributes[attribute]?.type as Options)['fields'])
      return fields.filter((field) => field !== attribute).flatMap((field) => selectedBy(field, model, prefix))
    }
    const name = attributeNamed(model, attribute)
      ? attribute
      : attribute
          .replace(/^\$|\$$/g, '')
          .split('.')
          .pop()
    return [{ name: name as string, source: attribute }]
  }
  if (attribute instanceof Literal) {
    return selectItemsIn(attribute).flatMap(({ source, name }) =>
      name === '*'
        ? selectedBy('*', model, prefix)
        : [{ name: name.startsWith(prefix) ? name.slice(prefix.length) : name, source }],
    )
  }
  if (isExpression(attribute)) return [{ name: unaliasedName(attribute, model), source: attribute }]
  if (Array.isArray(attribute) && attribute.length === 2 && typeof attribute[1] === 'string') {
    return [{ name: attribute[1], source: attribute[0] }]
  }
  throw new Error(
    `${JSON.stringify(attribute)} is not a valid attribute definition. Please use the following format: ['attribute definition', 'alias']`,
  )
}

/** A virtual attribute stands for the fields that it names. Of two with one name, the later is kept. */
export const selectionOf = (model: ModelClass, attributes: unknown, prefix: string): ReadonlyArray<Selected> => {
  if (attributes === undefined || attributes === null) return selectedBy('*', model, prefix)
  const all = attributeList(model, attributes).flatMap((attribute) => selectedBy(attribute, model, prefix))
  return [...new Map(all.map((selected) => [selected.name, selected])).values()]
}

export const selectedExpr = ({ source }: Selected, context: PlacedContext): Expr => {
  if (typeof source !== 'string') return valueToExpr(source, context)
  if (isNestedKey(source)) return nestedSubject(source, context).expr
  const isPath = source.includes('.') && attributeNamed(context.model, source) === undefined
  return (isPath ? subjectAt(source, context) : subjectNamed(source, context)).expr
}
