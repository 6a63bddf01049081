/** The core's description of the database that a Sequelize's options name. */
import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { serverTimeZoneSql, settingSql, SQLITE_WITHOUT_FOREIGN_KEYS, versionSql } from '../../compile/commands.js'
import type { Dialect } from '../../compile/dialect.js'
import { mssql, mssqlDialect } from '../../dialects/mssql/index.js'
import { mariadbDialect, mysql, mysqlDialect } from '../../dialects/mysql/index.js'
import { postgres, postgresDialect } from '../../dialects/postgres/index.js'
import { sqlite, sqliteDialect } from '../../dialects/sqlite/index.js'
import type { Connection } from '../../effects/driver.js'
import type { Endpoint, Source } from '../../effects/source.js'
import { offsetAt, offsetText } from '../data-types/time-zone.js'
import { runHooks } from '../hooks/hooks.js'
import type { ConnectionOptions, DialectOption } from '../options.js'
import type { Sequelize } from '../sequelize.js'
import type { Config, SettledOptions } from './config.js'

export const DIALECTS: Readonly<Record<DialectOption, Dialect>> = {
  postgres: postgresDialect,
  mysql: mysqlDialect,
  mariadb: mariadbDialect,
  sqlite: sqliteDialect,
  mssql: mssqlDialect,
}

export const storageOf = ({ storage, host }: SettledOptions): string =>
  storage ?? (host && host !== 'localhost' ? host : ':memory:')

/** Sequelize's own settings among `dialectOptions`, which no driver knows. */
const NOT_FOR_DRIVERS = ['clientMinMessages', 'prependSearchPath', 'useUTC', 'collate', 'timezone']

const SQLITE_CREATE = 4

/** Sequelize closes SQLite without waiting for a transaction that was left open, so the wait here is short. */
const SQLITE_CLOSE_MS = 3000

const plainSource = (config: Config, options: SettledOptions): Source => {
  const { min, max = 5, idle = 10_000, acquire = 60_000, maxUses } = config.pool
  const pool = {
    min,
    max,
    idleTimeoutMs: Math.max(idle, 1),
    acquireTimeoutMs: acquire,
    connectTimeoutMs: acquire,
    maxUses: maxUses || undefined,
  }
  const driver = Object.fromEntries(
    Object.entries(config.dialectOptions ?? {}).filter(([name]) => !NOT_FOR_DRIVERS.includes(name)),
  )
  if (options.dialect === 'sqlite')
    return sqlite(storageOf(options), { pool: { ...pool, closeTimeoutMs: SQLITE_CLOSE_MS }, driver, wal: false })
  const address = {
    host: config.host,
    port: Number(config.port),
    user: config.username ?? undefined,
    password: config.password ?? undefined,
    database: config.database ?? undefined,
  }
  if (options.dialect === 'mssql') {
    // A named instance has its port looked up, and tedious refuses to be given both.
    const isNamed = Boolean((driver['options'] as { instanceName?: string } | undefined)?.instanceName)
    return mssql(isNamed ? { ...address, port: undefined } : address, { pool, driver })
  }
  if (config.ssl) driver['ssl'] ??= config.ssl === true ? {} : config.ssl
  if (options.dialect === 'postgres') return postgres(address, { pool, driver, timeZone: options.timezone })
  // MySQL knows the names of zones only when its tables of them have been loaded.
  return mysql(address, { pool, driver, timeZone: offsetText(offsetAt(options.timezone, Date.now())) })
}

const setUp = (config: Config, options: SettledOptions, dialect: Dialect): ReadonlyArray<string> => {
  if (dialect.name === 'sqlite') return options.foreignKeys === false ? [SQLITE_WITHOUT_FOREIGN_KEYS] : []
  const zone = options.keepDefaultTimezone && dialect.name !== 'mssql' ? [serverTimeZoneSql(dialect)] : []
  const level = config.dialectOptions?.['clientMinMessages'] ?? options.clientMinMessages ?? 'warning'
  const keepsLevel = dialect.name !== 'postgres' || level === false || String(level).toLowerCase() === 'ignore'
  return keepsLevel ? zone : [...zone, settingSql('client_min_messages', String(level), dialect)]
}

const versionOf = async (connection: Connection): Promise<string> => {
  const { rows } = await connection.run({ sql: versionSql(connection.dialect), parameters: [] }, false)
  const [, major = 0, minor = 0, patch = 0] = /(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(String(rows[0]?.[0])) ?? []
  return `${major}.${minor}.${patch}`
}

const makeFolder = (config: Config, storage: string): void => {
  const creates = Number(config.dialectOptions?.['mode'] ?? SQLITE_CREATE) & SQLITE_CREATE
  if (creates && storage !== ':memory:' && storage !== '') mkdirSync(dirname(storage), { recursive: true })
}

/** Each connection is opened from a fresh copy of the settings, which `beforeConnect` may change. */
export const sourceOf = (sequelize: Sequelize, host: ConnectionOptions): Source => {
  const { options } = sequelize
  const given = Object.fromEntries(Object.entries(host).filter(([, value]) => value !== undefined))
  const configOf = (): Config => {
    const config: Config = { ...sequelize.config, ...given }
    return { ...config, dialectOptions: { ...config.dialectOptions } }
  }
  const open = async (choose: (source: Source) => Endpoint | undefined): Promise<Connection> => {
    const config = configOf()
    await runHooks(sequelize, 'beforeConnect', config)
    if (options.dialect === 'sqlite') makeFolder(config, storageOf(options))
    const connection = await (choose(plainSource(config, options)) as Endpoint).open()
    try {
      for (const sql of setUp(config, options, connection.dialect)) await connection.run({ sql, parameters: [] }, false)
      options.databaseVersion ||= await versionOf(connection)
      await runHooks(sequelize, 'afterConnect', connection.native, config)
    } catch (thrown) {
      await connection.close()
      throw thrown
    }
    return connection
  }
  const source = plainSource(configOf(), options)
  return {
    ...source,
    primaries: source.primaries.map((endpoint) => ({ ...endpoint, open: () => open(({ primaries }) => primaries[0]) })),
    beside: source.beside && { ...source.beside, open: () => open(({ beside }) => beside) },
    lifecycle: {
      closing: (native) => runHooks(sequelize, 'beforeDisconnect', native),
      closed: (native) => runHooks(sequelize, 'afterDisconnect', native),
    },
  }
}
