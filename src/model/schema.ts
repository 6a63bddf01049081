import { isPlainObject } from './builtin-types.js'
import { issuesOf } from './column-type.js'
import { kindOf, malformed, noSuch } from './failure.js'
import { type ForeignKey, ModelDefinition, type Relation } from './model.js'
import type { Key, RelationSpec } from './relation.js'
import type { CheckedRelations, Relations, Schema, Tables } from './schema-types.js'
import { scopeOf } from './scope.js'
import { type Field, TableDefinition } from './table.js'

type Models = ReadonlyMap<string, ModelDefinition>

const OPTIONS = ['references', 'targetReferences', 'match', 'scope', 'onDelete', 'onUpdate', 'constraint']
const ACTIONS: ReadonlyArray<unknown> = ['cascade', 'set null', 'set default', 'restrict', 'no action', undefined]

const fieldsOf = (place: string, { name, table }: ModelDefinition, key: Key | undefined): ReadonlyArray<Field> =>
  [key]
    .flat()
    .map(
      (field) =>
        table.fields.get(field ?? '') ?? malformed(`${place}: ${noSuch(name, 'field', field, table.fields.keys())}`),
    )

const family = ({ type }: Field): string => (type.sql.kind === 'bigint' ? 'integer' : type.sql.kind)

const foreignKeyOf = (
  place: string,
  [holder, key]: readonly [ModelDefinition, Key | undefined],
  [parent, referenced]: readonly [ModelDefinition, Key | undefined],
  { match = {}, constraint, onDelete, onUpdate }: RelationSpec['options'],
): ForeignKey => {
  const fields = fieldsOf(place, holder, key)
  const references = referenced === undefined ? parent.table.primaryKey : fieldsOf(place, parent, referenced)
  if (references.length === 0) malformed(`${place}: ${parent.name} has no primary key, so give "references"`)
  if (fields.length !== references.length) {
    malformed(`${place}: the key has ${fields.length} field(s), but refers to ${references.length} of ${parent.name}`)
  }
  for (const [index, field] of fields.entries()) {
    const other = references[index] ?? field
    if (family(field) !== family(other)) {
      const describe = (model: ModelDefinition, { name, type }: Field): string =>
        `${model.name}.${name} is ${type.sql.kind}`
      malformed(`${place}: ${describe(holder, field)}, but ${describe(parent, other)}`)
    }
  }
  for (const field of fieldsOf(place, holder, Object.keys(match))) {
    const [issue] = issuesOf(field.type, match[field.name])
    if (issue !== undefined) malformed(`${place}: the match for ${holder.name}.${field.name} ${issue.message}`)
  }
  for (const action of [onDelete, onUpdate]) {
    if (!ACTIONS.includes(action)) malformed(`${place}: "${action}" is not one of ${ACTIONS.slice(0, -1).join(', ')}`)
  }
  const enforced =
    constraint ?? (Object.keys(match).length === 0 && parent.table.isUnique(references.map(({ name }) => name)))
  return { holder, fields, parent, references, match: { ...match }, enforced, onDelete, onUpdate }
}

const relationOf = (models: Models, source: ModelDefinition, name: string, spec: RelationSpec): Relation => {
  const place = `Relation ${source.name}.${name}`
  const given: unknown = spec
  if (!isPlainObject(given) || !isPlainObject(given['options'])) {
    malformed(`${place} must be made by hasOne, hasMany, belongsTo or belongsToMany`)
  }
  if (source.table.fields.has(name) || name === '__proto__') malformed(`${place} has the name of a field`)
  const { kind, options } = spec
  const option = Object.keys(options).find((key) => !OPTIONS.includes(key))
  if (option !== undefined) malformed(noSuch(place, 'option', option, OPTIONS))
  const model = (wanted: string | undefined): ModelDefinition =>
    models.get(wanted ?? '') ?? malformed(`${place}: ${noSuch('the schema', 'model', wanted, models.keys())}`)

  const target = model(spec.target)
  const holder = kind === 'belongsTo' ? source : kind === 'belongsToMany' ? model(spec.through) : target
  const parent = kind === 'belongsTo' ? target : source
  const key = foreignKeyOf(place, [holder, spec.foreignKey], [parent, options.references], options)
  const otherKey =
    kind === 'belongsToMany'
      ? foreignKeyOf(place, [holder, spec.otherKey], [target, options.targetReferences], { ...options, match: {} })
      : undefined
  const scope = options.scope && scopeOf(`The scope of ${source.name}.${name}`, options.scope, target.table.fields)
  if (scope !== undefined && scope.omit.length > 0) malformed(`${place}: its scope may filter and order, but not omit`)
  return Object.freeze({ name, kind, source, target, key, otherKey, scope })
}

/** Names the tables and ties them together. A mistake in either throws at once, naming the model and field. */
export const schema = <T extends Tables, R extends Relations = Record<never, never>>(
  tables: T,
  relations?: R & NoInfer<CheckedRelations<T, R>>,
): Schema<T, R> => {
  if (!isPlainObject(tables)) malformed(`A schema needs an object of tables, but got ${kindOf(tables)}`)
  const models = new Map<string, ModelDefinition>()
  const resolved = new Map<string, Map<string, Relation>>()
  for (const [name, table] of Object.entries<unknown>(tables)) {
    if (!(table instanceof TableDefinition)) malformed(`Model ${name} must be made by Model.table`)
    const own = new Map<string, Relation>()
    resolved.set(name, own)
    models.set(name, new ModelDefinition(name, table, own))
  }
  const declared: Relations = relations ?? {}
  for (const [name, specs] of Object.entries(declared)) {
    const source = models.get(name) ?? malformed(noSuch('The schema', 'model', name, models.keys()))
    for (const [relation, spec] of Object.entries(specs ?? {})) {
      resolved.get(name)?.set(relation, relationOf(models, source, relation, spec))
    }
  }
  return Object.freeze(Object.fromEntries(models)) as unknown as Schema<T, R>
}
