/** What instances need to know of their model, worked out once for each set of attributes. */
import type { ModelDefinition } from '../../../model/model.js'
import type { Attribute, Instance, Loose, ModelClass, Options } from '../internal.js'

export type Getter = (this: Instance, name: string, options: Options) => unknown

export type Setter = (this: Instance, value: unknown, name: string) => unknown

export interface Layout {
  readonly attributes: ReadonlyMap<string, Attribute>
  readonly names: ReadonlyArray<string>
  /** The attributes that have a column. */
  readonly stored: ReadonlyArray<string>
  readonly getters: ReadonlyMap<string, Getter>
  readonly setters: ReadonlyMap<string, Setter>
  /** Attributes with a default that `build` gives. Those of `createdAt` and `updatedAt` wait for `save`. */
  readonly defaulted: ReadonlyArray<Attribute>
  /** Attributes that `set` leaves alone in a stored row. */
  readonly readOnly: ReadonlySet<string>
  /** Core models by schema and table. */
  readonly coreModels: Map<string | null, Map<string, ModelDefinition>>
}

export const isVirtual = (attribute: Attribute): boolean => attribute.type.key === 'VIRTUAL'

export const isJson = (attribute: Attribute | undefined): boolean =>
  attribute?.type.key === 'JSON' || attribute?.type.key === 'JSONB'

const accessorsOf = (all: ReadonlyArray<Attribute>, kind: 'get' | 'set', methods: Options = {}): Map<string, Loose> =>
  new Map([
    ...Object.entries(methods),
    ...all.filter((attribute) => attribute[kind]).map((attribute) => [attribute.fieldName, attribute[kind]] as const),
  ])

export const layoutOf = (model: ModelClass): Layout => {
  const all = Object.values(model.rawAttributes)
  const timestamps: Array<string> = Object.values(model._timestampAttributes)
  const { createdAt, updatedAt } = model._timestampAttributes
  return {
    attributes: new Map(Object.entries(model.rawAttributes)),
    names: Object.keys(model.rawAttributes),
    stored: Object.keys(model.tableAttributes),
    getters: accessorsOf(all, 'get', model.options['getterMethods']),
    setters: accessorsOf(all, 'set', model.options['setterMethods']),
    defaulted: all.filter(
      (each) => each['defaultValue'] !== undefined && ![createdAt, updatedAt].includes(each.fieldName),
    ),
    readOnly: new Set(model._versionAttribute === undefined ? timestamps : [...timestamps, model._versionAttribute]),
    coreModels: new Map(),
  }
}
