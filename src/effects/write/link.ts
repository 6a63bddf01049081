import { type Clauses, clausesOf, narrowed } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import type { AnyQuery, Link, LinkOf, Query, RelationsOf } from '../../algebra/types.js'
import type { Row } from '../../compile/result.js'
import { modelWritten } from '../../compile/write/target.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { requestError } from '../../model/errors.js'
import { fail, invalid } from '../../model/failure.js'
import { isToMany, type ModelDefinition, type Relation } from '../../model/model.js'
import { type KeyValue, withKey } from '../read/key.js'
import { readRows } from '../read/run.js'
import { type Effect, effect, type Session } from '../session.js'
import { linksOf, revealing, targetQuery } from './link-kinds.js'
import { checkOptions, listOf } from './options.js'
import { allFields } from './returning.js'
import { lockRows } from './store/change.js'
import { findSame, hasValues, printer, type Rows, sameKey } from './store/keys.js'
import { primaryKeyOf } from './unique-key.js'

/** How many links a call made and removed. */
export interface Relinked {
  readonly linked: number
  readonly unlinked: number
}

type Mode = 'link' | 'unlink' | 'setLinks'

const missing = ({ name }: ModelDefinition, mode: Mode): never =>
  fail(
    requestError('StaleRow', `${mode} was given the key of a row of ${name} that does not exist, or is out of scope`),
  )

/** The rows that have the given keys, each once. */
const targetsOf = async (session: Session, relation: Relation, given: unknown, mode: Mode): Promise<Rows> => {
  const { target, source, name } = relation
  const key = primaryKeyOf(target, mode)
  const rows = Array.from(listOf(source, `the keys for "${name}"`, given), (value) => {
    const row = key.length === 1 ? { [key.join()]: value } : value
    return isPlainObject(row) && hasValues(row, key)
      ? row
      : invalid(`${target.name}: each key needs ${key.join(' and ')}`)
  })
  const query = targetQuery(relation)
  const same = await findSame(session, target, query, key, rows)
  const print = printer(target, key, session.dialect)
  const found = new Map<string, Row>()
  for (const [index, row] of rows.entries()) {
    const stored = same[index] ?? (await readRows(session, narrowed(query, sameKey(key, row))))[0]
    if (stored !== undefined) found.set(print(stored), stored)
    else if (mode !== 'unlink') missing(target, mode)
  }
  if (!isToMany(relation) && mode !== 'unlink' && found.size > 1)
    invalid(`${source.name}.${name} holds at most one row`)
  return [...found.values()]
}

/** The source row is locked first, so that changes to its links happen one after another. */
const relink = (
  mode: Mode,
  query: Clauses,
  key: unknown,
  name: string,
  keys: unknown,
  options: { readonly through?: unknown },
): Effect<Relinked> =>
  effect((outer) => {
    const model = modelWritten(query)
    const relation = model.relation(name)
    checkOptions(model, mode, options, NONE, relation.otherKey === undefined ? NONE : ['through'])
    const { through } = options
    if (through !== undefined && !isPlainObject(through))
      invalid(`${model.name}: "through" must be an object of values`)
    const sourceQuery = withKey(query, key)
    return outer.atomically(async (session) => {
      const [source = missing(model, mode)] = await lockRows(session, model, revealing(sourceQuery), allFields(model))
      const wanted = await targetsOf(session, relation, keys, mode)
      const links = linksOf(session, relation, source, sourceQuery, through)
      const current = await links.current()
      const print = printer(relation.target, primaryKeyOf(relation.target, mode), session.dialect)
      const [isWanted, isCurrent] = [new Set(wanted.map(print)), new Set(current.map(print))]
      const replaces = mode === 'setLinks' || (!isToMany(relation) && wanted.length > 0)
      const removed = current.filter((row) =>
        mode === 'unlink' ? isWanted.has(print(row)) : replaces && !isWanted.has(print(row)),
      )
      const added = mode === 'unlink' ? NONE : wanted.filter((row) => !isCurrent.has(print(row)))
      const overwrites = relation.kind === 'belongsTo' && added.length > 0
      if (removed.length > 0 && !overwrites) await links.remove(removed)
      if (mode !== 'unlink') await links.keep?.(wanted.filter((row) => isCurrent.has(print(row))))
      if (added.length > 0) await links.add(added)
      return { linked: added.length, unlinked: removed.length }
    })
  })

type RelationName<Q extends AnyQuery> = keyof RelationsOf<Q> & string

type TargetKeys<L extends Link> = ReadonlyArray<KeyValue<Query<L['target']>>>

type LinkOptions<L extends Link> = L['target']['relations'] extends { readonly through: Link<infer Through> }
  ? {
      /** Values for the join table's own fields. */
      readonly through?: Partial<Through['insert']>
    }
  : Readonly<Record<string, never>>

const linker =
  (mode: Mode) =>
  <Q extends AnyQuery, Name extends RelationName<Q>>(
    query: Q,
    key: NoInfer<KeyValue<Q>>,
    relation: Name,
    targets: NoInfer<TargetKeys<LinkOf<Q, Name>>>,
    options?: NoInfer<LinkOptions<LinkOf<Q, Name>>>,
  ): Effect<Relinked> =>
    relink(mode, clausesOf(query), key, relation, targets, options ?? {})

/** Relates a row to others, all by primary key. Links that exist stay; a to-one relation loses the one it had. */
export const link = linker('link')

/** Makes a row's related rows exactly the ones given, by primary key. */
export const setLinks = linker('setLinks')

/** Ends the links from a row to others, all by primary key. The rows themselves stay. */
export const unlink = <Q extends AnyQuery, Name extends RelationName<Q>>(
  query: Q,
  key: NoInfer<KeyValue<Q>>,
  relation: Name,
  targets: NoInfer<TargetKeys<LinkOf<Q, Name>>>,
): Effect<Relinked> => relink('unlink', clausesOf(query), key, relation, targets, {})
