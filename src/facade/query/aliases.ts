/** Operators written as strings. A key is an operator only if the application opted in to its alias. */
import { Op } from '../op.js'
import type { Context } from './context.js'

export type Key = string | symbol

const aliased = (key: string, { sequelize }: Context): symbol | undefined => {
  const aliases = sequelize.options.operatorsAliases as Record<string, symbol> | false | undefined
  return aliases && Object.hasOwn(aliases, key) ? aliases[key] : undefined
}

/** The entries of a condition, operators first, with each alias replaced by its operator. */
export const entriesOf = (condition: object, context: Context): Array<readonly [Key, unknown]> => {
  const record = condition as Record<Key, unknown>
  const entries: Array<readonly [Key, unknown]> = []
  for (const symbol of Object.getOwnPropertySymbols(record)) entries.push([symbol, record[symbol]])
  for (const key of Object.keys(record)) entries.push([aliased(key, context) ?? key, record[key]])
  return entries
}

const SPELLINGS: ReadonlyMap<string, symbol> = new Map<string, symbol>([
  ['=', Op.eq],
  ['!=', Op.ne],
  ['<>', Op.ne],
  ['>', Op.gt],
  ['>=', Op.gte],
  ['<', Op.lt],
  ['<=', Op.lte],
  ['IS', Op.is],
  ['IS NOT', Op.not],
  ['IN', Op.in],
  ['NOT IN', Op.notIn],
  ['BETWEEN', Op.between],
  ['NOT BETWEEN', Op.notBetween],
])

/** The operator for the comparator of `where(left, comparator, right)`. */
export const operatorSpelt = (comparator: string, context: Context): symbol | undefined =>
  SPELLINGS.get(comparator.trim().toUpperCase()) ?? aliased(comparator, context)
