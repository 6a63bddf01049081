import { malformed, noSuch } from './failure.js'

/** What a table declares beyond its columns, for `sync` and migrations. */
export interface TableStructure<FieldName extends string = string> {
  /** Sets of fields that no two rows may share. */
  readonly unique?: ReadonlyArray<ReadonlyArray<FieldName>>
}

const OPTIONS = ['schema', 'defaultScope', 'rules', 'unique']

export const checkStructure = (
  table: string,
  structure: TableStructure,
  fields: ReadonlyArray<string>,
): TableStructure => {
  const owner = `Table "${table}"`
  const option = Object.keys(structure).find((key) => !OPTIONS.includes(key))
  if (option !== undefined) malformed(noSuch(owner, 'option', option, OPTIONS))
  for (const key of structure.unique ?? []) {
    const given: unknown = key
    if (!Array.isArray(given) || key.length === 0) malformed(`${owner}: each unique key is a list of fields`)
    for (const field of key) if (!fields.includes(field)) malformed(noSuch(owner, 'field', field, fields))
  }
  return structuredClone(structure)
}
