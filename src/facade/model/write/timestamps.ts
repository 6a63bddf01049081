import { defaultOf } from '../instance/build.js'
import type { Loose, ModelClass, Values } from '../internal.js'

/** MySQL's DATETIME keeps whole seconds unless it is given a precision, and an instance should hold what is stored. */
export const timeFor = (model: ModelClass, name: string, now = Date.now()): Date => {
  const isCoarse =
    ['mysql', 'mariadb'].includes(model.sequelize.getDialect()) && !model.rawAttributes[name]?.type.options?.length
  return new Date(isCoarse ? now - (now % 1000) : now)
}

export const firstTimeFor = (model: ModelClass, name: string, now?: number): Loose =>
  defaultOf(model.rawAttributes[name]) ?? timeFor(model, name, now)

/** Gives a new row the timestamps that it lacks. */
export const stampNewRow = (model: ModelClass, values: Values, now = Date.now()): void => {
  const { createdAt, updatedAt } = model._timestampAttributes
  for (const name of [createdAt, updatedAt]) {
    if (name !== undefined && name in model.rawAttributes) values[name] ||= firstTimeFor(model, name, now)
  }
}

/** What `deletedAt` holds in a row that is not deleted. */
export const notDeletedValue = (model: ModelClass, deletedAt: string): Loose =>
  defaultOf(model.rawAttributes[deletedAt]) ?? null

/** The `updatedAt` attribute, unless the model has none or the write is `silent`. */
export const touchedBy = (model: ModelClass, { silent }: Values): string | undefined => {
  const { updatedAt } = model._timestampAttributes
  return silent || updatedAt === undefined || !(updatedAt in model.rawAttributes) ? undefined : updatedAt
}
