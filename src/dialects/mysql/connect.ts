import type * as Mysql from 'mysql2'
import type { Connection } from '../../effects/driver.js'
import type { ServerOptions } from '../../effects/source.js'
import { failToConnect, loadDriver } from '../shared/errors.js'
import { defined, driverTimeoutMs, type Target } from '../shared/source.js'
import { mariadbDialect, mysqlDialect } from './dialect.js'
import { MysqlConnection } from './driver.js'

const EXACT_VALUES: Mysql.ConnectionOptions = {
  supportBigNumbers: true,
  bigNumberStrings: true,
  dateStrings: true,
  jsonStrings: true,
  rowsAsArray: true,
  timezone: 'Z',
}

/** The server allows 16,382 in all, across every connection. */
const STATEMENTS_KEPT = 256

const configOf = (
  { query, host, ...address }: Target,
  { driver, tls, pool }: ServerOptions,
): Mysql.ConnectionOptions => ({
  maxPreparedStatements: STATEMENTS_KEPT,
  enableKeepAlive: true,
  keepAliveInitialDelay: 10_000,
  connectTimeout: driverTimeoutMs(pool),
  ...driver,
  ...(query !== '' && { uri: `mysql://localhost/?${query}` }),
  ...defined({ ...address, ...(host?.startsWith('/') === true ? { socketPath: host } : { host }) }),
  ...(tls !== undefined &&
    tls !== false && {
      ssl: (tls === true ? { verifyIdentity: true } : { verifyIdentity: true, ...tls }) as Mysql.SslOptions,
    }),
  ...EXACT_VALUES,
})

/** Strict mode refuses a value rather than cutting it. MariaDB can also be told to assign as the standard says. */
const setUp = async (connection: MysqlConnection, timeZone: string, isCluster: boolean): Promise<void> => {
  const asked = await connection.command('SELECT VERSION(), @@character_set_client, @@collation_database')
  const [version, charset, collation] = (asked.rows[0] ?? []).map(String)
  const isMariadb = /mariadb/i.test(version ?? '')
  // Text that meets no column, such as a bound value, then compares as the database's own columns do.
  if (charset === 'utf8mb4' && /^utf8mb4_\w+$/.test(collation ?? '')) {
    await connection.command(`SET NAMES utf8mb4 COLLATE ${collation}`)
  }
  const modes = `STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO${isMariadb ? ',SIMULTANEOUS_ASSIGNMENT' : ''}`
  const kept = "NULLIF(REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', 'STRICT_ALL_TABLES'), '')"
  await connection.command(
    `SET autocommit = 1, time_zone = '${timeZone}', sql_mode = CONCAT_WS(',', ${kept}, '${modes}')`,
  )
  connection.dialect = isMariadb ? mariadbDialect : mysqlDialect
  if (!isCluster || (await connection.command("SHOW VARIABLES LIKE 'wsrep_on'")).rows[0]?.[1] !== 'ON') return
  // Galera: a statement waits for the writes that other nodes have acknowledged. A node that is not ready refuses DO.
  await connection.command('SET wsrep_sync_wait = 7')
  await connection.command('DO 0')
}

export const connect = async (target: Target, options: ServerOptions, isCluster: boolean): Promise<Connection> => {
  const { createConnection } = loadDriver('mysql2', () => require('mysql2') as typeof Mysql)
  const open = (): MysqlConnection => new MysqlConnection(createConnection(configOf(target, options)), open)
  let connection: MysqlConnection | undefined
  try {
    const { native } = (connection = open())
    await new Promise<void>((resolve, reject) => native.connect((cause) => (cause ? reject(cause) : resolve())))
    await setUp(connection, options.timeZone?.replace(/^UTC$/i, '+00:00') ?? '+00:00', isCluster)
    return connection
  } catch (cause) {
    connection?.destroy()
    return failToConnect('MySQL', cause)
  }
}
