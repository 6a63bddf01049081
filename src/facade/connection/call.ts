/** What one call's options put around each of its statements: logging, hooks and further attempts. */
import { setTimeout as sleep } from 'node:timers/promises'
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import type { Runner } from '../../effects/session.js'
import type { Soon } from '../../effects/soon.js'
import { Failure } from '../../model/failure.js'
import { conventional } from '../data-types/conventions.js'
import { hasHook, runHooks } from '../hooks/hooks.js'
import type { RetryMatch, StatementOptions } from '../options.js'
import type { Sequelize } from '../sequelize.js'
import { type ErrorContext, translated } from './translate-error.js'

const matches = (error: Error, match: RetryMatch): boolean => {
  if (typeof match === 'function') return error instanceof match
  return [String(error), error.message].some((text) =>
    typeof match === 'string' ? text === match : text.search(match) >= 0,
  )
}

const shown = (value: unknown): string => (typeof value === 'bigint' ? String(value) : JSON.stringify(value))

export class Call {
  constructor(
    readonly sequelize: Sequelize,
    readonly options: StatementOptions,
    /** The transaction's id, in the log. */
    private readonly label: string,
    private readonly context?: ErrorContext,
  ) {}

  async logged<A>({ sql, parameters }: Statement, run: () => Soon<A>): Promise<A> {
    const { options, sequelize } = this
    const logging = options.logging ?? sequelize.options.logging
    if (!logging) return await run()
    const log = (logging === true ? console.log : logging) as (...args: ReadonlyArray<unknown>) => void
    const showsValues = parameters.length > 0 && (options.logQueryParameters ?? sequelize.options.logQueryParameters)
    const ended = this.context?.sql === undefined || showsValues ? sql.replace(/;?$/, ';') : sql
    const text = `(${this.label}): ${ended}${showsValues ? ` ${parameters.map(shown).join(', ')}` : ''}`
    if (!(options.benchmark ?? sequelize.options.benchmark)) {
      log(`Executing ${text}`, ...(log === console.log ? [] : [options]))
      return await run()
    }
    const started = Date.now()
    try {
      return await run()
    } finally {
      const elapsed = Date.now() - started
      if (log === console.log) log(`Executed ${text} Elapsed time: ${elapsed}ms`)
      else log(`Executed ${text}`, elapsed, options)
    }
  }

  private async hooked(statement: Statement, run: () => Soon<RawResult>): Promise<RawResult> {
    const query = { sql: statement.sql, uuid: this.label, options: this.options }
    await runHooks(this.sequelize, 'beforeQuery', this.options, query)
    try {
      return await this.logged(statement, run)
    } finally {
      await runHooks(this.sequelize, 'afterQuery', this.options, query)
    }
  }

  /** The pause before another attempt, or `undefined` when there is to be none. */
  private pauseAfter(failure: Failure, attempt: number): number | undefined {
    const {
      max = 1,
      match = [],
      backoffBase = 100,
      backoffExponent = 1.1,
    } = { ...this.sequelize.options.retry, ...this.options.retry }
    const wanted = [match].flat()
    const error = translated(failure, this.context) as Error
    const again = attempt < max && (wanted.length === 0 || wanted.some((each) => matches(error, each)))
    return again ? backoffBase * backoffExponent ** (attempt - 1) : undefined
  }

  async run(runner: Runner, statement: Statement, prepare: boolean): Promise<RawResult> {
    const { sequelize } = this
    const once = (): Soon<RawResult> => runner.run(statement, prepare)
    const isHooked = hasHook(sequelize, 'beforeQuery') || hasHook(sequelize, 'afterQuery')
    const isPlain = !isHooked && !(this.options.logging ?? sequelize.options.logging)
    for (let attempt = 1; ; attempt++) {
      try {
        const result = await (isPlain ? once() : isHooked ? this.hooked(statement, once) : this.logged(statement, once))
        return conventional(result)
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown
        const { cause, _tag } = thrown.error
        if (cause instanceof Error) Object.assign(cause, { sql: statement.sql, parameters: statement.parameters })
        // After these the connection or the transaction is gone, and the same statement cannot succeed on it.
        const isFinal = _tag === 'ConnectionError' || (_tag === 'Deadlock' && this.label !== 'default')
        const pause = isFinal ? undefined : this.pauseAfter(thrown, attempt)
        if (pause === undefined) throw thrown
        await sleep(pause)
      }
    }
  }
}
