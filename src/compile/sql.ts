/** The small SQL tree between the planner and the renderer. A string in it is syntax, never a user's value. */
import type { Lock } from '../algebra/clauses.js'

/** The values of one run of a plan, by slot. */
export type Values = ReadonlyArray<unknown>

export type Sql = string | Parameter | Sized | Select | ReadonlyArray<Sql>

/** A placeholder. `read` checks and encodes its value when the plan runs. */
export interface Parameter {
  readonly _tag: 'Parameter'
  readonly read: (values: Values) => unknown
}

/** SQL that depends on a size known only when the plan runs, such as a list where there are no array parameters. */
export interface Sized {
  readonly _tag: 'Sized'
  readonly size: (values: Values) => number
  readonly build: (size: number) => Sql
}

export interface CteSql {
  readonly name: string
  readonly recursive: boolean
  readonly body: Sql
}

export interface Select {
  readonly _tag: 'Select'
  /** A comment for the optimizer. */
  readonly hint?: string | undefined
  readonly distinct?: boolean
  readonly columns: ReadonlyArray<Sql>
  /** The first table and its joins. */
  readonly from?: Sql | undefined
  readonly where?: ReadonlyArray<Sql>
  readonly groupBy?: ReadonlyArray<Sql>
  readonly having?: ReadonlyArray<Sql>
  readonly orderBy?: ReadonlyArray<Sql>
  readonly limit?: number | undefined
  readonly offset?: Sql | undefined
  readonly lock?: Lock | undefined
}

export const parameter = (read: Parameter['read']): Parameter => ({ _tag: 'Parameter', read })

export const sql = (text: TemplateStringsArray, ...parts: ReadonlyArray<Sql>): Sql =>
  text.flatMap((piece, index) => [piece, parts[index] ?? ''])

export const separated = (parts: ReadonlyArray<Sql>, separator = ', '): Sql =>
  parts.flatMap((part, index) => (index === 0 ? [part] : [separator, part]))

export const call = (name: string, ...args: ReadonlyArray<Sql>): Sql => [name, '(', separated(args), ')']

/** A clause that is left out when it has no parts. */
export const clause = (keyword: string, parts: ReadonlyArray<Sql> | undefined, separator = ', '): Sql =>
  parts === undefined || parts.length === 0 ? '' : [` ${keyword} `, separated(parts, separator)]

/** Parsers limit the depth of an expression, and a plain chain is as deep as it is long. */
const CHAIN = 32

/** Conditions joined by `AND` or `OR`, with no outer brackets. */
export const chained = (parts: ReadonlyArray<Sql>, operator: 'AND' | 'OR'): Sql => {
  if (parts.length === 0) return operator === 'AND' ? '1 = 1' : '1 = 0'
  if (parts.length <= CHAIN) return separated(parts, ` ${operator} `)
  const groups = Array.from({ length: Math.ceil(parts.length / CHAIN) }, (_, index) =>
    parts.slice(index * CHAIN, (index + 1) * CHAIN),
  )
  return chained(
    groups.map((group) => sql`(${chained(group, operator)})`),
    operator,
  )
}

export const conditions = (keyword: string, parts: ReadonlyArray<Sql> | undefined): Sql =>
  parts === undefined || parts.length === 0 ? '' : [` ${keyword} `, chained(parts, 'AND')]
