/** A `literal` in `attributes` is a piece of a select list: it may hold several items, each with its own alias. */

import { Literal } from '../expressions.js'

interface SelectItem {
  readonly source: Literal
  readonly name: string
}

const TOKEN = /'(?:[^']|'')*'|"[^"]*"|`[^`]*`|[()[\],]/g
const NAME = String.raw`"[^"]+"|\x60[^\x60]+\x60|'[^']+'|\[[^\]]+\]|[\p{L}_][\p{L}\d_$]*`
const ALIASED = new RegExp(String.raw`^(.*\S)(?:\s+AS\s+|(?<=\))\s*AS\s+|(?<=\))\s+(?!END\b))(${NAME})$`, 'isu')
const COLUMN = new RegExp(String.raw`^(?:DISTINCT[\s(]+)?(?:(?:${NAME})\.)*(${NAME}|\*)\)?$`, 'iu')

const unquoted = (name: string): string => (/^["'`[]/.test(name) ? name.slice(1, -1) : name)

const splitAtCommas = (list: string): Array<string> => {
  const items: Array<string> = []
  let [depth, start] = [0, 0]
  for (const { 0: token, index } of list.matchAll(TOKEN)) {
    if (token === '(' || token === '[') depth++
    else if (token === ')' || token === ']') depth--
    else if (token === ',' && depth === 0) {
      items.push(list.slice(start, index))
      start = index + 1
    }
  }
  return [...items, list.slice(start)].map((item) => item.trim())
}

const itemOf = (item: string): SelectItem => {
  const [, text, alias] = ALIASED.exec(item) ?? []
  return { source: new Literal(text ?? item), name: unquoted(alias ?? COLUMN.exec(item)?.[1] ?? item) }
}

const known = new WeakMap<Literal, ReadonlyArray<SelectItem>>()

export const selectItemsIn = (list: Literal): ReadonlyArray<SelectItem> => {
  const items = known.get(list) ?? splitAtCommas(String(list.val)).map(itemOf)
  known.set(list, items)
  return items
}
