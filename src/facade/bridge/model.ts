/** A facade model as the core's own queries and effects take it: with its defaults, timestamps, scope and associations. */
import { type Clauses, EMPTY, invalidQuery } from '../../algebra/clauses.js'
import type { ColumnDefault, ColumnRole } from '../../model/column.js'
import { type ForeignKey, ModelDefinition, type Relation } from '../../model/model.js'
import type { RelationKind } from '../../model/relation.js'
import { type Field, TableDefinition } from '../../model/table.js'
import { SequelizeMethod } from '../expressions.js'
import { coreModelOf } from '../model/core-model.js'
import { definitionCount } from '../model/definition/refresh.js'
import { defaultOf } from '../model/instance/build.js'
import type { Attribute, Loose, ModelClass, Options } from '../model/internal.js'
import { filterOf } from '../model/write/statements.js'

interface Made {
  readonly count: number
  readonly scope: unknown
  readonly core: ModelDefinition
}

const made = new WeakMap<ModelClass, Made>()

const KINDS: Readonly<Record<string, RelationKind>> = {
  HasOne: 'hasOne',
  HasMany: 'hasMany',
  BelongsTo: 'belongsTo',
  BelongsToMany: 'belongsToMany',
}

const defaultFor = (attribute: Attribute): ColumnDefault | undefined => {
  const given: unknown = attribute['defaultValue']
  if (given === undefined) return undefined
  return given instanceof SequelizeMethod
    ? { from: 'database', sql: undefined }
    : { from: 'function', make: () => defaultOf(attribute) }
}

/** The core takes only null to mean that a row is not deleted. */
const hasOwnMark = ({ rawAttributes, _timestampAttributes: { deletedAt = '' } }: ModelClass): boolean =>
  (rawAttributes[deletedAt]?.['defaultValue'] ?? null) !== null

const fieldsOf = (model: ModelClass): Map<string, Field> => {
  const names = { ...model._timestampAttributes, version: model._versionAttribute }
  const roles = new Map(Object.entries(names).map(([role, name]) => [name, role as ColumnRole]))
  return new Map(
    [...coreModelOf(model).table.fields].map(([name, field]) => [
      name,
      { ...field, default: field.default ?? defaultFor(model.rawAttributes[name] as Attribute), role: roles.get(name) },
    ]),
  )
}

const filterFor = (model: ModelClass, where: Options | undefined): Clauses | undefined =>
  where && { ...EMPTY, where: filterOf(model, where, {}) }

/** A scope that the core cannot hold makes an error of each query that would have needed it. */
const scopeOf = (model: ModelClass): Clauses | undefined => {
  if (hasOwnMark(model)) return invalidQuery(`${model.name} gives its deletedAt a default, which a core model cannot`)
  const { where, attributes, ...rest } = (model['_scope'] ?? {}) as Options
  const beyond = Array.isArray(attributes) || attributes?.include ? 'attributes' : Object.keys(rest)[0]
  if (beyond !== undefined) {
    return invalidQuery(`the scope of ${model.name} sets "${beyond}", which a core model cannot; use Query.unscoped`)
  }
  const omit = (attributes?.exclude ?? []).filter((name: string) => name in model.tableAttributes)
  return where === undefined && omit.length === 0 ? undefined : { ...EMPTY, where: filterOf(model, where, {}), omit }
}

const keyOf = (
  holder: ModelClass,
  field: string,
  parent: ModelClass,
  reference: string,
  match: Options = {},
): ForeignKey => {
  const [from, to] = [toCore(holder), toCore(parent)]
  const referenced = parent.rawAttributes[reference] ?? parent.fieldRawAttributesMap[reference]
  return {
    holder: from,
    fields: [from.field(field)],
    parent: to,
    references: [to.field(referenced?.fieldName ?? parent.primaryKeyAttribute)],
    match,
    enforced: false,
    onDelete: undefined,
    onUpdate: undefined,
  }
}

const relationOf = (source: ModelClass, association: Loose): Relation => {
  const { as: name, target, through, foreignKey, otherKey, sourceKey, targetKey, scope } = association
  const kind = KINDS[association.associationType] as RelationKind
  const isLinked = kind === 'belongsToMany'
  const key =
    kind === 'belongsTo'
      ? keyOf(source, foreignKey, target, targetKey)
      : keyOf(isLinked ? through.model : target, foreignKey, source, sourceKey, through?.scope)
  return {
    name,
    kind,
    source: toCore(source),
    target: toCore(target),
    key,
    otherKey: isLinked ? keyOf(through.model, otherKey, target, targetKey) : undefined,
    scope: filterFor(target, scope),
  }
}

/** The same model each time, until an attribute, an association or the scope changes. */
export const toCore = (model: ModelClass): ModelDefinition => {
  const [known, count, scope] = [made.get(model), definitionCount(), model['_scope']]
  if (known?.count === count && known.scope === scope) return known.core
  const { name, schema, structure } = coreModelOf(model).table
  const relations = new Map<string, Relation>()
  const table = new TableDefinition(name, schema, fieldsOf(model), structure, scopeOf(model), [])
  const core = new ModelDefinition(model.name, table, relations)
  // Kept before its relations are made, as they may lead back to it.
  made.set(model, { count, scope, core })
  for (const association of Object.values(model.associations))
    relations.set(association.as, relationOf(model, association))
  return core
}
