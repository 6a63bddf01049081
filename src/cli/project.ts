/** What a command knows of the project that it runs in: its settings, its models and its database. */
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { isPlainObject } from '../model/builtin-types.js'
import { ModelDefinition } from '../model/model.js'
import { type MigrationFile, readFolder } from '../migrate/files.js'
import { stop } from '../migrate/migration.js'
import { readModule, shown } from '../migrate/text.js'
import { loadDotenv } from './dotenv.js'
import { DEFAULTS, findConfig, readSettings } from './settings.js'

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
export const migrationsOf = ({ migrations }: Project, mustExist = true): ReadonlyArray<MigrationFile> => {
  if (existsSync(migrations)) return readFolder(migrations)
  const advice = 'Run "sequent init" in a new project, or set "migrations" in sequent.config.json'
  return mustExist ? stop('invalid', `The folder ${shown(migrations)} does not exist. ${advice}`) : []
}
