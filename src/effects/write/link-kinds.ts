/** What a link is for each kind of relation: a key in the source, a key in the target, or a row of a join table. */
import { type Clauses, clausesOf, narrowed } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import type { Row } from '../../compile/result.js'
import { uniqueKeysOf } from '../../compile/write/unique-keys.js'
import type { ForeignKey, Relation } from '../../model/model.js'
import { readRows } from '../read/run.js'
import type { Session } from '../session.js'
import type { Soon } from '../soon.js'
import { destroyRows, restoreRows } from './delete.js'
import { nullPointer, pointedAt, pointerFields, pointerTo } from './foreign-key.js'
import { createRows, ignoring } from './insert.js'
import { anyKey, findSame, FOR_UPDATE, hasValues, keyChunks, type Names, namesOf } from './store/keys.js'
import { printer, type Rows, sameKey, union } from './store/keys.js'
import { changeRows } from './update.js'
import { oneRow } from './validate.js'

/** The links of one source row. Targets are rows with the fields of `targetQuery`. */
export interface Links {
  /** The linked targets that a read of the relation would show. */
  readonly current: () => Soon<Rows>
  readonly add: (targets: Rows) => Soon<unknown>
  readonly remove: (targets: Rows) => Soon<unknown>
  /** Changes the join table's own fields for targets that are already linked. */
  readonly keep?: (targets: Rows) => Soon<unknown>
}

/** Reads what a link needs of its targets, even fields that the default scope hides. */
export const targetQuery = ({ kind, key, otherKey, target }: Relation): Clauses => {
  const referenced = namesOf((otherKey ?? (kind === 'belongsTo' ? key : undefined))?.references ?? NONE)
  const select = union(namesOf(target.table.primaryKey), referenced)
  return { ...revealing(clausesOf(target)), select }
}

export const revealing = (query: Clauses): Clauses => {
  const scope = query.unscoped ? undefined : query.models[0]?.table.defaultScope
  return { ...narrowed(query, scope?.where), unscoped: true, omit: NONE }
}

const shownTargets = (relation: Relation): Clauses => narrowed(targetQuery(relation), relation.scope?.where)

const present = (rows: ReadonlyArray<Row | undefined>): Rows => rows.filter((row) => row !== undefined)

const inChunks = async (
  query: Clauses,
  key: Names,
  rows: Rows,
  write: (part: Clauses) => Soon<unknown>,
): Promise<void> => {
  for (const chunk of keyChunks(key, rows)) await write(narrowed(query, anyKey(key, chunk)))
}

const heldBySource = (session: Session, relation: Relation, source: Row, sourceQuery: Clauses): Links => {
  const { key } = relation
  const pointsHere =
    hasValues(source, namesOf(key.fields)) && Object.entries(key.match).every(([name, value]) => source[name] === value)
  const parent = narrowed(targetQuery(relation), sameKey(namesOf(key.references), pointedAt(key, source)))
  return {
    current: () => (pointsHere ? readRows(session, parent) : NONE),
    add: ([target = {}]) => changeRows(session, sourceQuery, pointerTo(key, target)),
    remove: () => changeRows(session, sourceQuery, nullPointer(key)),
  }
}

const heldByTarget = (session: Session, relation: Relation, source: Row): Links => {
  const { key, target } = relation
  const pointer = pointerTo(key, source)
  const point = (targets: Rows, values: Row): Promise<void> =>
    inChunks(clausesOf(target), namesOf(target.table.primaryKey), targets, (part) => changeRows(session, part, values))
  return {
    current: () =>
      readRows(session, {
        ...narrowed(shownTargets(relation), sameKey(pointerFields(key), pointer)),
        lock: FOR_UPDATE,
      }),
    add: (targets) => point(targets, pointer),
    remove: (targets) => point(targets, nullPointer(key)),
  }
}

const heldByJoinTable = (
  session: Session,
  relation: Relation,
  otherKey: ForeignKey,
  source: Row,
  through?: Row,
): Links => {
  const { key, target } = relation
  const { holder } = key
  const pointer = pointerTo(key, source)
  const others = namesOf(otherKey.fields)
  const ofSource = narrowed(clausesOf(holder), sameKey(pointerFields(key), pointer))
  const joinRows = { ...revealing(ofSource), select: others, lock: FOR_UPDATE }
  const pointers = (targets: Rows): Rows => targets.map((row) => pointerTo(otherKey, row))
  const keep = async (targets: Rows): Promise<void> => {
    if (through === undefined || Object.values(through).every((value) => value === undefined)) return
    await inChunks(ofSource, others, pointers(targets), (part) => changeRows(session, part, through))
  }
  const add = async (targets: Rows): Promise<void> => {
    const known = await findSame(session, holder, { ...joinRows, withDeleted: true }, others, pointers(targets))
    const old = targets.filter((_, index) => known[index] !== undefined)
    if (holder.table.roles.deletedAt !== undefined) {
      await inChunks(ofSource, others, pointers(old), (part) => restoreRows(session, part))
    }
    await keep(old)
    const fresh = pointers(targets.filter((_, index) => known[index] === undefined))
    const pair = [...pointerFields(key), ...others]
    const unique = uniqueKeysOf(holder).find(
      (each) => each.length === pair.length && each.every((name) => pair.includes(name)),
    )
    const rows = fresh.map((other) => ({ ...through, ...pointer, ...other }))
    await createRows(session, holder, rows, oneRow(holder), NONE, unique && ignoring(unique))
  }
  const current = async (): Promise<Rows> => {
    const print = printer(holder, others, session.dialect)
    const links = (await readRows(session, joinRows)).filter((row) => hasValues(row, others))
    const keys = [...new Map(links.map((row) => [print(row), pointedAt(otherKey, row)])).values()]
    return present(await findSame(session, target, shownTargets(relation), namesOf(otherKey.references), keys))
  }
  const remove = (targets: Rows): Promise<void> =>
    inChunks(ofSource, others, pointers(targets), (part) => destroyRows(session, part))
  return { current, add, remove, keep }
}

export const linksOf = (
  session: Session,
  relation: Relation,
  source: Row,
  sourceQuery: Clauses,
  through?: Row,
): Links => {
  if (relation.otherKey !== undefined) return heldByJoinTable(session, relation, relation.otherKey, source, through)
  return relation.kind === 'belongsTo'
    ? heldBySource(session, relation, source, sourceQuery)
    : heldByTarget(session, relation, source)
}
