import { record } from '../../migrate/runner.js'
import { withDatabase } from '../database.js'
import { EXIT, type ExitCode, say, withProgress } from '../output.js'
import { migrationsOf, type Project } from '../project.js'

export const resolve = async (
  project: Project,
  name: string,
  { applied }: { readonly applied?: boolean },
): Promise<ExitCode> => {
  const state = applied === true ? 'applied' : 'pending'
  const migrations = migrationsOf(project)
  await withDatabase(project, 'fail', (session) =>
    withProgress('', (onEvent) => record(session, migrations, name, state, { onEvent })),
  )
  say(`Recorded ${name} as ${state}.`)
  return EXIT.ok
}
