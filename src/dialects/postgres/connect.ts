import type * as Pg from 'pg'
import type { Connection } from '../../effects/driver.js'
import type { ServerOptions } from '../../effects/source.js'
import { failToConnect, loadDriver } from '../shared/errors.js'
import { defined, driverTimeoutMs, type Target } from '../shared/source.js'
import { type Client, PostgresConnection } from './driver.js'
import type { SchemaClock } from './statements.js'

const asText = (text: string): string => text
const TEXT_ONLY = { getTypeParser: () => asText } as unknown as Pg.CustomTypesConfig

/** pg lets a URL override every other setting, so the parts of the address join its query. */
const addressConfig = ({ query, database, ...parts }: Target, { tls }: ServerOptions): Pg.ClientConfig => {
  if (query === '') return defined({ database, ...parts })
  const search = new URLSearchParams(query)
  for (const [name, value] of Object.entries(defined(parts))) {
    if (name !== 'host' || !search.has(name)) search.set(name, String(value))
  }
  if (tls !== undefined) for (const name of [...search.keys()]) if (name.startsWith('ssl')) search.delete(name)
  return { connectionString: `postgres:///${encodeURI(database ?? '')}?${search.toString()}` }
}

/** As a plain string, an offset would be read with POSIX's opposite sign. */
const zoneSql = (zone: string): string => (/^[+-]\d/.test(zone) ? `INTERVAL '${zone}' HOUR TO MINUTE` : `'${zone}'`)

export const connect = async (target: Target, options: ServerOptions, clock: SchemaClock): Promise<Connection> => {
  const pg = loadDriver('pg', () => require('pg') as typeof Pg)
  let connection: PostgresConnection | undefined
  try {
    const client = new pg.Client({
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      connectionTimeoutMillis: driverTimeoutMs(options.pool),
      ...options.driver,
      ...defined({ ssl: options.tls }),
      ...addressConfig(target, options),
      types: TEXT_ONLY,
    }) as Client
    connection = new PostgresConnection(client, clock)
    await client.connect()
    const formats = `SET DateStyle = ISO; SET bytea_output = hex; SET extra_float_digits = 3; SET TIME ZONE ${zoneSql(options.timeZone ?? 'UTC')}`
    const { rows } = await connection.command(`${formats}; SELECT pg_backend_pid()`)
    // A pooler answers the login itself, with a process id of its own making.
    connection.statements.enabled = Number(rows[0]?.[0]) === client.processID
    return connection
  } catch (cause) {
    connection?.destroy()
    return failToConnect('PostgreSQL', cause)
  }
}
