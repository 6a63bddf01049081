import { Db, Query as Q } from 'sequent-orm'
import { clausesOf } from '../../../src/algebra/clauses.js'
import { accepts } from '../../../src/testing/interpreter/accepts.js'
import { answerOf } from '../../../src/testing/interpreter/result.js'
import { type Check, disagreement, guarded, isDetermined, overflowsUnseen } from './harness.js'

const hasNested = (rows) =>
  rows.some((row) =>
    Object.values(row).some((value) => Array.isArray(value) && typeof value[0] === 'object' && value[0] !== null),
  )

export const findAll: Check<never> = async (bench, query) => {
  const { db, world, tally } = bench
  const clauses = clausesOf(query)
  const answer = answerOf(clauses, world)
  if (!isDetermined(bench)) return undefined
  const outcome = await guarded(db, query, Db.findAll(query))
  if (overflowsUnseen(bench, query, outcome)) return undefined
  if (outcome._tag === 'Left') return disagreement(bench, query, answer.rows, outcome.left.message)
  if (!accepts(answer, outcome.right)) return disagreement(bench, query, answer.rows, outcome.right)
  const hasRows = outcome.right.length > 0
  tally.add('compared', hasRows && 'has rows', ...world.events, hasNested(outcome.right) && 'has included rows')
  if (!hasRows) return undefined
  tally.add(/operation: (\w+At|at|hasPath|includes|includedIn|has)\b/.test(Q.Show.show(query)) && 'json')
  tally.add(clauses.grouped && 'groups', clauses.distinct && 'distinct', clauses.joins.length > 0 && 'joins')
  tally.add(...clauses.sources.map(({ _tag }) => _tag), ...clauses.computed.map(({ expr }) => expr._tag))
}
