/** What can differ between two `db`s on the same connections. */
import type { DbError } from '../model/errors.js'
import { invalid, kindOf } from '../model/failure.js'

/** An error without its `cause`, in which a driver may quote values. */
export type LoggedError = Pick<DbError, '_tag' | 'message'>

export interface StatementEvent {
  readonly _tag: 'Statement'
  readonly sql: string
  /** Only with `logParameters`. */
  readonly parameters?: ReadonlyArray<unknown>
  readonly host: string
  readonly durationMs: number
  /** The rows that it gave or matched. */
  readonly rows: number
  readonly error?: LoggedError
}

/** What a logger is told. */
export type LogEvent =
  | StatementEvent
  | { readonly _tag: 'Retry'; readonly attempt: number; readonly delayMs: number; readonly error: LoggedError }
  | { readonly _tag: 'HostDown'; readonly host: string; readonly error: LoggedError }
  | { readonly _tag: 'HostUp'; readonly host: string }
  | { readonly _tag: 'AfterCommitFailed'; readonly error: unknown }

/** How effects run. A source gives the defaults, and `withOptions` changes them for one program. */
export interface Options {
  readonly logger?: ((event: LogEvent) => void) | undefined
  readonly logParameters?: boolean | undefined
  /** Makes a span for each statement and transaction. It needs `@opentelemetry/api`. */
  readonly tracing?: boolean | undefined
  /** The limit for each statement, and for each wait for a connection. */
  readonly timeoutMs?: number | undefined
  readonly signal?: AbortSignal | undefined
  /** Sends reads to the primary, where they see every committed write. */
  readonly primary?: boolean | undefined
  /** Joins the lookups by key that are made in one tick into one statement. */
  readonly batch?: boolean | undefined
}

/** Other modules attach what they need under symbols of their own. */
export type Settings = Options & { readonly [attachment: symbol]: unknown }

export const CONNECT_TIMEOUT_MS = 10_000

/** Node fires a longer timer at once. */
export const LONGEST_DELAY = 2 ** 31 - 1

export const OPTION_NAMES = ['logger', 'logParameters', 'tracing', 'timeoutMs', 'primary', 'batch'] as const

/** A misspelt option would otherwise be ignored. */
export const checkNames = (owner: string, given: unknown, known: ReadonlyArray<string>): void => {
  if (typeof given !== 'object' || given === null) invalid(`The options of ${owner} cannot be ${kindOf(given)}`)
  const unknown = Object.keys(given).find((name) => !known.includes(name))
  if (unknown !== undefined) invalid(`"${unknown}" is not an option of ${owner} (they are ${known.join(', ')})`)
}

export const checkNumber = (name: string, value: unknown, least: number): void => {
  if (value === undefined || (typeof value === 'number' && value >= least)) return
  invalid(`${name} must be a number of at least ${least}, but is ${typeof value === 'number' ? value : kindOf(value)}`)
}

/** Later settings replace earlier ones, but every signal stays in force. */
export const mergeSettings = (base: Settings, changes: Settings): Settings => {
  const { signal, logger, timeoutMs } = changes
  checkNumber('timeoutMs', timeoutMs, 1)
  if (logger !== undefined && typeof logger !== 'function') invalid(`logger must be a function, not ${kindOf(logger)}`)
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    invalid(`signal must be an AbortSignal, not ${kindOf(signal)}`)
  }
  const merged = { ...base, ...changes }
  if (base.signal === undefined) return merged
  return { ...merged, signal: signal === undefined ? base.signal : AbortSignal.any([base.signal, signal]) }
}
