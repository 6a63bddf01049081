import { describeProgress, howToResolve } from '../../migrate/report.js'
import { readStatus } from '../../migrate/status.js'
import { withDatabase } from '../database.js'
import { EXIT, type ExitCode, say } from '../output.js'
import { migrationsOf, type Project } from '../project.js'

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
