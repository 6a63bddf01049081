/** Writes the rows of a join model. */
import { isPlainObject } from '../../model/builtin-types.js'
import { type Instance, isInstance, type Options } from '../model/internal.js'
import type { BelongsToMany } from './belongs-to-many.js'
import { idOf, keyOf } from './keys.js'

export const unlink = (
  association: BelongsToMany,
  instance: Instance,
  keys: ReadonlyArray<unknown>,
  options: Options,
): Promise<unknown> =>
  association.through.model.destroy({
    ...options,
    where: { ...association.linkTo(instance), [association.otherKey]: keys },
  })

/** The values for a pair's row: `through` of the options, under those that the target carries. */
const extrasOf = ({ through: { model } }: BelongsToMany, item: unknown, options: Options): Options => {
  const carried: unknown = isInstance(item) ? (item as Options)[model.name] : undefined
  return { ...options['through'], ...(isPlainObject(carried) && carried) }
}

/** Pairs an instance with each item, and when `exclusive` with nothing else. A pair that was soft-deleted comes back. */
export const link = async (
  association: BelongsToMany,
  instance: Instance,
  items: ReadonlyArray<unknown>,
  options: Options,
  exclusive: boolean,
): Promise<Array<unknown>> => {
  const { otherKey, targetKey, through } = association
  const { model } = through
  const { deletedAt } = model._timestampAttributes
  const own = association.linkTo(instance)
  const wanted = new Map(items.map((item) => [idOf(keyOf(item, targetKey)), item]))
  const where = exclusive ? own : { ...own, [otherKey]: items.map((item) => keyOf(item, targetKey)) }
  const reading = { ...options, where, raw: true, paranoid: false, rejectOnEmpty: false }
  const rows: Array<Options> = await model.unscoped().findAll(reading)
  const living: unknown = deletedAt ? (model.rawAttributes[deletedAt]?.defaultValue ?? null) : null
  const isDeleted = (row: Options): boolean => Boolean(deletedAt) && idOf(row[deletedAt as string]) !== idOf(living)
  // Where a pair may have many rows, its deleted ones are history and stay as they are.
  const usable = rows.filter((row) => !isDeleted(row) || through['unique'] !== false)
  const stored = new Map(
    usable.toSorted((a, b) => Number(isDeleted(b)) - Number(isDeleted(a))).map((row) => [idOf(row[otherKey]), row]),
  )

  const results: Array<unknown> = []
  const obsolete = [...stored].filter(([id, row]) => !wanted.has(id) && !isDeleted(row)).map(([, row]) => row[otherKey])
  if (obsolete.length > 0) results.push(await unlink(association, instance, obsolete, options))
  const missing = [...wanted]
    .filter(([id]) => !stored.has(id))
    .map(([, item]) => ({ ...extrasOf(association, item, options), ...own, [otherKey]: keyOf(item, targetKey) }))
  if (missing.length > 0) results.push(await model.bulkCreate(missing, { validate: true, ...options }))
  for (const [id, item] of wanted) {
    const row = stored.get(id)
    if (row === undefined) continue
    const changes = Object.entries(extrasOf(association, item, options)).filter(([name, value]) => row[name] !== value)
    if (isDeleted(row)) changes.push([deletedAt as string, living])
    if (changes.length === 0) continue
    const pair = { ...own, [otherKey]: row[otherKey] }
    results.push(
      await model
        .unscoped()
        .update(Object.fromEntries(changes), { ...options, where: pair, paranoid: !isDeleted(row) }),
    )
  }
  return results
}
