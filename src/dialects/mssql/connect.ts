import type * as Tedious from 'tedious'
import type { Connection } from '../../effects/driver.js'
import type { ServerOptions } from '../../effects/source.js'
import { invalid, noSuch, unsupported } from '../../model/failure.js'
import { failToConnect, loadDriver } from '../shared/errors.js'
import { defined, driverTimeoutMs, type Target } from '../shared/source.js'
import { MssqlConnection } from './driver.js'
import { SQL_SERVER } from './names.js'

/** What the decoding of rows relies on. */
const EXACT_VALUES = {
  useUTC: true,
  useColumnNames: false,
  camelCaseColumns: false,
  rowCollectionOnDone: false,
  rowCollectionOnRequestCompletion: false,
  enableImplicitTransactions: false,
}

const SWITCHES = ['encrypt', 'trustServerCertificate', 'readOnlyIntent', 'multiSubnetFailover']
const URL_OPTIONS = [...SWITCHES, 'instanceName', 'appName', 'serverName']

const urlOption = ([name, text]: readonly [string, string]): readonly [string, unknown] => {
  if (!URL_OPTIONS.includes(name)) invalid(noSuch('The URL of SQL Server', 'option', name, URL_OPTIONS))
  if (!SWITCHES.includes(name) || (name === 'encrypt' && text === 'strict')) return [name, text]
  return text === 'true' || text === 'false' ? [name, text === 'true'] : invalid(`"${name}" in a URL is true or false`)
}

const tlsOptions = (tls: ServerOptions['tls']): object => {
  if (typeof tls !== 'object') return defined({ encrypt: tls })
  const { rejectUnauthorized, servername, ...rest } = tls
  const trustServerCertificate = rejectUnauthorized === false
  return defined({ encrypt: true, trustServerCertificate, serverName: servername, cryptoCredentialsDetails: rest })
}

const configOf = (
  { host, port, user, password, database, query }: Target,
  { driver = {}, tls, pool }: ServerOptions,
): Tedious.ConnectionConfiguration => ({
  server: host ?? 'localhost',
  authentication: { type: 'default', options: defined({ userName: user, password }) },
  ...driver,
  options: {
    connectTimeout: driverTimeoutMs(pool),
    // Sequent has time limits of its own, and tedious's ends at the first packet of an answer.
    requestTimeout: 0,
    ...(driver['options'] as object | undefined),
    ...Object.fromEntries([...new URLSearchParams(query)].map(urlOption)),
    ...defined({ port, database }),
    ...tlsOptions(tls),
    ...EXACT_VALUES,
  },
})

export const connect = async (target: Target, options: ServerOptions): Promise<Connection> => {
  if (!/^(UTC|\+00:00)$/i.test(options.timeZone ?? 'UTC')) unsupported('a time zone for a session', SQL_SERVER)
  const library = loadDriver('tedious', () => require('tedious') as typeof Tedious)
  const config = configOf(target, options)
  let connection: MssqlConnection | undefined
  try {
    const { native } = (connection = new MssqlConnection(new library.Connection(config), library))
    await new Promise<void>((resolve, reject) => native.connect((cause) => (cause ? reject(cause) : resolve())))
    // A server can be set to report no counts of rows.
    await connection.run({ sql: 'SET NOCOUNT OFF', parameters: [] }, false)
    return connection
  } catch (cause) {
    connection?.destroy()
    return failToConnect(SQL_SERVER.title, cause)
  }
}
