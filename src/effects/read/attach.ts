import { isDeepStrictEqual } from 'node:util'
import { type Clauses, clausesOf, EMPTY } from '../../algebra/clauses.js'
import { isSameTree } from '../../algebra/equality.js'
import type { AnyQuery, NestedIn, Result, ShapeOf } from '../../algebra/types.js'
import { Waiting } from '../../compile/read/assemble.js'
import { sourceFields } from '../../compile/read/link.js'
import { planLoads } from '../../compile/read/plan.js'
import type { RawRow, Row } from '../../compile/result.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { issuesOf } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import type { Relation } from '../../model/model.js'
import type { Plain } from '../../model/phantom.js'
import { type Effect, effect } from '../session.js'
import { loadAll } from './run.js'

const keyIn = (row: Row, relation: Relation): RawRow => {
  const { source, name: included, kind, key } = relation
  const given = (name: string): unknown =>
    row[name] === undefined ? invalid(`Including ${source.name}.${included} needs "${name}" in every row`) : row[name]
  const matches = Object.entries(kind === 'belongsTo' ? key.match : {}).every(([name, value]) =>
    isDeepStrictEqual(given(name), value),
  )
  return sourceFields(relation).map(({ name, type }) => {
    const value = given(name)
    const [issue] = value === null ? [] : issuesOf(type, value)
    if (issue !== undefined) invalid(`${source.name}.${name} ${issue.message}`)
    return value === null || !matches ? null : ((type.custom?.encode(value) as unknown) ?? value)
  })
}

type Included<Q extends AnyQuery> = Pick<Result<Q>, NestedIn<Q>['name'] & keyof Result<Q>>

const onlyIncludes = ({ models, includes }: Clauses): Clauses => ({ ...EMPTY, models, includes })

/** Copies of rows that are already in hand, with the includes of `query` loaded onto them. It reads no parent again. */
export const loadIncludes = <Q extends AnyQuery, R extends Partial<ShapeOf<Q>['row']>>(
  query: Q,
  rows: ReadonlyArray<R>,
): Effect<ReadonlyArray<Plain<Omit<R, NestedIn<Q>['name']> & Included<Q>>>> =>
  effect(async (session) => {
    const clauses = clausesOf(query)
    const model = clauses.models[0] ?? invalid('loadIncludes needs a query on a model')
    if (!isSameTree(clauses, onlyIncludes(clauses)))
      invalid(`${model.name}: loadIncludes takes a query with only includes`)
    const given: unknown = rows
    if (!Array.isArray(given) || !given.every(isPlainObject))
      invalid(`${model.name}: loadIncludes needs an array of rows`)
    const { plan, values } = session.plans.get(planLoads, clauses)
    const copies: ReadonlyArray<Row> = given.map((row) => ({ ...row }))
    const waiting = plan.map((load) => new Waiting(load))
    for (const parents of waiting) {
      const relation = model.relation(parents.load.path)
      for (const row of copies) row[relation.name] = parents.add(keyIn(row, relation), row, relation.name)
    }
    await session.use('read', (runner) => loadAll(runner, waiting, values))
    return copies as never
  })
