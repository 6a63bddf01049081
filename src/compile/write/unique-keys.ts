import type { ModelDefinition } from '../../model/model.js'
import type { IndexOptions } from '../../model/table-structure.js'

/** An index on an expression, a prefix, another collation or only some rows does not make its fields a key. */
const keyOf = ({ unique, where, fields }: IndexOptions): ReadonlyArray<ReadonlyArray<string>> => {
  const names = fields.flatMap((part) => {
    if (typeof part === 'string') return [part]
    return part.field !== undefined && part.length === undefined && part.collation === undefined ? [part.field] : []
  })
  return unique === true && where === undefined && names.length === fields.length ? [names] : []
}

/** The sets of fields on which an insert can conflict: the table's unique keys and its unique indexes. */
export const uniqueKeysOf = ({ table }: ModelDefinition): ReadonlyArray<ReadonlyArray<string>> => [
  ...table.uniqueKeys,
  ...(table.structure.indexes ?? []).flatMap(keyOf),
]
