import { afterFind, beforeFind } from '../hooks/find.js'
import { type Clauses, clausesOf, named, orderKey } from '../../algebra/clauses.js'
import { both } from '../../algebra/expr.js'
import { after, reversed, type SeekKey, stored } from '../../algebra/keyset.js'
import { aggregateOf, VALUE } from '../../algebra/summary.js'
import type { AnyQuery, Result } from '../../algebra/types.js'
import { seekKeysOf } from '../../compile/read/seek.js'
import type { Row } from '../../compile/result.js'
import { invalid } from '../../model/failure.js'
import { type Effect, effect } from '../session.js'
import { decodeCursor, encodeCursor, orderName } from './cursor.js'
import { readRows } from './run.js'

/** What `findPage` gives. */
export interface Page<A> {
  readonly rows: ReadonlyArray<A>
  /** The number of rows that the query has without its limit and offset. */
  readonly total: number
}

/** A query's rows, with the total that its limit and offset cut them from. */
export const findPage = <Q extends AnyQuery>(query: Q): Effect<Page<Result<Q>>> =>
  effect(async (session) => {
    const clauses = await beforeFind(session, clausesOf(query))
    const found = await readRows(session, clauses)
    const rows = (await afterFind(session, clauses, found)) as unknown as ReadonlyArray<Result<Q>>
    const isWhole = clauses.offset === undefined && found.length < (clauses.limit ?? Infinity)
    if (isWhole) return { rows, total: found.length }
    const [counted] = await readRows(
      session,
      aggregateOf({ ...clauses, limit: undefined, offset: undefined, lock: undefined }, 'count'),
    )
    return { rows, total: counted?.[VALUE] as number }
  })

/** The `first` rows after a cursor, or the `last` rows before one. With no cursor, from that end of the query. */
export type CursorRequest =
  | {
      readonly first: number
      readonly after?: string | null | undefined
      readonly last?: never
      readonly before?: never
    }
  | {
      readonly last: number
      readonly before?: string | null | undefined
      readonly first?: never
      readonly after?: never
    }

/** What `findByCursor` gives. */
export interface CursorPage<A> {
  /** In the query's order, whichever way the page was asked for. */
  readonly rows: ReadonlyArray<A>
  /** The cursors of the first and the last row, or `null` when there are no rows. */
  readonly start: string | null
  readonly end: string | null
  /** Whether there are further rows in the direction that was asked for. */
  readonly hasMore: boolean
}

const keyName = (index: number): string => `(cursor ${index})`

const seeking = (
  query: Clauses,
  keys: ReadonlyArray<SeekKey>,
  position: ReadonlyArray<unknown> | undefined,
): Clauses => {
  const further = position && after(keys, position)
  return {
    ...query,
    ...(query.grouped ? { having: both(query.having, further) } : { where: both(query.where, further) }),
    order: keys.map(({ expr, direction, nulls }) => orderKey(expr, direction, nulls)),
    computed: [...query.computed, ...keys.map(({ expr }, index) => named(keyName(index), stored(expr)))],
  }
}

const checked = (request: CursorRequest): { size: number; backwards: boolean; cursor: unknown } => {
  const { first, last, after: from, before } = request ?? {}
  const backwards = last !== undefined
  if (backwards ? first !== undefined || (from ?? null) !== null : (before ?? null) !== null) {
    invalid('A page is asked for with "first" and "after", or with "last" and "before"')
  }
  const size = last ?? first
  if (size === undefined || !Number.isSafeInteger(size) || size < 1)
    invalid('The size of a page must be an integer of 1 or more')
  return { size, backwards, cursor: from ?? before ?? undefined }
}

/** Keyset pagination in the query's order, whose ties are broken by the primary key. */
export const findByCursor = <Q extends AnyQuery>(query: Q, request: CursorRequest): Effect<CursorPage<Result<Q>>> =>
  effect(async (session) => {
    const { size, backwards, cursor } = checked(request)
    const clauses = await beforeFind(session, clausesOf(query))
    const keys = seekKeysOf(clauses, session.dialect)
    const order = orderName(clauses, keys)
    const position = cursor === undefined ? undefined : decodeCursor(order, keys.length, cursor)
    const found = await readRows(session, {
      ...seeking(clauses, backwards ? keys.map(reversed) : keys, position),
      limit: size + 1,
    })
    const page = backwards ? found.slice(0, size).reverse() : found.slice(0, size)
    const names = keys.map((_, index) => keyName(index))
    const cursorOf = (row: Row | undefined): string | null =>
      row === undefined
        ? null
        : encodeCursor(
            order,
            names.map((name) => row[name]),
          )
    const rows = page.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name))))
    return {
      rows: (await afterFind(session, clauses, rows)) as unknown as ReadonlyArray<Result<Q>>,
      start: cursorOf(page[0]),
      end: cursorOf(page.at(-1)),
      hasMore: found.length > size,
    }
  })
