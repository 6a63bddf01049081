/** Declares associations. */
import { AssociationError } from '../errors.js'
import { runHooksSync } from '../hooks/hooks.js'
import { type Instance, isModelClass, type ModelClass, type Options } from '../model/internal.js'
import { Association } from './association.js'
import { BelongsToMany } from './belongs-to-many.js'
import { BelongsTo } from './belongs-to.js'
import { HasMany } from './has-many.js'
import { HasOne } from './has-one.js'

export { Association, BelongsTo, BelongsToMany, HasMany, HasOne }

const KINDS = { belongsTo: BelongsTo, hasOne: HasOne, hasMany: HasMany, belongsToMany: BelongsToMany }

const METHODS: Readonly<Record<string, string>> = {
  addMultiple: 'add',
  removeMultiple: 'remove',
  hasAll: 'has',
  hasSingle: 'has',
}

/** A method that the model defines for itself stays. */
const addMixins = (association: Association): void => {
  const { prototype } = association.source
  const methods = association as unknown as Record<string, (...args: ReadonlyArray<unknown>) => unknown>
  for (const [accessor, name] of Object.entries(association.accessors)) {
    if (Object.hasOwn(prototype, name)) continue
    const method = METHODS[accessor] ?? accessor
    const value = function (this: Instance, ...args: ReadonlyArray<unknown>): unknown {
      return methods[method]?.(this, ...args)
    }
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true })
  }
}

export const associate = (
  kind: keyof typeof KINDS,
  source: ModelClass,
  target: unknown,
  given: Options = {},
): Association => {
  if (!isModelClass(target))
    throw new Error(`${source.name}.${kind} called with something that's not a subclass of Sequelize.Model`)
  const type = KINDS[kind]
  const hooks = Boolean(given['hooks'])
  const options: Options = { ...given, hooks, useHooks: hooks }
  const runsHooks = given['hooks'] !== false
  const { sequelize } = source
  if (runsHooks) runHooksSync(source, 'beforeAssociate', { source, target, type, sequelize }, options)
  const association = new type(source, target, options)
  const { as } = association
  if (association.isAliased && Object.hasOwn(source.associations, as)) {
    throw new AssociationError(
      `You have used the alias ${as} in two separate associations. Aliased associations must have unique aliases.`,
    )
  }
  association.addKeys()
  if (Object.hasOwn(source.rawAttributes, as)) {
    throw new Error(
      `Naming collision between attribute '${as}' and association '${as}' on model ${source.name}. To remedy this, change either foreignKey or as in your association definition`,
    )
  }
  source.associations[as] = association
  addMixins(association)
  if (runsHooks) runHooksSync(source, 'afterAssociate', { source, target, type, association, sequelize }, options)
  return association
}
