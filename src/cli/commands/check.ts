import type { SchemaChange } from '../../algebra/schema/change.js'
import { describeModels } from '../../compile/schema/describe.js'
import type { Session } from '../../effects/session.js'
import { diffDescriptions } from '../../migrate/diff/index.js'
import { readStatus } from '../../migrate/status.js'
import { dialectNamed, withDatabase } from '../database.js'
import { liveDatabase, managed } from '../live.js'
import { EXIT, type ExitCode, say } from '../output.js'
import { migrationsOf, modelsOf, type Project } from '../project.js'
import { lastSnapshot } from '../snapshot.js'
import { summaryOf } from '../summary.js'

const section = (title: string, lines: ReadonlyArray<string>): ReadonlyArray<string> =>
  lines.length === 0 ? [] : [title, ...lines.map((line) => `  ${line}`)]

const listed = (title: string, changes: ReadonlyArray<SchemaChange>): ReadonlyArray<string> =>
  section(title, changes.map(summaryOf))

/** Compares the models with the last migration and, unless `offline`, both with the database. */
export const check = async (project: Project, { offline }: { readonly offline?: boolean }): Promise<ExitCode> => {
  const models = await modelsOf(project)
  const migrations = migrationsOf(project, offline === true)
  const last = lastSnapshot(project.migrations, migrations)
  const dialect = last && dialectNamed(last.dialect)
  const ungenerated =
    last && dialect
      ? listed(
          'The models have changes that no migration has ("sequent generate" writes one):',
          diffDescriptions(last.database, describeModels(models, dialect), dialect),
        )
      : section(
          'No migration has been generated for these models:',
          offline === true ? models.map(({ name }) => name) : [],
        )
  const inDatabase = async (session: Session): Promise<ReadonlyArray<string>> => {
    const wanted = managed(project, describeModels(models, session.dialect))
    const unsettled = (await readStatus(session, migrations)).filter(({ state }) => state !== 'applied')
    const changes = diffDescriptions(await liveDatabase(project, session, wanted.schemas), wanted, session.dialect)
    return [
      ...section(
        'These migrations are not applied as they are written:',
        unsettled.map(({ name, state }) => `${name} (${state})`),
      ),
      ...listed('The database differs from the models. These changes would make it match:', changes),
    ]
  }
  const drift = [...ungenerated, ...(offline === true ? [] : await withDatabase(project, 'empty', inDatabase))]
  say(drift.length === 0 ? 'No drift.' : drift.join('\n'))
  return drift.length === 0 ? EXIT.ok : EXIT.drift
}
