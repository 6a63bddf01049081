import type { Clauses } from '../../algebra/clauses.js'
import { invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Session } from '../session.js'
import type { Names } from './store/keys.js'

export const allFields = (model: ModelDefinition): Names => [...model.table.fields.keys()]

/** The fields that a read of the model, or of `query`, would show. */
export const shownFields = (model: ModelDefinition, query?: Clauses): Names => {
  const hidden = query?.unscoped === true ? undefined : model.table.defaultScope?.omit
  const visible = hidden === undefined ? allFields(model) : allFields(model).filter((name) => !hidden.includes(name))
  if (query === undefined) return visible
  const { select, omit, computed } = query
  for (const name of [...select, ...omit]) if (!computed.some((each) => each.name === name)) model.field(name)
  const shown = visible.filter((name) => (select.length === 0 || select.includes(name)) && !omit.includes(name))
  return shown.length > 0 ? shown : invalid(`${model.name}: the query selects no field to return`)
}

const shownOfModel = (model: ModelDefinition): Names => shownFields(model)

/** `shownFields` of a whole model, worked out once. */
export const shownByDefault = ({ plans }: Session, model: ModelDefinition): Names => plans.about(model, shownOfModel)
