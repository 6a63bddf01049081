/** Joins reads that differ only in a primary key. Each gives what it would have given alone. */
import { type Clauses, collapsesRows, isPaged, named } from '../../algebra/clauses.js'
import { both, type Expr, fieldRef, memberOf } from '../../algebra/expr.js'
import { type Split, split } from '../../algebra/shape.js'
import { operandsOf } from '../../algebra/tree.js'
import type { Row } from '../../compile/result.js'
import { Failure } from '../../model/failure.js'
import type { Field } from '../../model/table.js'
import { keyIn } from '../read/key.js'
import { readRows } from '../read/run.js'
import type { Session } from '../session.js'
import { promised, type Soon } from '../soon.js'

interface Lookup {
  readonly query: Clauses
  readonly key: ReadonlyArray<unknown>
  readonly resolve: (rows: Soon<Array<Row>>) => void
  readonly reject: (reason: unknown) => void
}

export interface Batch {
  /** The query without its key. */
  readonly rest: Clauses
  readonly parts: Split
  readonly fields: ReadonlyArray<Field>
  readonly lookups: Array<Lookup>
}

const MOST_KEYS = 1000
const BATCHES_SEARCHED = 64

/** Whether a row of the result depends on no other row. A computed field may hold a window. */
const isRowByRow = (query: Clauses): boolean =>
  !collapsesRows(query) &&
  query.lock === undefined &&
  query.sources.length + query.joins.length + query.computed.length === 0

const asLookup = (query: Clauses): (Pick<Batch, 'rest' | 'fields'> & Pick<Lookup, 'key'>) | undefined => {
  const table = query.models[0]?.table
  if (table === undefined || table.primaryKey.length === 0 || query.where === undefined) return undefined
  const scope = query.unscoped ? undefined : table.defaultScope
  if (scope !== undefined && (isPaged(scope) || !isRowByRow(scope))) return undefined
  if (query.offset !== undefined || (query.limit ?? 1) !== 1 || !isRowByRow(query)) return undefined
  const tests = [...(query.where._tag === 'And' ? operandsOf(query.where) : [query.where])]
  const key = table.primaryKey.map((field) => {
    const place = tests.findLastIndex((test) => keyIn(test, field) !== undefined)
    return place < 0 ? undefined : keyIn(tests.splice(place, 1)[0] as Expr, field)
  })
  if (key.includes(undefined)) return undefined
  const where = tests.reduce<Expr | undefined>(both, undefined)
  return { rest: { ...query, where, limit: undefined }, fields: table.primaryKey, key }
}

const isSameList = (a: ReadonlyArray<unknown>, b: ReadonlyArray<unknown>): boolean =>
  a.length === b.length && a.every((item, index) => isSameItem(item, b[index]))

const isSameItem = (a: unknown, b: unknown): boolean =>
  Object.is(a, b) || (Array.isArray(a) && Array.isArray(b) && isSameList(a, b))

const identityOf = (key: ReadonlyArray<unknown>): string => JSON.stringify(key.map(String))

/** Whether the database holds two keys equal only when they are spelt alike. */
const hasOneSpelling = ({ type }: Field, { dialect }: Session): boolean =>
  type.custom === undefined &&
  type.conversion === undefined &&
  (['integer', 'bigint'].includes(type.sql.kind) || (type.sql.kind === 'text' && !dialect.syntax.looseTextEquality))

const runBatch = async (session: Session, { rest, fields, lookups }: Batch): Promise<void> => {
  const alone = ({ query, resolve }: Lookup): void => resolve(promised(() => readRows(session, query)))
  if (lookups.length === 1) return lookups.forEach(alone)
  // The key is read under names of its own, since the query may leave it out.
  const computed = fields.map(({ name }, part) => named(`(key ${part})`, fieldRef(name)))
  const where = fields
    .map(({ name }, part) => memberOf(fieldRef(name), [...new Set(lookups.map(({ key }) => key[part]))]))
    .reduce<Expr | undefined>(both, rest.where)
  let rows: ReadonlyArray<Row>
  try {
    rows = await readRows(session, { ...rest, where, computed })
  } catch (thrown) {
    // One bad key, or one bad row, must fail only its own lookup.
    const isOwn = thrown instanceof Failure && ['InvalidQuery', 'DecodeError'].includes(thrown.error._tag)
    return lookups.forEach(isOwn ? alone : ({ reject }) => reject(thrown))
  }
  const byKey = new Map(rows.map((row) => [identityOf(computed.map(({ name }) => row[name])), row]))
  const withoutKey = (row: Row): Row =>
    Object.fromEntries(Object.entries(row).filter(([field]) => !computed.some(({ name }) => name === field)))
  const isExact = rows.length === 0 || fields.every((field) => hasOneSpelling(field, session))
  for (const lookup of lookups) {
    const row = byKey.get(identityOf(lookup.key))
    if (row === undefined && !isExact) alone(lookup)
    else lookup.resolve(row === undefined ? [] : [withoutKey(row)])
  }
}

/** Reads a query. Under the `batch` option, a lookup by key waits for the like lookups of this tick. */
export const readBatched = (session: Session, query: Clauses): Soon<Array<Row>> => {
  const found = session.settings.batch === true ? asLookup(query) : undefined
  if (found === undefined) return readRows(session, query)
  const parts = split(found.rest)
  const batches = (session.batches ??= [])
  // After the promise jobs, so that lookups a few awaits deep are in time.
  const flush = (): void => batches.splice(0).forEach((batch) => void runBatch(session, batch))
  if (batches.length === 0) queueMicrotask(() => process.nextTick(flush))
  let batch = batches
    .slice(-BATCHES_SEARCHED)
    .findLast((each) => isSameList(each.parts.tokens, parts.tokens) && isSameList(each.parts.values, parts.values))
  if (batch === undefined || batch.lookups.length >= MOST_KEYS) batches.push((batch = { ...found, parts, lookups: [] }))
  const { lookups } = batch
  return new Promise((resolve, reject) => lookups.push({ query, key: found.key, resolve, reject }))
}
