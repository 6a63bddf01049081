/** Inserts a row with new related rows. Each relation at each level is one bulk insert. */
import { LIMITS } from '../../algebra/limits.js'
import type { ShapeOf } from '../../algebra/types.js'
import type { Row } from '../../compile/result.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { validationError, type ValidationIssue } from '../../model/errors.js'
import { beyondLimit, fail, kindOf } from '../../model/failure.js'
import { isToMany, type ModelDefinition, modelOf, type Relation, THROUGH } from '../../model/model.js'
import type { AnyModel } from '../../model/schema-types.js'
import { ModelHooks } from '../hooks/run.js'
import { type Effect, effect, type Session } from '../session.js'
import { pointerFields, pointerTo } from './foreign-key.js'
import { createRows } from './insert.js'
import { allFields, shownFields } from './returning.js'
import { ownValue } from './row-builder.js'
import { type Names, pick } from './store/keys.js'
import type { Created, NestedInsert, NothingUnknown } from './types.js'
import { type Path, Validation } from './validate.js'

/** A row of the caller's tree. Keys are added to `values` as the rows that they point at are stored. */
interface Node {
  readonly path: Path
  readonly values: Row
  readonly related: Map<Relation, ReadonlyArray<Node>>
  /** The row of the join table that leads to it, and whether the caller gave values for that. */
  link?: { readonly node: Node; readonly shown: boolean }
  stored: Row
}

interface Walk {
  readonly session: Session
  readonly owner: string
  readonly issues: Array<ValidationIssue>
}

const parseRelated = (
  walk: Walk,
  relation: Relation,
  given: unknown,
  path: Path,
  depth: number,
): ReadonlyArray<Node> => {
  const { kind, key, otherKey, target } = relation
  const supplied = kind === 'hasMany' || kind === 'hasOne' ? pointerFields(key) : []
  if (!isToMany(relation)) return [parse(walk, target, given, supplied, path, depth)]
  if (!Array.isArray(given)) {
    walk.issues.push({ path, message: `must be an array (got ${kindOf(given)})` })
    return []
  }
  return Array.from(given, (item: unknown, index) => {
    if (otherKey === undefined || !isPlainObject(item))
      return parse(walk, target, item, supplied, [...path, index], depth)
    const { [THROUGH]: through, ...own } = item
    const node = parse(walk, target, own, supplied, [...path, index], depth)
    const keys = [...pointerFields(key), ...pointerFields(otherKey)]
    const link = parse(walk, key.holder, through ?? {}, keys, [...path, index, THROUGH], depth)
    return { ...node, link: { node: link, shown: through !== undefined } }
  })
}

const parse = (
  walk: Walk,
  model: ModelDefinition,
  given: unknown,
  supplied: Names,
  path: Path,
  depth: number,
): Node => {
  if (depth > LIMITS.queryDepth) beyondLimit(`${walk.owner}: rows are nested more than ${LIMITS.queryDepth} deep`)
  const { session, owner, issues } = walk
  const validation = new Validation(model, session, { owner, pathOf: () => path }, issues)
  const entries = isPlainObject(given) ? Object.entries(given) : undefined
  const values = Object.fromEntries(entries?.filter(([name]) => !model.relations.has(name)) ?? [])
  const node: Node = { path, values, related: new Map(), stored: {} }
  if (entries === undefined) return (validation.isRow(given, 0), node)
  const nested = entries.flatMap(([name, value]) => {
    const relation = value === undefined ? undefined : model.relations.get(name)
    return relation === undefined ? [] : [[relation, value] as const]
  })
  const keys = [...supplied, ...nested.flatMap(([{ kind, key }]) => (kind === 'belongsTo' ? pointerFields(key) : []))]
  const fixed = new Set([...model.relations.values()].flatMap(({ key }) => Object.keys(key.match)))
  for (const name of keys) {
    if (ownValue(values, name) !== undefined && !fixed.has(name)) validation.report(0, [name], 'is set by the relation')
  }
  if (!new ModelHooks(session, model).has('beforeValidate')) validation.checkAhead(values, keys, 0)
  for (const [relation, value] of nested) {
    node.related.set(relation, parseRelated(walk, relation, value, [...path, relation.name], depth + 1))
  }
  return node
}

const store = async (
  session: Session,
  owner: string,
  model: ModelDefinition,
  nodes: ReadonlyArray<Node>,
): Promise<void> => {
  if (nodes.length === 0) return
  const pairsOf = (relation: Relation): ReadonlyArray<readonly [Node, Node]> =>
    nodes.flatMap((node) => node.related.get(relation)?.map((other) => [node, other] as const) ?? [])
  const storeOthers = (relation: Relation): Promise<void> =>
    store(
      session,
      owner,
      relation.target,
      pairsOf(relation).map(([, other]) => other),
    )
  const relations = [...model.relations.values()]

  for (const relation of relations.filter(({ kind }) => kind === 'belongsTo')) {
    await storeOthers(relation)
    for (const [node, parent] of pairsOf(relation)) Object.assign(node.values, pointerTo(relation.key, parent.stored))
  }
  const origin = { owner, pathOf: (index: number) => nodes[index]?.path ?? [] }
  const rows = await createRows(
    session,
    model,
    nodes.map(({ values }) => values),
    origin,
    allFields(model),
  )
  for (const [index, node] of nodes.entries()) node.stored = rows[index] ?? {}

  for (const relation of relations.filter(({ kind }) => kind !== 'belongsTo')) {
    const { key, otherKey } = relation
    const pairs = pairsOf(relation)
    for (const [node, other] of pairs) Object.assign((other.link?.node ?? other).values, pointerTo(key, node.stored))
    await storeOthers(relation)
    if (otherKey === undefined) continue
    for (const [, other] of pairs) Object.assign(other.link?.node.values ?? {}, pointerTo(otherKey, other.stored))
    await store(
      session,
      owner,
      key.holder,
      pairs.flatMap(([, other]) => other.link?.node ?? []),
    )
  }
}

const resultOf = (model: ModelDefinition, node: Node): Row => {
  const row = pick(node.stored, shownFields(model))
  for (const [relation, others] of node.related) {
    const rows = others.map((other) => ({
      ...resultOf(relation.target, other),
      ...(other.link?.shown === true && { [THROUGH]: resultOf(relation.key.holder, other.link.node) }),
    }))
    row[relation.name] = isToMany(relation) ? rows : rows[0]
  }
  return row
}

/** Inserts a row together with new rows for its relations, to any depth, all or none. */
export const insertNested = <M extends AnyModel, Given extends NestedInsert<ShapeOf<M>>>(
  model: M,
  row: Given & NoInfer<NothingUnknown<ShapeOf<M>, Given>>,
): Effect<Created<ShapeOf<M>, Given>> =>
  effect(async (session) => {
    const target = modelOf(model)
    const issues: Array<ValidationIssue> = []
    const root = parse({ session, owner: target.name, issues }, target, row, [], [], 0)
    if (issues.length > 0) fail(validationError(target.name, issues))
    await session.atomically((inside) => store(inside, target.name, target, [root]))
    return resultOf(target, root) as Created<ShapeOf<M>, Given>
  })
