/** PostgreSQL's text forms of arrays, ranges and hstore. Each `parse` undoes its `format`. */
import type { Convert } from '../../compile/wire.js'
import { badValue } from '../../model/failure.js'
import { isInfinity, type Range, type RangeBound } from '../../model/range.js'

const quoted = (encoded: unknown): string => {
  const text = Buffer.isBuffer(encoded) ? `\\x${encoded.toString('hex')}` : String(encoded)
  return `"${text.replace(/["\\]/g, '\\$&')}"`
}

const unquoted = (token: string): string =>
  token.startsWith('"') ? token.slice(1, -1).replace(/\\(.)/gs, '$1') : token

const QUOTED = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`

export interface ArrayForm {
  readonly delimiter: string
  /** The levels of a nested list that are dimensions. Any further ones belong to its members. */
  readonly depth: number
}

const USUAL: ArrayForm = { delimiter: ',', depth: Infinity }

export const formatArray = (list: ReadonlyArray<unknown>, encode: Convert, form = USUAL): string => {
  const format = (member: unknown): string => {
    if (member === null || member === undefined) return 'NULL'
    const isRow = Array.isArray(member) && form.depth > 1
    return isRow ? formatArray(member, encode, { ...form, depth: form.depth - 1 }) : quoted(encode(member))
  }
  return `{${Array.from(list, format).join(form.delimiter)}}`
}

const tokensBetween = (delimiter: string): RegExp => new RegExp(`${QUOTED}|[{}]|[^{}"${delimiter}]+`, 'gs')
const BY_COMMA = tokensBetween(',')

export const parseArray = (text: string, decode: Convert, { delimiter } = USUAL): ReadonlyArray<unknown> => {
  // An array that does not start at 1 has its bounds in front, as in `[0:1]={a,b}`.
  const tokens = text.slice(text.indexOf('{')).match(delimiter === ',' ? BY_COMMA : tokensBetween(delimiter)) ?? []
  const open: Array<Array<unknown>> = [[]]
  for (const token of tokens) {
    if (token === '{') open.push([])
    else {
      const member = token === '}' ? open.pop() : token === 'NULL' ? null : decode(unquoted(token))
      open.at(-1)?.push(member)
    }
  }
  const list = open[0]?.[0]
  return Array.isArray(list) ? list : badValue('is not an array')
}

export const formatRange = (range: Range<unknown>, encode: Convert): string => {
  if (range === 'empty') return range
  const end = (bound: RangeBound<unknown> | null): string =>
    bound === null ? '' : isInfinity(bound.value) ? bound.value : quoted(encode(bound.value))
  const { lower, upper } = range
  return `${lower?.inclusive === true ? '[' : '('}${end(lower)},${end(upper)}${upper?.inclusive === true ? ']' : ')'}`
}

const RANGE = /^([[(])"?([^,"]*)"?,"?([^,"]*)"?([\])])$/

export const parseRange = (text: string, decode: Convert): Range<unknown> => {
  if (text === 'empty') return text
  const [, opening, lower = '', upper = '', closing] = RANGE.exec(text) ?? badValue('is not a range')
  const bound = (end: string, inclusive: boolean): RangeBound<unknown> | null =>
    end === '' ? null : { value: isInfinity(end.toLowerCase()) ? end.toLowerCase() : decode(end), inclusive }
  return { lower: bound(lower, opening === '['), upper: bound(upper, closing === ']') }
}

export const formatHstore = (map: object): string =>
  Object.entries(map)
    .map(([key, value]) => `${quoted(key)}=>${value === null ? 'NULL' : quoted(value)}`)
    .join(',')

const PAIR = new RegExp(`(${QUOTED})=>(${QUOTED}|NULL)`, 'gs')

export const parseHstore = (text: string): Readonly<Record<string, string | null>> =>
  Object.fromEntries(
    Array.from(text.matchAll(PAIR), ([, key = '', value = '']) => [
      unquoted(key),
      value === 'NULL' ? null : unquoted(value),
    ]),
  )
