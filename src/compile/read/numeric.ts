/** The type that numbers of different types meet in. */
import { BIGINT, FLOAT, SAFE_INTEGER, UNTYPED, wideDecimal } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import { isNumeric } from '../../model/sql-type.js'
import type { Lowered, Scope } from './scope.js'

export const scaleOf = ({ type: { sql } }: Lowered): number => (sql.kind === 'decimal' ? sql.scale : 0)

export const describe = ({ place, type }: Lowered): string => `${place ?? 'an expression'} (${type.sql.kind})`

export const checkNumeric = (value: Lowered): Lowered =>
  isNumeric(value.type.sql) || value.type.sql.kind === 'native' ? value : invalid(`${describe(value)} is not a number`)

/** A float and an exact number past its range have no common type, as one of them would have to be rounded. */
export const commonNumber = (parts: ReadonlyArray<Lowered>, scale: number, scope: Scope): ColumnType => {
  const kinds = parts.map((part) => checkNumeric(part).type.sql.kind)
  if (kinds.includes('native')) return UNTYPED
  if (kinds.includes('float')) {
    const exact = parts.find(({ type }) => type.sql.kind === 'decimal' || type.sql.kind === 'bigint')
    return exact === undefined
      ? FLOAT
      : invalid(`${describe(exact)} is exact and cannot mix with a float; cast one of them`)
  }
  if (!kinds.includes('decimal')) return kinds.includes('bigint') ? BIGINT : SAFE_INTEGER
  return wideDecimal(scale) ?? invalid(`${scope.name}: a computed decimal can have at most 30 places`)
}

export const castTo = (value: Lowered, type: ColumnType, { context }: Scope): Lowered => ({
  sql: context.dialect.syntax.cast(value, type.sql),
  type,
  nullable: value.nullable,
})

export const asFloat = (value: Lowered, scope: Scope): Lowered =>
  checkNumeric(value).type === FLOAT ? value : castTo(value, FLOAT, scope)
