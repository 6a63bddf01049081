/** What a command knows of the project that it runs in: its settings, its models and its database. */
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parse } from 'dotenv'
import { isPlainObject } from '../model/builtin-types.js'
import { kindOf, noSuch } from '../model/failure.js'
import { ModelDefinition } from '../model/model.js'
import { type MigrationFile, readFolder } from '../migrate/files.js'
import { stop } from '../migrate/migration.js'
import { readJson, readModule, readText, shown } from '../migrate/text.js'

export interface GlobalOptions {
  readonly config?: string
  readonly url?: string
  readonly dotenv?: string
}

export interface Project {
  /** The folder that paths in the settings start from. */
  readonly root: string
  readonly configFile: string | undefined
  readonly models: string
  readonly migrations: string
  readonly seeds: string
  /** For commands that need no connection, when there is no URL to tell it. */
  readonly dialect: string | undefined
  /** Tables that other programs manage. */
  readonly ignoreTables: ReadonlyArray<string>
  /** `origin` says where it was set, for messages; a file's path in it starts from `base`. */
  readonly url: { readonly text: string; readonly origin: string; readonly base: string } | undefined
}

export const DEFAULTS = { models: 'models.ts', migrations: 'migrations', seeds: 'seeds' }

const TEXT_SETTINGS = [...Object.keys(DEFAULTS), 'url', 'dialect']
const SETTINGS = [...TEXT_SETTINGS, 'ignoreTables']
const CONFIG_FILES = ['json', 'ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `sequent.config.${extension}`)

type Settings = Partial<typeof DEFAULTS & { url: string; dialect: string; ignoreTables: ReadonlyArray<string> }>

/** The search goes up from the working folder, and ends at the first package. */
const findConfig = (folder: string): string | undefined => {
  const [found, second] = CONFIG_FILES.map((name) => resolve(folder, name)).filter((path) => existsSync(path))
  if (found !== undefined && second !== undefined)
    stop('invalid', `${shown(found)} and ${shown(second)} both exist; keep one`)
  const isTop = dirname(folder) === folder || existsSync(resolve(folder, 'package.json'))
  return found ?? (isTop ? undefined : findConfig(dirname(folder)))
}

const readSettings = async (path: string): Promise<Settings> => {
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

/** Puts the file's variables into the environment, where settings and migrations can read them. Those already set win. */
const loadDotenv = (path: string): ReadonlyArray<string> => {
  const text = readText(path)
  const variables = parse(text)
  const line = text.split('\n').findLastIndex((each) => /^\s*(export\s+|set\s+|\$env:)?DATABASE_URL\b/i.test(each))
  const written = text.split('\n')[line] ?? ''
  if (!process.env['DATABASE_URL'] && line >= 0) {
    const place = `${shown(path)}, line ${line + 1}`
    if (variables['DATABASE_URL'] === undefined) stop('invalid', `${place}: write it as DATABASE_URL=value`)
    // What follows a bare # is a comment, so the URL would be cut short and might name another host.
    if (/=\s*[^\s'"`#]+#/.test(written)) stop('invalid', `${place}: a # in DATABASE_URL must be written as %23`)
  }
  const unset = Object.keys(variables).filter((name) => !process.env[name])
  for (const name of unset) process.env[name] = variables[name]
  return unset
}

export const openProject = async (options: GlobalOptions): Promise<Project> => {
  const here = process.cwd()
  const configFile = options.config === undefined ? findConfig(here) : resolve(options.config)
  const root = configFile === undefined ? here : dirname(configFile)
  const dotenv =
    options.dotenv === undefined
      ? [root, here].map((folder) => resolve(folder, '.env')).find((path) => existsSync(path))
      : resolve(options.dotenv)
  const fromFile = dotenv === undefined ? [] : loadDotenv(dotenv)
  const settings = configFile === undefined ? {} : await readSettings(configFile)
  const urls = [
    { text: options.url, origin: '--url', base: here },
    { text: settings.url, origin: `"url" in ${shown(configFile ?? '')}`, base: root },
    {
      text: process.env['DATABASE_URL'],
      origin: fromFile.includes('DATABASE_URL') ? `DATABASE_URL in ${shown(dotenv ?? '')}` : 'DATABASE_URL',
      base: root,
    },
  ]
  // An empty --url is most often a variable that was not set, and must not fall back to another database.
  if (options.url?.trim() === '') stop('invalid', '--url is empty')
  const url = urls.find(({ text }) => text?.trim())
  const path = (name: keyof typeof DEFAULTS): string =>
    resolve(root, (settings[name] ?? DEFAULTS[name]).trim().replaceAll('\\', '/'))
  return {
    root,
    configFile,
    models: path('models'),
    migrations: path('migrations'),
    seeds: path('seeds'),
    dialect: settings.dialect,
    ignoreTables: settings.ignoreTables ?? [],
    url: url && { ...url, text: url.text?.trim() ?? '' },
  }
}

/** Every model that the models file exports, on its own or in a schema. */
export const modelsOf = async ({ models: path }: Project): Promise<ReadonlyArray<ModelDefinition>> => {
  if (!existsSync(path)) {
    stop(
      'invalid',
      `${shown(path)} does not exist. Run "sequent init" or "sequent pull", or set "models" in sequent.config.json`,
    )
  }
  const exported = Object.values(await readModule(path)).flatMap((value) =>
    isPlainObject(value) ? Object.values(value) : [value],
  )
  const models = new Set(exported.filter((value) => value instanceof ModelDefinition))
  for (const model of models) {
    for (const { target, key } of model.relations.values()) models.add(target).add(key.holder)
  }
  return models.size > 0
    ? [...models]
    : stop('invalid', `${shown(path)} exports no models. Export the result of Model.schema(...)`)
}

/** A folder that is missing is an error where that could pass for "nothing to do". */
export const migrationsOf = ({ migrations }: Project, mustExist = true): ReadonlyArray<MigrationFile> =>
  mustExist || existsSync(migrations) ? readFolder(migrations) : []
