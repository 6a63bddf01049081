/** Foreign keys, and the values of keys. */
import { isPlainObject } from '../../model/builtin-types.js'
import { type Attribute, type Instance, isInstance, type ModelClass, type Options } from '../model/internal.js'
import { comparable } from '../query/fold.js'
import { listOf } from '../query/merge-options.js'

/** The `foreignKey` or `otherKey` option, which is a name or an attribute's definition. */
export const keyOption = (option: unknown): { readonly name: string | undefined; readonly definition: Options } => {
  if (!isPlainObject(option)) return { name: (option as string | undefined) || undefined, definition: {} }
  const { name, fieldName, ...definition } = option
  return { name: (name ?? fieldName) as string | undefined, definition }
}

export const attributeOf = (model: ModelClass, name: string): Attribute => model.rawAttributes[name] as Attribute

/** The attribute that a foreign key points at: the one that `option` names, or else the primary key. */
export const referencedKey = (model: ModelClass, options: Options, option: 'sourceKey' | 'targetKey'): string => {
  const name: string | undefined = options[option] ?? model.primaryKeyAttribute
  if (name === undefined) throw new Error(`${model.name} has no primary key, so the association needs a ${option}`)
  const attribute = model.rawAttributes[name] ?? model.fieldRawAttributesMap[name]
  if (attribute !== undefined) return attribute.fieldName
  throw new Error(
    `Unknown attribute "${name}" passed as ${option}, define this attribute on model "${model.name}" first`,
  )
}

interface ForeignKey {
  readonly holder: ModelClass
  readonly name: string
  readonly parent: ModelClass
  readonly key: string
  /** What deleting the parent does by default, when the key cannot be null. */
  readonly otherwise: 'CASCADE' | 'NO ACTION'
}

/** What the holder already says of the attribute stays. `options` gains the actions that were chosen. */
export const addForeignKey = ({ holder, name, parent, key, otherwise }: ForeignKey, options: Options): void => {
  const { definition } = keyOption(options['foreignKey'])
  const referenced = attributeOf(parent, key)
  const attribute: Options = { type: options['keyType'] ?? referenced.type, allowNull: true, ...definition }
  if (options['constraints'] !== false) {
    const { allowNull } = holder.rawAttributes[name] ?? attribute
    options['onDelete'] ??= allowNull === false || attribute['allowNull'] === false ? otherwise : 'SET NULL'
    options['onUpdate'] ??= 'CASCADE'
  }
  // One column of a composite key is not unique, so nothing can reference it.
  const isPartOfKey = parent.primaryKeyAttributes.length > 1 && parent.primaryKeyAttributes.includes(key)
  if (
    (options['foreignKeyConstraint'] || options['onDelete'] || options['onUpdate']) &&
    options['constraints'] !== false &&
    !isPartOfKey
  ) {
    attribute['references'] = { ...attribute['references'], model: parent.getTableName(), key: referenced.field }
    attribute['onDelete'] = options['onDelete']
    attribute['onUpdate'] = options['onUpdate']
  }
  holder.mergeAttributes({ [name]: attribute })
}

export const storedValue = (instance: Instance, attribute: string): unknown => instance.getDataValue(attribute)

/** The value by which an instance's related rows are found. */
export const ownKey = (instance: Instance, attribute: string): unknown => {
  const value = storedValue(instance, attribute)
  if (value !== undefined) return value
  throw new Error(`The association needs "${attribute}" of this ${instance.constructor.name}, which was not loaded`)
}

/** The key of an instance, or the value itself when it is already a key. */
export const keyOf = (item: unknown, attribute: string): unknown =>
  isInstance(item) ? storedValue(item, attribute) : item

/** Keys are the same whether they are written as numbers or as text. */
export const idOf = (key: unknown): string => String(comparable(key))

/** The condition that finds an instance, or a row by its primary key. */
export const rowWhere = (model: ModelClass, item: unknown): Options =>
  isInstance(item)
    ? Object.fromEntries(model.primaryKeyAttributes.map((name: string) => [name, storedValue(item, name)]))
    : { [model.primaryKeyAttribute as string]: item }

export const rowId = (model: ModelClass, item: unknown): string =>
  JSON.stringify(Object.values(rowWhere(model, item)).map(idOf))

export const distinctRows = (model: ModelClass, items: unknown): Array<unknown> => [
  ...new Map(listOf(items).map((item) => [rowId(model, item), item])).values(),
]

/** A getter that is given many instances answers for each, by its key. */
export const firstByKey = (keys: ReadonlyArray<unknown>, rows: ReadonlyArray<Instance>, attribute: string): Options => {
  const found = new Map(rows.toReversed().map((row) => [idOf(storedValue(row, attribute)), row]))
  return Object.fromEntries(keys.map((key) => [idOf(key), found.get(idOf(key)) ?? null]))
}

/** The number of rows that a getter would give, which is the number of groups when it groups. */
export const sizeOf = (counted: number | ReadonlyArray<unknown>): number =>
  typeof counted === 'number' ? counted : counted.length

/** `fields` lists what a write may set, so it has to list what the association sets. */
export const withFields = (options: Options, names: ReadonlyArray<string>): Options =>
  options['fields'] ? { ...options, fields: [...new Set([...options['fields'], ...names])] } : options

/** The second argument of a `create` mixin may be just the list of fields. */
export const createOptions = (options: Options | undefined): Options =>
  Array.isArray(options) ? { fields: options } : (options ?? {})
