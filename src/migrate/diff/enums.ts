/** Enums that are types of their own. A value can be added in place; any other change makes the type again. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import {
  compact,
  type DatabaseDescription,
  type EnumDescription,
  findNamed,
  refOf,
} from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { enumsUsedBy, fitted } from '../../compile/schema/describe.js'

/** A value that is added in a transaction cannot be used in it, as a default or a check would. */
const growsInPlace = (old: EnumDescription, type: EnumDescription, to: DatabaseDescription): boolean => {
  const uses = JSON.stringify(to.tables, (key, value: unknown) =>
    key === 'values' || key === 'name' ? undefined : value,
  )
  const isUsed = (value: string): boolean =>
    uses.includes(JSON.stringify(value)) ||
    uses.includes(`'${JSON.stringify(value).slice(1, -1).replaceAll("'", "''")}'`)
  const kept = type.values.filter((value) => old.values.includes(value))
  return (
    JSON.stringify(kept) === JSON.stringify(old.values) &&
    type.values[0] === old.values[0] &&
    !type.values.some((value) => !old.values.includes(value) && isUsed(value))
  )
}

/** What has to come before the tables change. */
export const enumChanges = (
  from: DatabaseDescription,
  to: DatabaseDescription,
  dialect: Dialect,
): ReadonlyArray<SchemaChange> =>
  enumsUsedBy(to.tables, dialect).flatMap((type): ReadonlyArray<SchemaChange> => {
    const old = findNamed(from.enums, type)
    const create: SchemaChange = { _tag: 'CreateEnum', enum: type }
    if (old === undefined) return [create]
    if (!growsInPlace(old, type, to))
      return [{ _tag: 'RenameEnum', enum: refOf(old), to: fitted(`${old.name}_old`, dialect) }, create]
    return type.values.flatMap((value, place) =>
      old.values.includes(value)
        ? []
        : compact({ _tag: 'AddEnumValue' as const, enum: refOf(type), value, after: type.values[place - 1] }),
    )
  })

/** Those that columns had and no longer have. An enum that no column had is not Sequent's to drop. */
export const enumDrops = (
  from: DatabaseDescription,
  to: DatabaseDescription,
  dialect: Dialect,
): ReadonlyArray<SchemaChange> => {
  const kept = enumsUsedBy(to.tables, dialect)
  return enumsUsedBy(from.tables, dialect)
    .filter((type) => findNamed(kept, type) === undefined)
    .map((type) => ({ _tag: 'DropEnum', enum: refOf(type) }))
}
