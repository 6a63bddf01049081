import type { Expr } from '../../algebra/expr.js'
import type { ModelClass } from '../model/internal.js'
import type { Context } from './context.js'
import { subjectNamed } from './references.js'
import { test } from './operators.js'

/** Hides a paranoid model's deleted rows: those in which `deletedAt` no longer has its default. */
export const paranoidFilter = (
  model: ModelClass,
  context: Context = { sequelize: model.sequelize, model },
): Expr | undefined => {
  const { deletedAt } = model._timestampAttributes
  if (!deletedAt) return undefined
  const subject = subjectNamed(deletedAt, context)
  return test(subject, subject.attribute?.['defaultValue'] ?? null, context, deletedAt)
}
