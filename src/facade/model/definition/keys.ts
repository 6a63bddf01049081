/** The sets of attributes that no two rows share. */
import type { Loose, ModelClass, Options } from '../internal.js'

export interface Key {
  readonly names: ReadonlyArray<string>
  /** The condition of a partial index. */
  readonly where?: unknown
}

export const ofColumn = (model: ModelClass, column: Loose): string | undefined => {
  const name = typeof column === 'string' ? column : (column.attribute ?? column.name)
  return (model.fieldRawAttributesMap[name] ?? model.tableAttributes[name])?.fieldName
}

/** The unique keys but the primary one. An index on an expression is left out, as no row's values can name it. */
export const uniqueKeysOf = (model: ModelClass): Array<Key> =>
  [
    ...Object.values(model.uniqueKeys),
    ...model._indexes.filter((index) => index['unique'] || index['type'] === 'UNIQUE'),
  ].flatMap((key: Options) => {
    const names: Array<string | undefined> = key['fields'].map((column: unknown) => ofColumn(model, column))
    return names.every((name) => name !== undefined) ? [{ names, where: key['where'] }] : []
  })
