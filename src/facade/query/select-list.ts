/** A `literal` in `attributes` is a piece of a select list: it may hold several items, each with its own alias. */

export interface SelectItem {
  readonly text: string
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

export const selectItemsIn = (list: string): Array<SelectItem> =>
  splitAtCommas(list).map((item) => {
    const [, text, alias] = ALIASED.exec(item) ?? []
    if (text !== undefined && alias !== undefined) return { text, name: unquoted(alias) }
    return { text: item, name: unquoted(COLUMN.exec(item)?.[1] ?? item) }
  })
