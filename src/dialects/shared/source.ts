/** Makes the source of a database that is reached over a network. */
import type { Dialect, DialectName } from '../../compile/dialect.js'
import type { Connection } from '../../effects/driver.js'
import { checkNames, CONNECT_TIMEOUT_MS, LONGEST_DELAY, OPTION_NAMES } from '../../effects/settings.js'
import type { Address, Endpoint, Location, PoolOptions, ServerOptions, Source } from '../../effects/source.js'
import { serverError } from '../../model/errors.js'
import { fail, Failure, invalid, kindOf } from '../../model/failure.js'
import { messageOf } from './errors.js'

/** An address, with what followed the `?` of its URL. */
export interface Target extends Address {
  readonly query: string
}

export const SOURCE_OPTION_NAMES = [...OPTION_NAMES, 'pool', 'onConnect', 'driver']
const SERVER_OPTION_NAMES = [...SOURCE_OPTION_NAMES, 'replicas', 'tls', 'credentials', 'timeZone']
const ADDRESS_PARTS = ['host', 'port', 'user', 'password', 'database']
const NO_HOST = 'no-host.invalid'

const URL_STARTS: ReadonlyArray<readonly [RegExp, DialectName]> = [
  [/^postgres(ql)?:\/\//i, 'postgres'],
  [/^(mysql|mariadb):\/\//i, 'mysql'],
  [/^(mssql|sqlserver):\/\//i, 'mssql'],
  [/^(sqlite3?|file):|^(?!.*:\/\/).*\.(db|sqlite3?)$/i, 'sqlite'],
]

/** The database that a URL is for, if its scheme or its file's extension says. */
export const dialectOfUrl = (url: string): DialectName | undefined => URL_STARTS.find(([start]) => start.test(url))?.[1]

/** A little after the pool's own limit, so that the pool reports it and the driver still drops the socket. */
export const driverTimeoutMs = (pool: PoolOptions | undefined): number =>
  Math.min((pool?.connectTimeoutMs ?? CONNECT_TIMEOUT_MS) + 100, LONGEST_DELAY)

/** The error of `new URL` holds the whole URL, password included, so it is dropped. */
const parseUrl = (text: string): Target | undefined => {
  try {
    const url = new URL(text.replace(/^([\w+]+:\/\/[^/]*@)(?=\/|$)/, `$1${NO_HOST}`))
    // These are what is left of a password with a bare `#` or `/` in it.
    if (!text.includes('://') || url.hash !== '' || (url.username === '' && url.pathname.includes('@')))
      return undefined
    const part = (encoded: string): string | undefined =>
      encoded === '' || encoded === NO_HOST ? undefined : decodeURIComponent(encoded)
    return {
      host: part(url.hostname.replace(/^\[(.*)\]$/, '$1')),
      port: url.port === '' ? undefined : Number(url.port),
      user: part(url.username),
      password: part(url.password),
      database: part(url.pathname.slice(1)),
      query: url.search.slice(1),
    }
  } catch {
    return undefined
  }
}

const targetOf = (location: Location): Target | undefined => {
  if (typeof location === 'string') return parseUrl(location)
  return typeof location === 'object' && location !== null ? { ...location, query: '' } : undefined
}

/** Leaves out what is undefined, so that it does not replace a default. */
export const defined = <A extends object>(given: A): { [Name in keyof A]?: Exclude<A[Name], undefined> } =>
  Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as never

const withCredentials = async ({ query, ...address }: Target, { credentials }: ServerOptions): Promise<Target> => {
  try {
    return { ...address, ...defined((await credentials?.(address)) ?? {}), query }
  } catch (cause) {
    return fail(serverError('ConnectionError', `The credentials function failed: ${messageOf(cause)}`, cause))
  }
}

const checkTimeZone = ({ timeZone }: ServerOptions): void => {
  if (timeZone !== undefined && !/^[\w+\-:/]+$/.test(timeZone)) invalid(`"${timeZone}" is not a time zone`)
}

const withoutPassword = (thrown: unknown, { password }: Target): unknown =>
  thrown instanceof Failure && password !== undefined && password.length > 3 && thrown.message.includes(password)
    ? new Failure({ ...thrown.error, message: thrown.message.replaceAll(password, '…') })
    : thrown

const refuse = ({ title }: Dialect, problem: string): never =>
  fail(serverError('ConnectionError', `The URL for ${title} ${problem}`))

const checkedTarget = (location: Location, dialect: Dialect): Target => {
  const { name, title } = dialect
  if (typeof location === 'object' && location !== null) checkNames(`the address of ${title}`, location, ADDRESS_PARTS)
  else if (typeof location !== 'string' || location === '')
    refuse(
      dialect,
      `is ${location === '' ? 'empty' : kindOf(location)}. If it comes from the environment, check that it is set`,
    )
  const meant = (typeof location === 'string' && dialectOfUrl(location)) || name
  if (meant !== name) refuse(dialect, `is one for ${meant}, whose source is in sequent-orm/${meant}`)
  const form = `${name}://user:password@host:port/database, with special characters percent-encoded`
  return targetOf(location) ?? refuse(dialect, `is malformed; its form is ${form}`)
}

/** `open` rejects only with a `Failure`. A mistake in the arguments is reported when the source is connected. */
export const serverSource = (
  dialect: Dialect,
  writable: Location | ReadonlyArray<Location>,
  options: ServerOptions,
  open: (target: Target) => Promise<Connection>,
): Source => {
  const endpointOf = (location: Location): Endpoint => {
    const given = targetOf(location)
    return {
      name: [given?.host ?? 'localhost', given?.port].filter((part) => part !== undefined).join(':'),
      open: async () => {
        checkNames(`a ${dialect.title} source`, options, SERVER_OPTION_NAMES)
        checkTimeZone(options)
        const target = await withCredentials(checkedTarget(location, dialect), options)
        return open(target).catch((thrown: unknown) => Promise.reject(withoutPassword(thrown, target)))
      },
    }
  }
  return {
    dialect,
    options,
    primaries: [writable].flat().map(endpointOf),
    replicas: [options.replicas ?? []].flat().map(endpointOf),
  }
}
