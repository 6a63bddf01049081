/** The commands that move a database along its migrations. */
import type { Session } from '../../effects/session.js'
import type { MigrationFile } from '../../migrate/files.js'
import type { UndoOptions } from '../../migrate/plan.js'
import { type Preview, previewDown, previewUp } from '../../migrate/preview.js'
import { runDown, runUp } from '../../migrate/runner.js'
import { dialectOfDatabase, withDatabase } from '../database.js'
import { counted, EXIT, type ExitCode, note, say, withProgress } from '../output.js'
import { migrationsOf, type Project } from '../project.js'
import { checkDialect } from '../snapshot.js'

export interface MoveOptions {
  readonly dryRun?: boolean
  readonly to?: string
  readonly count?: number
  readonly all?: boolean
  readonly allowDataLoss?: boolean
  /** In seconds. */
  readonly lockTimeout?: number
}

interface Words {
  readonly doing: string
  readonly done: string
  /** For when there was nothing to do. */
  readonly idle: string
  readonly hint?: string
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
  (direction: 'up' | 'down', words: Words, run: Mover<string>, preview: Mover<Preview>) =>
  (project: Project, { dryRun, lockTimeout, all, ...rest }: MoveOptions): Promise<ExitCode> => {
    const migrations = migrationsOf(project)
    // Migrations that reached the wrong database can still be undone there.
    if (direction === 'up') checkDialect(project.migrations, migrations, dialectOfDatabase(project))
    return withDatabase(project, dryRun === true || direction === 'down' ? 'empty' : 'create', (session) =>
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
          if (length === 0 && words.hint !== undefined) note(words.hint)
        }
        return EXIT.ok
      }),
    )
  }

// The models are not loaded to see if they have changed: a deploy may not have them, or what they import.
export const migrate = moving(
  'up',
  {
    doing: 'Applying',
    done: 'Applied',
    idle: 'No migration is pending.',
    hint: 'If the models have changed, run "sequent generate" first.',
  },
  runUp,
  previewUp,
)

export const undo = moving(
  'down',
  { doing: 'Undoing', done: 'Undid', idle: 'There is nothing to undo.' },
  runDown,
  previewDown,
)
