import { type Clauses, EMPTY, invalidQuery } from '../clauses.js'
import { mergeClauses } from '../merge.js'
import type {
  AnyQuery,
  ComputedIn,
  NestedIn,
  Omitted,
  Query,
  RelationsOf,
  Selected,
  ShapeOf,
  Unscoped,
} from '../types.js'
import { step } from './builder.js'

const CLEARABLE = {
  where: 'where',
  having: 'having',
  order: 'order',
  limit: 'limit',
  offset: 'offset',
  lock: 'lock',
  distinct: 'distinct',
  select: 'select',
  omit: 'omit',
  include: 'includes',
} as const satisfies Readonly<Record<string, keyof Clauses>>

type Clearable = keyof typeof CLEARABLE

/** Removes whole clauses. It stands outside the monoid: no merge can do this. */
export const clear = <const Clause extends Clearable>(
  ...clauses: ReadonlyArray<Clause>
): (<Q extends AnyQuery>(
  query: Q,
) => Query<
  ShapeOf<Q>,
  'select' extends Clause ? never : Selected<Q>,
  'omit' extends Clause ? Extract<Omitted<Q>, Unscoped> : Omitted<Q>,
  'include' extends Clause ? Exclude<NestedIn<Q>, { readonly name: keyof RelationsOf<Q> }> : NestedIn<Q>,
  ComputedIn<Q>
>) =>
  step<never>((query) =>
    clauses.every((clause) => Object.hasOwn(CLEARABLE, clause))
      ? clauses.reduce((rest, clause) => ({ ...rest, [CLEARABLE[clause]]: EMPTY[CLEARABLE[clause]] }), query)
      : mergeClauses(query, invalidQuery(`the clauses that can be cleared are ${Object.keys(CLEARABLE).join(', ')}`)),
  )
