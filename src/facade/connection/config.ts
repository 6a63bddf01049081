/** Reads the arguments of `new Sequelize`. */
import { resolve } from 'node:path'
import { isPlainObject } from '../../model/builtin-types.js'
import { offsetAt } from '../data-types/time-zone.js'
import { LEGACY_OPERATORS } from '../op.js'
import type { ConnectionOptions, DialectOption, Options, PoolOptions } from '../options.js'

export type SettledOptions = Options & {
  dialect: DialectOption
  timezone: string
  define: Record<string, unknown>
  pool: PoolOptions
}

export type Config = ConnectionOptions & Pick<SettledOptions, 'pool' | 'protocol' | 'native' | 'ssl' | 'replication'>

const PORTS = { postgres: 5432, mysql: 3306, mariadb: 3306, mssql: 1433, sqlite: undefined }

const decoded = (text: string | undefined): string | undefined => {
  try {
    return text ? decodeURIComponent(text) : undefined
  } catch {
    return text
  }
}

const URI =
  /^([\w+-]+):(?:\/\/(?:([^:/]*)(?::([^/]*))?@)?(\[[^\]]*\]|[^:/?]*)(?::(\d*))?(?=[/?]|$))?([^?]*)(?:\?(.*))?$/s

const SSL_MODES: Readonly<Record<string, unknown>> = { disable: false, 'no-verify': { rejectUnauthorized: false } }

const fromUri = (uri: string, options: Options): Options => {
  const match = URI.exec(uri)
  if (match === null) throw new Error('The connection URI must look like dialect://user:password@host:port/database')
  const [, scheme = '', username, password, host = '', port, path = '', search] = match
  if (scheme === 'sqlite') {
    const file = decoded(host + path)
    const isMemory = file === undefined || /^\/?:memory:?$/.test(file)
    return { ...options, dialect: scheme, storage: options.storage ?? (isMemory ? ':memory:' : resolve(file)) }
  }
  const { host: socket, sslmode, ...query } = Object.fromEntries(new URLSearchParams(search))
  const settings = Object.entries(query).map(([key, value]) => [
    key,
    /^(true|false|\{.*\})$/.test(value) ? JSON.parse(value) : value,
  ])
  const address = {
    dialect: scheme,
    host: socket ?? decoded(host.replace(/^\[|\]$/g, '')),
    port: port || undefined,
    database: decoded(path.replace(/^\//, '')),
    username: decoded(username),
    password: decoded(password),
  }
  return {
    ...options,
    ...(Object.fromEntries(Object.entries(address).filter(([, value]) => value !== undefined)) as Options),
    dialectOptions: {
      ...(sslmode === undefined ? {} : { ssl: SSL_MODES[sslmode] ?? true }),
      ...options.dialectOptions,
      ...(Object.fromEntries(settings) as object),
    },
  }
}

const givenIn = (args: ReadonlyArray<unknown>): Options => {
  const [first, second, third, fourth] = args
  if (isPlainObject(first)) return first
  if (typeof first === 'string' && (args.length === 1 || (args.length === 2 && typeof second !== 'string'))) {
    return fromUri(first, second ?? {})
  }
  const [password, options] = isPlainObject(third) ? [undefined, third] : [third, fourth as Options | undefined]
  const named = Object.entries({ database: first, username: second, password }).filter(
    ([, value]) => value !== undefined && value !== null,
  )
  return { ...options, ...Object.fromEntries(named) }
}

/** Each dialect's package, and the export by which it is known again. */
const DRIVERS = {
  postgres: ['pg', 'Client'],
  mysql: ['mysql2', 'createConnection'],
  mariadb: ['mysql2', 'createConnection'],
  sqlite: ['sqlite3', 'Database'],
  mssql: ['tedious', 'Connection'],
} as const

/** Bundlers need the usual driver named. Another, such as one that encrypts, must not be passed over in silence. */
const namesOtherDriver = ({ dialect, dialectModule, dialectModulePath }: SettledOptions): boolean => {
  const [name, member] = DRIVERS[dialect]
  if (dialectModulePath) return dialectModulePath !== name
  const memberOf = (driver: unknown): unknown => (driver as Record<string, unknown>)[member]
  return Boolean(dialectModule) && memberOf(dialectModule) !== memberOf(require(name))
}

const unsupportedIn = (options: SettledOptions): string | undefined => {
  const isPostgres = options.dialect === 'postgres'
  if (options.native) return '"native"'
  if (options.pool.validate) return '"pool.validate"'
  if (isPostgres && options.quoteIdentifiers === false) return '"quoteIdentifiers: false"'
  if (isPostgres && options.standardConformingStrings === false) return '"standardConformingStrings: false"'
  return namesOtherDriver(options)
    ? `"dialectModule" with another driver than ${DRIVERS[options.dialect][0]}`
    : undefined
}

const check = (options: SettledOptions): void => {
  const { dialect, timezone } = options
  if (!dialect) throw new Error('Dialect needs to be explicitly supplied as of v4.0.0')
  if (!Object.hasOwn(PORTS, dialect)) {
    throw new Error(
      `The dialect ${dialect} is not supported. Supported dialects: mssql, mariadb, mysql, postgres and sqlite.`,
    )
  }
  if (dialect === 'sqlite' && timezone !== '+00:00') {
    throw new Error(
      'Setting a custom timezone is not supported by SQLite, dates are always returned as UTC. Please remove the custom timezone parameter.',
    )
  }
  const unsupported = unsupportedIn(options)
  if (unsupported !== undefined) throw new Error(`The option ${unsupported} is not supported`)
  offsetAt(timezone, 0)
}

export const configure = (
  args: ReadonlyArray<unknown>,
  beforeInit: (credentials: ConnectionOptions, options: Options) => void,
): { options: SettledOptions; config: Config } => {
  const { database: name, username: user, password: secret, ...rest } = givenIn(args)
  const credentials = { database: name, username: user, password: secret }
  beforeInit(credentials, rest)
  const given = Object.fromEntries(
    Object.entries({ ...rest, ...credentials }).filter(([, value]) => value !== undefined),
  ) as Options
  const options = {
    ...{
      host: 'localhost',
      protocol: 'tcp',
      timezone: '+00:00',
      native: false,
      replication: false,
      logging: console.log,
    },
    ...{
      define: {},
      query: {},
      sync: {},
      pool: {},
      hooks: {},
      omitNull: false,
      quoteIdentifiers: true,
      benchmark: false,
    },
    ...{ transactionType: 'DEFERRED', isolationLevel: null, databaseVersion: 0, typeValidation: false },
    retry: { max: 5, match: ['SQLITE_BUSY: database is locked'] },
    ...given,
    dialect: (given.dialect as string) === 'postgresql' ? 'postgres' : given.dialect,
    ...(given.legacy ? { operatorsAliases: { ...LEGACY_OPERATORS, ...given.operatorsAliases } } : {}),
  } as SettledOptions
  check(options)
  const {
    database,
    username,
    password = null,
    host,
    pool,
    protocol,
    native,
    ssl,
    replication,
    dialectOptions,
  } = options
  const port = options.port || PORTS[options.dialect]
  return {
    options,
    config: { database, username, password, host, port, pool, protocol, native, ssl, replication, dialectOptions },
  }
}
