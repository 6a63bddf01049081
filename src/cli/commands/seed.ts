import { basename } from 'node:path'
import { noSuch } from '../../model/failure.js'
import { readFolder } from '../../migrate/files.js'
import { messageOf, stop } from '../../migrate/migration.js'
import { brief } from '../../migrate/perform.js'
import { checkedSteps, placeOf, runSteps } from '../../migrate/steps.js'
import { shown } from '../../migrate/text.js'
import { withDatabase } from '../database.js'
import { counted, EXIT, type ExitCode, say, withProgress } from '../output.js'
import type { Project } from '../project.js'

/** Seeds are files like migrations. They run in one transaction, and are not recorded. */
export const seed = async (project: Project, names: ReadonlyArray<string>): Promise<ExitCode> => {
  const all = readFolder(project.seeds)
  const named = (wanted: string): (typeof all)[number] =>
    all.find(({ name, path }) => name === wanted || basename(path) === basename(wanted)) ??
    stop(
      'invalid',
      noSuch(
        shown(project.seeds),
        'seed',
        wanted,
        all.map(({ name }) => name),
      ),
    )
  const seeds = names.length === 0 ? all : names.map(named)
  await withDatabase(project, 'fail', (session) =>
    withProgress('Seeding', (report) =>
      session.atomically(async (inside) => {
        for (const each of seeds) {
          const { name } = each
          const steps = checkedSteps(each, (await each.load()).up, session.dialect)
          const started = performance.now()
          let last = ''
          report({ _tag: 'Started', name, direction: 'up' })
          const before = (sql: string): Promise<void> =>
            Promise.resolve(report({ _tag: 'Statement', name, sql: (last = sql) }))
          await runSteps(inside, steps, { before, after: () => undefined }).catch((cause: unknown) =>
            stop(
              'failed',
              `${placeOf(each)} failed: ${messageOf(cause)}\n  in: ${brief(last)}\nEvery seed of this run was rolled back.`,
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
