/** Finds and reads the file of settings. */
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { stop } from '../migrate/migration.js'
import { readJson, readModule, shown } from '../migrate/text.js'
import { isPlainObject } from '../model/builtin-types.js'
import { kindOf, noSuch } from '../model/failure.js'

export const DEFAULTS = { models: 'models.ts', migrations: 'migrations', seeds: 'seeds' }

const TEXT_SETTINGS = [...Object.keys(DEFAULTS), 'url', 'dialect']
const SETTINGS = [...TEXT_SETTINGS, 'ignoreTables']
const CONFIG_FILES = ['json', 'ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `sequent.config.${extension}`)

type Settings = Partial<typeof DEFAULTS & { url: string; dialect: string; ignoreTables: ReadonlyArray<string> }>

/** The search goes up from the working folder, and ends at the first package. */
export const findConfig = (folder: string): string | undefined => {
  const [found, second] = CONFIG_FILES.map((name) => resolve(folder, name)).filter((path) => existsSync(path))
  if (found !== undefined && second !== undefined)
    stop('invalid', `${shown(found)} and ${shown(second)} both exist; keep one`)
  const isTop = dirname(folder) === folder || existsSync(resolve(folder, 'package.json'))
  return found ?? (isTop ? undefined : findConfig(dirname(folder)))
}

export const readSettings = async (path: string): Promise<Settings> => {
  const given = /\.[cm]?[jt]s$/i.test(path) ? await readModule(path) : readJson(path)
  if (!isPlainObject(given))
    stop('invalid', `${shown(path)} must hold an object of settings, but holds ${kindOf(given)}`)
  for (const [name, value] of Object.entries(given)) {
    if (!SETTINGS.includes(name))
      stop('invalid', noSuch(shown(path), 'setting', name, SETTINGS).replace('it has', 'the settings are'))
    const isText = TEXT_SETTINGS.includes(name)
    const fits = isText
      ? typeof value === 'string' && value.trim() !== ''
      : Array.isArray(value) && value.every((each) => typeof each === 'string')
    if (!fits && value !== undefined)
      stop(
        'invalid',
        `${shown(path)}: "${name}" must be ${isText ? 'a string that is not empty' : 'a list of strings'}`,
      )
  }
  return given
}
