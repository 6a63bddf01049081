/** Which unique key decides that a row is stored already. */
import { type Expr, NONE } from '../../../algebra/expr.js'
import type { Conflict } from '../../../algebra/write.js'
import { inlineCondition } from '../../../compile/schema/inline.js'
import { coreModelOf } from '../core-model.js'
import { type Key, ofColumn, uniqueKeysOf } from '../definition/keys.js'
import type { ModelClass, Options } from '../internal.js'
import { filterOf } from './statements.js'

/** The first key that the caller gave all of, or else part of. As in Sequelize, a bulk write tries the primary key last. */
const likelyKey = (model: ModelClass, given: ReadonlyArray<string>, isBulk: boolean): Key => {
  const primary: Key = { names: model.primaryKeyAttributes }
  const unique = uniqueKeysOf(model)
  const keys = (isBulk ? [...unique, primary] : [primary, ...unique]).filter(({ names }) => names.length > 0)
  const isGiven = (name: string): boolean => given.includes(name)
  return keys.find(({ names }) => names.every(isGiven)) ?? keys.find(({ names }) => names.some(isGiven)) ?? primary
}

export const attributesNamed = (model: ModelClass, names: ReadonlyArray<string>, option: string): Array<string> =>
  names.map((name) => {
    const found = model.tableAttributes[name]?.fieldName ?? ofColumn(model, name)
    if (found === undefined)
      throw new Error(`The option "${option}" names "${name}", which ${model.name} does not store`)
    return found
  })

/** A database knows a partial index by its condition, and cannot match one that has parameters. */
const indexCondition = (model: ModelClass, condition: Expr | undefined): Expr | undefined => {
  if (condition === undefined) return undefined
  const text = inlineCondition(condition, coreModelOf(model).table, model.sequelize.coreDialect)
  return { _tag: 'Tuple', items: [{ _tag: 'Raw', text: [text], args: NONE }] }
}

/** `given` are the attributes that the caller supplied, and `option` is the one that can name the key instead. */
export const conflictOf = (
  model: ModelClass,
  given: ReadonlyArray<string>,
  overwrite: ReadonlyArray<string>,
  options: Options,
  option: 'conflictFields' | 'conflictAttributes',
): Conflict | undefined => {
  const chosen: Key | undefined = options[option]?.length
    ? { names: attributesNamed(model, options[option], option) }
    : undefined
  const key = chosen ?? likelyKey(model, given, option === 'conflictAttributes')
  // On MySQL a clash on any unique key makes the update, including one that only the database knows.
  const isAnyKey = chosen === undefined && model.sequelize.coreDialect.name === 'mysql'
  if (!isAnyKey && key.names.length === 0) return undefined
  const keyWhere = indexCondition(model, filterOf(model, options['conflictWhere'] ?? key.where, options))
  return {
    _tag: 'Conflict',
    key: isAnyKey ? NONE : key.names,
    keyWhere: isAnyKey ? undefined : keyWhere,
    overwrite,
    set: NONE,
  }
}
