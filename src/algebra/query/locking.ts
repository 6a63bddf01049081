import { invalidQuery } from '../clauses.js'
import { mergeClauses } from '../merge.js'
import type { AnyQuery, Extend } from '../types.js'
import { step } from './builder.js'

const STRENGTHS: ReadonlyArray<unknown> = ['update', 'no key update', 'share', 'key share']
const WAITS: ReadonlyArray<unknown> = ['nowait', 'skip locked', undefined]

/** Locks the rows until the transaction ends. For a row that another holds, it waits, fails at once or skips it. */
export const lock = (
  strength: 'update' | 'no key update' | 'share' | 'key share' = 'update',
  wait?: 'nowait' | 'skip locked',
): (<Q extends AnyQuery>(query: Q) => Extend<Q>) =>
  step<never>((query) =>
    STRENGTHS.includes(strength) && WAITS.includes(wait)
      ? { ...query, lock: { _tag: 'Lock', strength, wait } }
      : mergeClauses(
          query,
          invalidQuery(`a lock is one of ${STRENGTHS.join(', ')}, and may add nowait or skip locked`),
        ),
  )
