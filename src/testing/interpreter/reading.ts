/** A query as list functions: rows, joins, filter, groups, order, distinct and page, one after another. */
import { type Clauses, EMPTY, type Join } from '../../algebra/clauses.js'
import { fieldRef, isNull } from '../../algebra/expr.js'
import { LIMITS } from '../../algebra/limits.js'
import { beyondLimit, invalid, noSuch } from '../../model/failure.js'
import { isSameModel, type ModelDefinition, type Relation, THROUGH } from '../../model/model.js'
import { filterOf } from './condition.js'
import { meaningOf } from './expression.js'
import { keyTest, matchTest } from './keys.js'
import { pagerOf, type Runs, sorterOf } from './ordering.js'
import { fieldIn } from './reference.js'
import { tableFrom } from './source.js'
import { cannotEvaluate, classesOf, equalityOf } from './values.js'
import type { Frame, Meaning, Scope, World } from './world.js'

export interface Reading {
  readonly scope: Scope
  /** What each row shows, apart from its includes and joins. */
  readonly columns: ReadonlyMap<string, Meaning>
  readonly joined: ReadonlyMap<string, Reading>
  readonly query: Clauses
  /** `source` is the row whose relation is read. */
  readonly runs: (outer: Frame | undefined, source?: Frame) => Runs<Frame>
}

export type Wanted = 'any rows' | undefined

type Linker = (frames: ReadonlyArray<Frame>, source: Frame | undefined) => ReadonlyArray<Frame>

export interface Setting {
  readonly world: World
  readonly outer?: Scope | undefined
  readonly model?: ModelDefinition | undefined
  readonly wanted?: Wanted
  readonly related?: { readonly relation: Relation; readonly source: Scope }
}

const depthOf = (scope: Scope | undefined): number => (scope === undefined ? 0 : 1 + depthOf(scope.outer))

const scopeFor = (query: Clauses, setting: Setting): { scope: Scope; rows: ReturnType<typeof tableFrom>['rows'] } => {
  const { world, outer } = setting
  if (depthOf(outer) > LIMITS.queryDepth) beyondLimit(`Queries are nested more than ${LIMITS.queryDepth} deep`)
  const [model, ...others] = setting.model === undefined ? query.models : [setting.model, ...query.models]
  const other = others.find((each) => model !== undefined && !isSameModel(each, model))
  if (other !== undefined) invalid(`A query on ${other.name} cannot be used as one on ${model?.name}`)
  const { columns, rows } = tableFrom(query, { world, outer, model })
  const name = model?.name ?? 'subquery'
  const names = [...columns.keys(), ...[...query.computed, ...query.joins, ...query.includes].map((each) => each.name)]
  const repeated = names.find((each, index) => names.indexOf(each) !== index)
  if (repeated !== undefined) invalid(`${name}: "${repeated}" has two meanings`)
  const computed = new Map(query.computed.map((each) => [each.name, each.expr]))
  return { scope: { world, name, model, columns, computed, joins: new Map(), outer }, rows }
}

/** The scopes that apply without being asked for: the relation's, then the model's own. */
const impliedScopes = (query: Clauses, { model }: Scope, { related }: Setting): ReadonlyArray<Clauses> => {
  const table = query.sources.length === 0 ? model?.table : undefined
  const deletedAt = query.withDeleted ? undefined : table?.roles.deletedAt
  return [
    related?.relation.scope,
    query.unscoped ? undefined : table?.defaultScope,
    deletedAt && { ...EMPTY, where: isNull(fieldRef(deletedAt.name)) },
  ].filter((scope) => scope !== undefined)
}

const linkerOf = (query: Clauses, scope: Scope, joined: Map<string, Reading>, { related }: Setting): Linker => {
  if (related === undefined) return (frames) => frames
  const { kind, key, otherKey } = related.relation
  const isOwner = kind === 'belongsTo'
  if (otherKey === undefined) {
    const [holder, parent] = isOwner ? [related.source, scope] : [scope, related.source]
    const [pointsAt, matches] = [keyTest(key, holder, parent), matchTest(key, holder)]
    const links = (from: Frame, to: Frame): boolean => matches(from) && pointsAt(from, to)
    return (frames, source) =>
      source === undefined ? [] : frames.filter((frame) => (isOwner ? links(source, frame) : links(frame, source)))
  }
  const linkQuery = query.includes.find(({ name }) => name === THROUGH)?.query ?? EMPTY
  const through = read(linkQuery, { world: scope.world, outer: scope, model: key.holder })
  scope.joins.set(THROUGH, through.scope)
  if (query.includes.some(({ name }) => name === THROUGH)) joined.set(THROUGH, through)
  const [toSource, toTarget] = [keyTest(key, through.scope, related.source), keyTest(otherKey, through.scope, scope)]
  const matches = matchTest(key, through.scope)
  return (frames, source) =>
    frames.flatMap((frame) =>
      through
        .runs(frame)
        .flat()
        .filter((link) => source !== undefined && matches(link) && toSource(link, source) && toTarget(link, frame))
        .map((link) => ({ ...frame, joined: { [THROUGH]: link } })),
    )
}

const joinerOf = ({ name, kind, query, on }: Join, scope: Scope, joined: Map<string, Reading>) => {
  if (kind === 'right') cannotEvaluate('a right join')
  const inner = read(query, { world: scope.world, outer: scope })
  const holds = filterOf(on.where, inner.scope)
  scope.joins.set(name, inner.scope)
  joined.set(name, inner)
  return (frame: Frame): ReadonlyArray<Frame> => {
    const found = inner.runs(frame).flat().filter(holds)
    if (found.length === 0) return kind === 'left' ? [frame] : []
    return found.map((other) => ({ ...frame, joined: { ...frame.joined, [name]: other } }))
  }
}

const classifierOf = (keys: ReadonlyArray<Meaning>) => {
  const equalities = keys.map(({ type }) => equalityOf(type, type))
  return (frames: ReadonlyArray<Frame>) => classesOf(frames, equalities, (frame) => keys.map(({ at }) => at(frame)))
}

export const partitionerOf = (keys: Clauses['group'], scope: Scope): ReturnType<typeof classifierOf> =>
  classifierOf(keys.map((key) => meaningOf(key, scope)))

const grouperOf = ({ grouped, group }: Clauses, scope: Scope) => {
  const partition = partitionerOf(group, scope)
  return (frames: ReadonlyArray<Frame>, outer: Frame | undefined): ReadonlyArray<Frame> => {
    if (!grouped) return frames
    if (group.length === 0) return [{ cells: {}, joined: {}, outer, group: frames }]
    return partition(frames).map((members) => ({ ...members[0], group: members }))
  }
}

const columnsOf = (query: Clauses, omitted: ReadonlyArray<string>, scope: Scope): Reading['columns'] => {
  if (query.projection.length > 0)
    return new Map(query.projection.map(({ name, expr }) => [name, meaningOf(expr, scope)]))
  const known = [...scope.columns.keys(), ...scope.computed.keys()]
  const unknown = [...query.select, ...omitted].find((name) => !known.includes(name))
  if (unknown !== undefined) invalid(noSuch(scope.name, 'field', unknown, known))
  const chosen = query.select.length === 0 && !query.grouped ? known : [...query.select, ...scope.computed.keys()]
  const visible = known.filter((name) => chosen.includes(name) && !omitted.includes(name))
  return new Map(visible.map((name) => [name, fieldIn(scope, name)]))
}

/** Of rows that show the same, the first stays. */
const distinguisherOf = (columns: Reading['columns'], joined: Reading['joined']) => {
  const everyColumn = (own: Reading['columns'], joins: Reading['joined']): ReadonlyArray<Meaning> => [
    ...own.values(),
    ...[...joins].flatMap(([name, inner]) =>
      everyColumn(inner.columns, inner.joined).map(({ type, at }) => ({
        type,
        at: ({ joined: { [name]: other } }: Frame) => (other === undefined ? null : at(other)),
      })),
    ),
  ]
  const classify = classifierOf(everyColumn(columns, joined))
  return (frames: ReadonlyArray<Frame>): ReadonlyArray<Frame> => classify(frames).map(([first]) => first)
}

export const read = (query: Clauses, setting: Setting): Reading => {
  const { scope, rows } = scopeFor(query, setting)
  const scopes = [query, ...impliedScopes(query, scope, setting)]
  const joined = new Map<string, Reading>()
  const link = linkerOf(query, scope, joined, setting)
  const joiners = query.joins.map((join) => joinerOf(join, scope, joined))
  if (query.grouped || query.projection.length > 0) joined.clear()
  const filters = scopes.map(({ where }) => filterOf(where, scope))
  const group = grouperOf(query, scope)
  const output = query.grouped ? { ...scope, keys: query.group } : scope
  const having = filterOf(query.having, output)
  const columns = columnsOf(
    query,
    scopes.flatMap(({ omit }) => omit),
    output,
  )
  const distinguish = query.distinct ? distinguisherOf(columns, joined) : undefined
  const sort = sorterOf(query.grouped || query.distinct ? query.order : scopes.flatMap(({ order }) => order), output)
  const page = pagerOf(query, scope, setting.wanted === 'any rows')
  const runs: Reading['runs'] = (outer, source) => {
    const linked = link(
      rows(outer).map((cells): Frame => ({ cells, joined: {}, outer })),
      source,
    )
    const all = joiners.reduce((frames, join) => frames.flatMap(join), linked)
    const kept = group(
      all.filter((frame) => filters.filter((passes) => !passes(frame)).length === 0),
      outer,
    ).filter(having)
    const peers: Array<Frame> = []
    for (const frame of kept) peers.push({ ...frame, peers })
    return page(sort(distinguish?.(peers) ?? peers))
  }
  return { scope: output, columns, joined, query, runs }
}

export const readRelated = (
  relation: Relation,
  query: Clauses,
  source: Scope,
  outer: Scope,
  wanted?: Wanted,
): Reading => read(query, { world: outer.world, outer, model: relation.target, wanted, related: { relation, source } })
