/** Conditions on the values inside a JSON column. */
import { apply, type Expr, junction } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import type { Attribute, Options } from '../model/internal.js'
import { Op } from '../op.js'
import { entriesOf } from './aliases.js'
import type { Context } from './context.js'
import { negated, test, testWith } from './operators.js'
import { type Subject, subjectNamed } from './references.js'
import { castTo } from './values.js'

type Path = ReadonlyArray<string | number>

export const isJsonAttribute = (attribute: Attribute | undefined): boolean => {
  const key: unknown = (attribute?.type as Options | undefined)?.['key']
  return key === 'JSON' || key === 'JSONB'
}

/** The argument of `json()` is either a path or SQL that calls one of the database's JSON functions or operators. */
export const isJsonPath = (text: string): boolean => {
  if (!/^\s*\w*json\w*\s*\(|^[\w".\s()]+(->|#>|@>|<@|\?[|&]?\s*')/i.test(text)) return true
  const code = text.replace(/'(?:[^']|'')*'/g, '')
  if (code.includes(';') || code.split('(').length !== code.split(')').length) {
    throw new Error(`Invalid json statement: ${text}`)
  }
  return false
}

export const jsonSteps = (path: string): Path =>
  path
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.')
    .map((step) => (/^(0|[1-9]\d{0,8})$/.test(step) ? Number(step) : step))

const firstScalarIn = (value: unknown): unknown => {
  if (Array.isArray(value)) return firstScalarIn(value[0])
  return isPlainObject(value) ? firstScalarIn(Reflect.ownKeys(value).map((key) => value[key as string])) : value
}

/** A value in a document is read as the kind of thing that it is compared with. */
const scalarAt = (document: Expr, path: Path, comparedWith: unknown): Expr => {
  const kind = typeof firstScalarIn(comparedWith)
  return apply(kind === 'number' || kind === 'boolean' ? `${kind}At` : 'textAt', [document], path)
}

/** JSON holds a date as its ISO text, which sorts as the date does. */
const asStored = (value: unknown): unknown => {
  if (value instanceof Date) return value.toISOString()
  if (Array.isArray(value)) return value.map(asStored)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Reflect.ownKeys(value).map((key) => [key, asStored(value[key as string])]))
}

export const jsonPathSubject = (text: string, context: Context, comparedWith: unknown): Subject => {
  const [column, ...path] = jsonSteps(text)
  const document = subjectNamed(String(column), context)
  return path.length === 0 ? document : { expr: scalarAt(document.expr, path, comparedWith) }
}

const CONTAINMENT: ReadonlyArray<symbol> = [Op.contains, Op.contained]

/** Tests what is at `path` in a document. String keys go further in, and may end in a cast, as in `age::integer`. */
export const jsonCondition = (document: Subject, path: Path, value: unknown, context: Context, cast?: string): Expr => {
  const name = [document.attribute?.fieldName, ...path].join('.')
  const subjectFor = (operand: unknown): Subject => {
    if (path.length === 0) return document
    if (cast === undefined) return { expr: scalarAt(document.expr, path, operand) }
    return { expr: castTo(scalarAt(document.expr, path, ''), cast) }
  }
  const entries = isPlainObject(value) ? entriesOf(value, context) : []
  if (entries.length === 0) return test(subjectFor(value), asStored(value), context, name)
  const here = (member: unknown): Expr => jsonCondition(document, path, member, context, cast)
  const conditions = entries.map(([key, operand]): Expr => {
    if (typeof key === 'string') {
      const [steps = '', type] = key.split('::')
      return jsonCondition(document, [...path, ...jsonSteps(steps)], operand, context, type)
    }
    if (key === Op.not && isPlainObject(operand)) return negated(here(operand))
    if (key === Op.and || key === Op.or) {
      const members = isPlainObject(operand)
        ? entriesOf(operand, context).map(([k, v]) => ({ [k]: v }))
        : [operand].flat()
      return junction(key === Op.and ? 'And' : 'Or', members.map(here))
    }
    if (path.length > 0 && CONTAINMENT.includes(key)) {
      return testWith(key, { ...document, expr: apply('at', [document.expr], path) }, operand, context, name)
    }
    return testWith(key, subjectFor(operand), asStored(operand), context, name)
  })
  return junction('And', conditions)
}
