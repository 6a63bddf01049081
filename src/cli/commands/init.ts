import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { shown } from '../../migrate/text.js'
import { EXIT, type ExitCode, say } from '../output.js'
import { DEFAULTS, type Project } from '../project.js'
import { writeText } from '../source-text.js'

export const STARTER_MODELS = `import { Column as C, Model as M } from 'sequent-orm'

export const schema = M.schema({
  User: M.table('users', { id: C.id(), email: C.unique(C.text(255)), createdAt: C.createdAt() }),
})
`

/** Writes what the project lacks, and leaves every file that is there as it is. */
export const init = (project: Project): ExitCode => {
  const create = (path: string, text: string, isThere = existsSync(path)): void => {
    if (!isThere) writeText(path, text)
    say(`${isThere ? 'Kept   ' : 'Created'} ${shown(path)}`)
  }
  create(project.configFile ?? join(project.root, 'sequent.config.json'), `${JSON.stringify(DEFAULTS, undefined, 2)}\n`)
  create(project.models, STARTER_MODELS)
  for (const folder of [project.migrations, project.seeds]) {
    if (!existsSync(folder)) create(join(folder, '.gitkeep'), '')
  }
  const dotenv = join(project.root, '.env')
  if (project.url === undefined && existsSync(dotenv)) say(`Add DATABASE_URL to ${shown(dotenv)}`)
  else if (project.url === undefined) create(dotenv, 'DATABASE_URL=sqlite:dev.sqlite\n')
  say(`Next: edit ${shown(project.models)}, then run "sequent generate" and "sequent migrate".`)
  return EXIT.ok
}
