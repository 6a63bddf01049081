/** Names for models, fields and relations, from the names in a database. */
import { pluralize, singularize } from 'inflection'

const wordsOf = (name: string): ReadonlyArray<string> =>
  name.match(/\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+\d*|\d+/gu)?.map((word) => word.toLowerCase()) ?? [
    'unnamed',
  ]

const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1)

const camel = ([first = '', ...rest]: ReadonlyArray<string>): string =>
  (first + rest.map(capital).join('')).replace(/^(?=\d)/, '_')

const inflected = (name: string, inflect: (word: string) => string): ReadonlyArray<string> =>
  wordsOf(name).map((word, place, all) => (place === all.length - 1 ? inflect(word) || word : word))

export const fieldName = (column: string): string => camel(wordsOf(column))

export const modelName = (table: string): string => capital(camel(inflected(table, singularize)))

export const pluralName = (name: string): string => camel(inflected(name, pluralize))

/** What a key points to, as `author` for `author_id`, when its name says. */
export const roleName = (columns: ReadonlyArray<string>): string | undefined => {
  const words = wordsOf(columns[0] ?? '')
  return columns.length === 1 && words.length > 1 && words.at(-1) === 'id' ? camel(words.slice(0, -1)) : undefined
}

export const joinedName = (first: string, second: string): string => first + capital(second)

/** Hands out the first of some names that is free, or else the last with a number. */
export class Namer {
  private readonly taken: Set<string>

  constructor(reserved: ReadonlyArray<string> = []) {
    this.taken = new Set(reserved)
  }

  take(...wanted: ReadonlyArray<string>): string {
    let name = wanted.find((each) => !this.taken.has(each)) ?? ''
    for (let count = 2; name === '' || this.taken.has(name); count++) name = `${wanted.at(-1)}${count}`
    this.taken.add(name)
    return name
  }
}
