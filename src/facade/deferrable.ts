import { invokable } from './invokable.js'

/** When PostgreSQL checks a constraint. */
export class Timing {
  declare readonly key: 'INITIALLY_DEFERRED' | 'INITIALLY_IMMEDIATE' | 'NOT' | 'SET_DEFERRED' | 'SET_IMMEDIATE'

  /** The constraints that a transaction's setting is for; all of them when absent. */
  constructor(readonly constraints?: ReadonlyArray<string>) {}
}

const timing = (key: Timing['key']): typeof Timing =>
  class extends Timing {
    override readonly key = key
  }

/** For `references.deferrable`, and with `SET_` for a transaction's `deferrable`. */
export const Deferrable = {
  INITIALLY_DEFERRED: invokable(timing('INITIALLY_DEFERRED')),
  INITIALLY_IMMEDIATE: invokable(timing('INITIALLY_IMMEDIATE')),
  NOT: invokable(timing('NOT')),
  SET_DEFERRED: invokable(timing('SET_DEFERRED')),
  SET_IMMEDIATE: invokable(timing('SET_IMMEDIATE')),
}

export type Deferrable = Timing | typeof Timing

export const timingOf = (given: unknown): Timing | undefined => {
  if (given === undefined || given === null || given === false) return undefined
  const made: unknown = typeof given === 'function' ? new (given as typeof Timing)() : given
  if (made instanceof Timing) return made
  throw new TypeError('"deferrable" must be one of Sequelize.Deferrable')
}
