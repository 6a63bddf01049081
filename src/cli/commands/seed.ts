import { basename } from 'node:path'
import { messageOf } from '../../dialects/shared/errors.js'
import { readFolder } from '../../migrate/files.js'
import { type Migration, named, stop } from '../../migrate/migration.js'
import { failedIn } from '../../migrate/report.js'
import { checkedSteps, placeOf, runSteps } from '../../migrate/steps.js'
import { shown } from '../../migrate/text.js'
import { withDatabase } from '../database.js'
import { counted, EXIT, type ExitCode, say, withProgress } from '../output.js'
import type { Project } from '../project.js'

/** Seeds are files like migrations. They run in one transaction, and are not recorded. */
export const seed = async (project: Project, names: ReadonlyArray<string>): Promise<ExitCode> => {
  const all = readFolder(project.seeds)
  const find = (wanted: string): Migration =>
    all.find(({ path }) => basename(path) === basename(wanted)) ?? named(all, wanted, shown(project.seeds), 'seed')
  const seeds = names.length === 0 ? all : names.map(find)
  await withDatabase(project, 'fail', (session) =>
    withProgress('Seeding', (report) =>
      session.atomically(async (inside) => {
        for (const each of seeds) {
          const { name } = each
          const steps = checkedSteps(each, (await each.load()).up, session.dialect)
          const started = performance.now()
          let last: string | undefined
          report({ _tag: 'Started', name, direction: 'up' })
          const before = (sql: string): Promise<void> =>
            Promise.resolve(report({ _tag: 'Statement', name, sql: (last = sql) }))
          await runSteps(inside, steps, { before, after: () => undefined }).catch((cause: unknown) =>
            stop(
              'failed',
              [
                `${placeOf(each)} failed: ${messageOf(cause)}`,
                ...failedIn(last),
                'Every seed of this run was rolled back.',
              ].join('\n'),
              { cause },
            ),
          )
          report({ _tag: 'Finished', name, direction: 'up', durationMs: performance.now() - started })
        }
      }),
    ),
  )
  say(seeds.length === 0 ? `There are no seeds in ${shown(project.seeds)}.` : `Ran ${counted(seeds.length, 'seed')}.`)
  return EXIT.ok
}
