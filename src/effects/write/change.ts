import { type Clauses, clausesOf } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import type { AnyQuery, ShapeOf } from '../../algebra/types.js'
import { modelWritten } from '../../compile/write/target.js'
import { type Effect, effect, type Session } from '../session.js'
import { runWrite } from './run.js'
import { assignmentsOf } from './validate.js'

export type Changes<Row> = { readonly [K in keyof Row]?: Row[K] | undefined }

const updateRows = async (session: Session, query: Clauses, changes: unknown): Promise<number> => {
  const set = assignmentsOf(modelWritten(query), changes)
  return (await runWrite(session, { _tag: 'Update', query, set, returning: NONE })).affected
}

/** Changes the rows of a query, and counts them. With no filter it is refused, unless the query has `allRows`. */
export const update = <Q extends AnyQuery>(query: Q, changes: NoInfer<Changes<ShapeOf<Q>['row']>>): Effect<number> =>
  effect((session) => updateRows(session, clausesOf(query), changes))

/** Deletes the rows of a query, and counts them. A model with `deletedAt` only marks them, unless `permanent`. */
const remove = (query: AnyQuery, { permanent = false }: { readonly permanent?: boolean } = {}): Effect<number> =>
  effect(async (session) => {
    const clauses = clausesOf(query)
    const { deletedAt } = modelWritten(clauses).table.roles
    if (deletedAt !== undefined && !permanent) {
      return updateRows(session, { ...clauses, withDeleted: false }, { [deletedAt.name]: new Date() })
    }
    return (await runWrite(session, { _tag: 'Delete', query: clauses, returning: NONE })).affected
  })

export { remove as delete }
