/** The relations that a database's foreign keys stand for. */
import type { ForeignKeyConstraint, TableDescription } from '../../algebra/schema/description.js'
import { foreignKeysIn, labelOf, primaryKeyOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { has } from '../../compile/schema/definitions.js'
import { Code, literalText, stringText } from '../source-text.js'
import { fieldName, joinedName, type Namer, pluralName, roleName } from './names.js'

/** A table with the names that its model gives it. */
export interface Pulled {
  readonly table: TableDescription
  readonly name: string
  readonly field: (column: string) => string
  /** Fields and relations share one set of names. */
  readonly members: Namer
}

interface Link {
  readonly child: Pulled
  readonly parent: Pulled
  readonly key: ForeignKeyConstraint
}

const familyOf = ({ table }: Pulled, column: string | undefined): string | undefined =>
  table.columns.find(({ name }) => name === column)?.type.kind.replace('bigint', 'integer')

const linksOf = (child: Pulled, all: ReadonlyArray<Pulled>): ReadonlyArray<Link> =>
  foreignKeysIn(child.table).flatMap((key) => {
    const parent = all.find(({ table }) => labelOf(table) === labelOf(key.parent))
    const fits =
      parent !== undefined &&
      key.columns.every((column, place) => familyOf(child, column) === familyOf(parent, key.references[place]))
    return fits ? [{ child, parent, key }] : []
  })

const hasKeyWithin = ({ constraints = [] }: TableDescription, columns: ReadonlyArray<string>): boolean =>
  constraints.some(
    (each) =>
      (each.kind === 'primary' || each.kind === 'unique') && each.columns.every((name) => columns.includes(name)),
  )

const keyOf = ({ field }: Pulled, columns: ReadonlyArray<string>): unknown =>
  columns.length === 1 ? field(columns.join()) : columns.map(field)

const referencesOf = ({ parent, key }: Link): unknown =>
  primaryKeyOf(parent.table).join() === key.references.join() ? undefined : keyOf(parent, key.references)

const call = (kind: string, model: Pulled, ...rest: ReadonlyArray<unknown>): Code => {
  const args = rest.map((each) => literalText(each)).filter((text) => text !== '{}')
  return new Code(`M.${kind}(${[stringText(model.name), ...args].join(', ')})`)
}

/** The two links of a table that does nothing but join, or that its keys say is there to join. */
const joinOf = (links: ReadonlyArray<Link>): readonly [Link, Link] | undefined => {
  const [first, second, third] = links
  if (first === undefined || second === undefined || third !== undefined) return undefined
  const { table } = first.child
  const columns = [...first.key.columns, ...second.key.columns]
  const isSideUnique = links.some(({ key }) => hasKeyWithin(table, key.columns))
  return hasKeyWithin(table, columns) && !isSideUnique ? [first, second] : undefined
}

export const relationsOf = (
  all: ReadonlyArray<Pulled>,
  dialect: Dialect,
): Readonly<Record<string, Readonly<Record<string, Code>>>> => {
  const relations = new Map(all.map((model) => [model, new Map<string, Code>()]))
  const add = (model: Pulled, names: ReadonlyArray<string>, code: Code): unknown =>
    relations.get(model)?.set(model.members.take(...names), code)
  const role = ({ key }: Link): string => roleName(key.columns) ?? fieldName(key.columns.join('_'))
  const byChild = all.map((child) => linksOf(child, all))

  for (const link of byChild.flat()) {
    const { child, parent, key } = link
    const [onDelete, onUpdate] = [key.onDelete, key.onUpdate].map((action) =>
      action === 'restrict' && !has(dialect, 'restrict') ? undefined : action,
    )
    const options = {
      references: referencesOf(link),
      onDelete,
      onUpdate,
      constraint: !hasKeyWithin(parent.table, key.references) || undefined,
    }
    const byRole = joinedName(role(link), parent.name)
    const names = [roleName(key.columns) ?? (child === parent ? byRole : fieldName(parent.name)), byRole]
    add(child, names, call('belongsTo', parent, keyOf(child, key.columns), options))
  }
  for (const links of byChild) {
    for (const link of links) {
      const { child, parent, key } = link
      const isOne = hasKeyWithin(child.table, key.columns)
      const plain = isOne ? fieldName(child.name) : pluralName(child.name)
      const byRole = joinedName(`${plain}By`, role(link))
      const names = links.filter((each) => each.parent === parent).length > 1 ? [byRole] : [plain, byRole]
      const options = {
        references: referencesOf(link),
        constraint: !hasKeyWithin(parent.table, key.references) || undefined,
      }
      add(parent, names, call(isOne ? 'hasOne' : 'hasMany', child, keyOf(child, key.columns), options))
    }
    const join = joinOf(links)
    for (const [near, far] of join === undefined ? [] : [join, [join[1], join[0]] as const]) {
      const { child } = near
      const plain = pluralName(roleName(far.key.columns) ?? far.parent.name)
      const options = { references: referencesOf(near), targetReferences: referencesOf(far) }
      const code = call(
        'belongsToMany',
        far.parent,
        child.name,
        keyOf(child, near.key.columns),
        keyOf(child, far.key.columns),
        options,
      )
      add(near.parent, [plain, joinedName(`${plain}Via`, child.name)], code)
    }
  }
  return Object.fromEntries(
    [...relations].filter(([, own]) => own.size > 0).map(([{ name }, own]) => [name, Object.fromEntries(own)]),
  )
}
