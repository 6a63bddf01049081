/** Runs the find hooks of a query's model around a read. With no hooks, it costs two property reads. */
import { type Clauses, clausesOf, isQuery } from '../../algebra/clauses.js'
import type { Row } from '../../compile/result.js'
import { isSameModel, ModelDefinition } from '../../model/model.js'
import type { Session } from '../session.js'
import type { Soon } from '../soon.js'
import { hasHooks } from './attach.js'
import { ModelHooks } from './run.js'

const hooksOf = (session: Session, { models }: Clauses): ModelHooks | undefined =>
  models[0] !== undefined && hasHooks(session, models[0]) ? new ModelHooks(session, models[0]) : undefined

/** The query that is to be read in place of the caller's. */
export const beforeFind = async (session: Session, query: Clauses): Promise<Clauses> => {
  const [model] = query.models
  const is = (value: unknown): boolean =>
    (isQuery(value) || value instanceof ModelDefinition) &&
    clausesOf(value).models.some((each) => model !== undefined && isSameModel(each, model))
  const expected = { is, name: `a query on ${model?.name}` }
  return clausesOf((await hooksOf(session, query)?.transform(session, 'beforeFind', query, expected)) ?? query)
}

/** The rows that the caller is to see in place of those that `query` read. */
export const afterFind = async (session: Session, query: Clauses, rows: Array<Row>): Promise<Array<Row>> =>
  (await hooksOf(session, query)?.transform(session, 'afterFind', rows, { is: Array.isArray, name: 'an array' })) ??
  rows

/** Reads rows between the two hooks. */
export const withFindHooks = (
  session: Session,
  query: Clauses,
  read: (query: Clauses) => Soon<Array<Row>>,
): Soon<Array<Row>> =>
  hooksOf(session, query) === undefined
    ? read(query)
    : beforeFind(session, query)
        .then(read)
        .then((rows) => afterFind(session, query, rows))
