/** The commands that move a database along its migrations. */
import type { Session } from '../../effects/session.js'
import type { MigrationFile } from '../../migrate/files.js'
import { stop } from '../../migrate/migration.js'
import { describeProgress, howToResolve } from '../../migrate/perform.js'
import type { UndoOptions } from '../../migrate/plan.js'
import { type Preview, previewDown, previewUp, record, runDown, runUp } from '../../migrate/runner.js'
import { readStatus } from '../../migrate/status.js'
import { withDatabase } from '../database.js'
import { counted, EXIT, type ExitCode, say, withProgress } from '../output.js'
import { migrationsOf, type Project } from '../project.js'

export interface MoveOptions {
  readonly dryRun?: boolean
  readonly to?: string
  readonly count?: number
  readonly all?: boolean
  readonly allowDataLoss?: boolean
  /** In seconds. */
  readonly lockTimeout?: number
}

type Mover<A> = (
  session: Session,
  migrations: ReadonlyArray<MigrationFile>,
  options: UndoOptions,
) => Promise<ReadonlyArray<A>>

const printPreviews = (previews: ReadonlyArray<Preview>): void => {
  for (const { name, statements } of previews) {
    say([`-- ${name}`, ...statements.map((sql) => (sql.startsWith('--') ? sql : `${sql};`)), ''].join('\n'))
  }
  if (previews.length === 0) say('-- Nothing to run')
}

const moving =
  (words: Readonly<Record<'doing' | 'done' | 'idle', string>>, run: Mover<string>, preview: Mover<Preview>) =>
  (project: Project, { dryRun, lockTimeout, all, ...rest }: MoveOptions): Promise<ExitCode> => {
    const migrations = migrationsOf(project)
    return withDatabase(project, dryRun === true || run === runDown ? 'empty' : 'create', (session) =>
      withProgress(words.doing, async (onEvent) => {
        const options = {
          ...rest,
          ...(all === true && { count: Infinity }),
          onEvent,
          lockTimeoutMs: lockTimeout && lockTimeout * 1000,
        }
        if (dryRun === true) printPreviews(await preview(session, migrations, options))
        else {
          const { length } = await run(session, migrations, options)
          say(length === 0 ? words.idle : `${words.done} ${counted(length, 'migration')}.`)
        }
        return EXIT.ok
      }),
    )
  }

export const migrate = moving(
  { doing: 'Applying', done: 'Applied', idle: 'No migration is pending.' },
  runUp,
  previewUp,
)

export const undo = moving({ doing: 'Undoing', done: 'Undid', idle: 'There is nothing to undo.' }, runDown, previewDown)

export const status = async (project: Project, { json }: { readonly json?: boolean }): Promise<ExitCode> => {
  const migrations = migrationsOf(project)
  const statuses = await withDatabase(project, 'empty', (session) => readStatus(session, migrations))
  const isStuck = (state: string): boolean => state === 'failed' || state === 'interrupted'
  if (json === true) say(JSON.stringify(statuses, undefined, 2))
  else if (statuses.length === 0) say('There are no migrations.')
  else {
    const width = Math.max(...statuses.map(({ name }) => name.length))
    for (const { name, state, at = '', direction, progress } of statuses) {
      say(
        `${state.padEnd(11)}  ${name.padEnd(width)}  ${at}${direction === 'down' ? ' (while undoing)' : ''}`.trimEnd(),
      )
      const details = [progress && describeProgress(progress), progress?.error, isStuck(state) && howToResolve(name)]
      for (const detail of details) if (detail) say(detail.replace(/^/gm, '  '))
    }
  }
  return statuses.some(({ state }) => isStuck(state)) ? EXIT.failed : EXIT.ok
}

export const resolve = async (
  project: Project,
  name: string,
  options: { readonly applied?: boolean; readonly pending?: boolean },
): Promise<ExitCode> => {
  if (options.applied === options.pending) stop('invalid', 'Give one of --applied and --pending')
  const state = options.applied === true ? 'applied' : 'pending'
  const migrations = migrationsOf(project)
  await withDatabase(project, 'fail', (session) =>
    withProgress('', (onEvent) => record(session, migrations, name, state, { onEvent })),
  )
  say(`Recorded ${name} as ${state}.`)
  return EXIT.ok
}
