import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { describeModels } from '../../compile/schema/describe.js'
import { messageOf } from '../../dialects/shared/errors.js'
import { diffDescriptions } from '../../migrate/diff/index.js'
import { stop } from '../../migrate/migration.js'
import { readText, shown } from '../../migrate/text.js'
import { withDatabase } from '../database.js'
import { liveDatabase } from '../live.js'
import { counted, EXIT, type ExitCode, note, say } from '../output.js'
import { modelsOf, type Project } from '../project.js'
import { modelsText } from '../pull/models.js'
import { writeText } from '../source-text.js'
import { summaryOf } from '../summary.js'
import { STARTER_MODELS } from './init.js'

export interface PullOptions {
  readonly out?: string
  readonly force?: boolean
  readonly schema?: ReadonlyArray<string>
}

export const pull = async (project: Project, { out, force, schema = [] }: PullOptions): Promise<ExitCode> => {
  const path = out === undefined ? project.models : resolve(out)
  if (force !== true && existsSync(path) && readText(path) !== STARTER_MODELS) {
    stop('invalid', `${shown(path)} already exists. Pass --force to replace it, or --out to write elsewhere`)
  }
  const { database, dialect } = await withDatabase(project, 'fail', async (session) => ({
    database: await liveDatabase(project, session, schema),
    dialect: session.dialect,
  }))
  const unknown = schema.find((name) => name !== database.ownSchema && database.schemas?.includes(name) !== true)
  if (unknown !== undefined) stop('invalid', `The database has no schema "${unknown}"`)
  if (database.tables.length === 0) stop('invalid', 'The database has no tables to make models of')
  writeText(path, modelsText(database, dialect), true)
  say(`Wrote ${counted(database.tables.length, 'model')} to ${shown(path)}`)

  // Reading them back finds whatever a model has no words for.
  try {
    const gaps = diffDescriptions(
      database,
      describeModels(await modelsOf({ ...project, models: path }), dialect),
      dialect,
    )
    for (const gap of gaps) note(`warning: the models cannot say all of the database, and differ by: ${summaryOf(gap)}`)
  } catch (thrown) {
    note(`warning: the models could not be compared with the database. ${messageOf(thrown)}`)
  }
  return EXIT.ok
}
