/** From a URL to a dialect and a connection. */
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import * as E from 'fp-ts/lib/Either.js'
import type { Dialect, DialectName } from '../compile/dialect.js'
import { mssql, mssqlDialect } from '../dialects/mssql/index.js'
import { mysql, mysqlDialect } from '../dialects/mysql/index.js'
import { postgres, postgresDialect } from '../dialects/postgres/index.js'
import { dialectOfUrl } from '../dialects/shared/source.js'
import { sqlite, sqliteDialect } from '../dialects/sqlite/index.js'
import { close, connect } from '../effects/runtime/api.js'
import { type Session, sessionOf } from '../effects/session.js'
import type { Source } from '../effects/source.js'
import { stop } from '../migrate/migration.js'
import { shown } from '../migrate/text.js'
import type { Project } from './project.js'

interface Kind {
  readonly dialect: Dialect
  readonly source: (url: string) => Source
  readonly driver: string
}

const KINDS: Readonly<Record<DialectName, Kind>> = {
  postgres: { dialect: postgresDialect, source: postgres, driver: 'pg' },
  mysql: { dialect: mysqlDialect, source: mysql, driver: 'mysql2' },
  mssql: { dialect: mssqlDialect, source: mssql, driver: 'tedious' },
  sqlite: { dialect: sqliteDialect, source: sqlite, driver: 'sqlite3' },
}

type Url = NonNullable<Project['url']>

const urlOf = ({ url }: Project): Url =>
  url ?? stop('invalid', 'No database is set. Put DATABASE_URL in the environment or in .env, or pass --url')

/** The URL is never shown, as it may hold a password. */
export const kindOfUrl = ({ text, origin }: Url): Kind => {
  if (/\$\{\w+\}/.test(text))
    stop('invalid', `${origin} refers to another variable, which is not expanded. Write its value in`)
  const forms = 'postgres://, mysql://, mssql:// or sqlite:'
  return KINDS[dialectOfUrl(text) ?? stop('invalid', `${origin} must start with ${forms}`)]
}

export const dialectNamed = (name: string): Dialect =>
  Object.values(KINDS).find(({ dialect }) => dialect.name === name)?.dialect ??
  stop('invalid', `"${name}" is not a dialect (they are ${Object.keys(KINDS).join(', ')})`)

export const dialectOfDatabase = (project: Project): Dialect => kindOfUrl(urlOf(project)).dialect

/** The dialect, without connecting. `otherwise` serves when neither a URL nor the settings tell it. */
export const dialectOf = (project: Project, otherwise?: DialectName): Dialect => {
  const named = project.dialect ?? (project.url === undefined ? otherwise : undefined)
  return named === undefined ? dialectOfDatabase(project) : dialectNamed(named)
}

const fileOf = ({ text, origin, base }: Url): string => {
  const path = text.replace(/^(sqlite3?|file):(\/\/)?/i, '')
  if (path === ':memory:') return path
  if (path === '' || path.includes('?'))
    stop('invalid', `${origin} must be sqlite: and the path of a file, with no ? options`)
  try {
    return /^file:\/\/\//i.test(text)
      ? fileURLToPath(text)
      : resolve(base, path === text ? path : decodeURIComponent(path))
  } catch {
    return stop('invalid', `${origin} has a % that is not an escape. Write it as %25`)
  }
}

/** What to do about a SQLite file that is not there, which connecting would create. */
export type IfAbsent = 'create' | 'empty' | 'fail'

export const withDatabase = async <A>(
  project: Project,
  ifAbsent: IfAbsent,
  work: (session: Session) => Promise<A>,
): Promise<A> => {
  const url = urlOf(project)
  const { dialect, source } = kindOfUrl(url)
  const location = dialect.name === 'sqlite' ? fileOf(url) : url.text
  const isAbsent = dialect.name === 'sqlite' && !existsSync(location)
  if (isAbsent && ifAbsent === 'fail') stop('invalid', `${shown(location)} does not exist (from ${url.origin})`)
  const connected = await connect(source(isAbsent && ifAbsent === 'empty' ? ':memory:' : location))()
  if (E.isLeft(connected))
    stop('failed', `${connected.left.message} (the database is set by ${url.origin})`, { cause: connected.left })
  try {
    return await work(sessionOf({ db: connected.right }))
  } finally {
    await close(connected.right)()
  }
}
