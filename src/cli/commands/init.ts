import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { shown } from '../../migrate/text.js'
import { kindOfUrl } from '../database.js'
import { EXIT, type ExitCode, say } from '../output.js'
import type { Project } from '../project.js'
import { DEFAULTS } from '../settings.js'
import { writeText } from '../source-text.js'

export const STARTER_MODELS = `import { Column as C, Model as M } from 'sequent-orm'

export const schema = M.schema({
  User: M.table('users', { id: C.id(), email: C.unique(C.text(255)), createdAt: C.createdAt() }),
})

export const { User } = schema
`

const STARTER_URL = { text: 'sqlite:dev.sqlite', origin: '.env', base: '' }

/** Writes what the project lacks, and leaves every file that is there as it is. */
export const init = (project: Project): ExitCode => {
  const url = project.url ?? STARTER_URL
  const { dialect, driver } = kindOfUrl(url)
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
  const isUnsaved = project.url === undefined || url.origin === '--url'
  const isKept = isUnsaved && existsSync(dotenv)
  if (isUnsaved && !isKept) create(dotenv, `DATABASE_URL=${url.text.replaceAll('#', '%23')}\n`)
  if (isKept) say(`Set DATABASE_URL in ${shown(dotenv)}, which was kept as it is.`)
  else say(`The database is ${dialect.title}, whose driver comes with: npm install ${driver}`)
  if (project.url === undefined && !isKept)
    say(`For another, change DATABASE_URL in ${shown(dotenv)} before you generate.`)
  say(`Next: edit ${shown(project.models)}, then run "sequent generate" and "sequent migrate".`)
  return EXIT.ok
}
