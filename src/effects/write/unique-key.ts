import { uniqueKeysOf } from '../../compile/write/unique-keys.js'
import { invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import { listOf } from './options.js'
import { type Names, namesOf } from './store/keys.js'

export const describeKeys = (model: ModelDefinition): string =>
  uniqueKeysOf(model).length === 0
    ? 'it has none'
    : `it has ${uniqueKeysOf(model)
        .map((key) => `(${key.join(', ')})`)
        .join(', ')}`

/** Without a constraint on just these fields, nothing would stop two writers from both inserting. */
export const conflictKey = (model: ModelDefinition, given: unknown): Names => {
  const names = listOf(model, 'a key', given).map((name) => model.field(name as string).name)
  return (
    uniqueKeysOf(model).find((key) => key.length === names.length && key.every((name) => names.includes(name))) ??
    invalid(`${model.name} has no unique key (${names.join(', ')}); ${describeKeys(model)}`)
  )
}

export const primaryKeyOf = (model: ModelDefinition, operation: string): Names =>
  model.table.primaryKey.length > 0
    ? namesOf(model.table.primaryKey)
    : invalid(`${model.name} has no primary key, which ${operation} needs`)
