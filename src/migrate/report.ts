/** What a runner tells of its work, as events and in words. */
import type { Progress } from './ledger.js'
import { CODE } from './steps.js'

export type Direction = 'up' | 'down'

/** What a runner reports as it goes. */
export type MigrationEvent =
  | { readonly _tag: 'Waiting' }
  | { readonly _tag: 'Warning'; readonly message: string }
  | { readonly _tag: 'Started'; readonly name: string; readonly direction: Direction }
  | { readonly _tag: 'Statement'; readonly name: string; readonly sql: string }
  | { readonly _tag: 'Finished'; readonly name: string; readonly direction: Direction; readonly durationMs: number }

export type Report = (event: MigrationEvent) => void

const LONGEST_SHOWN = 400

/** A statement on one line, cut short if it is a long list of rows. */
export const brief = (sql: string, longest = LONGEST_SHOWN): string => {
  const line = sql.slice(0, 4 * longest).replace(/\s*\n\s*/g, ' ')
  return line.length > longest || sql.length > 4 * longest ? `${line.slice(0, longest)}...` : line
}

export const describeProgress = ({ earlier, ran, last, error }: Progress): string =>
  [
    ...(ran.length === 0 ? ['No statement is known to have run.'] : ['These statements ran and were not rolled back:']),
    ...(earlier === 0 ? [] : [`  1 to ${earlier}, and then`]),
    ...ran.map((sql, place) => `  ${earlier + place + 1}. ${sql}`),
    ...(last === undefined
      ? []
      : [error === undefined ? 'This one may or may not have taken effect:' : 'This one failed:', `  ${last}`]),
  ].join('\n')

export const howToResolve = (name: string): string =>
  `Finish it by hand and run "sequent resolve ${name} --applied", or take it back by hand and run "sequent resolve ${name} --pending".`

/** The line that names the statement of a failure. A step that is code has none to show. */
export const failedIn = (sql: string | undefined): ReadonlyArray<string> =>
  sql === undefined || sql === CODE ? [] : [`  in: ${brief(sql)}`]
