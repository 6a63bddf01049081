import { type DbError, serverError } from '../../model/errors.js'
import { fail, Failure, messageIn } from '../../model/failure.js'

export const messageOf = (thrown: unknown): string =>
  thrown instanceof AggregateError && thrown.message === ''
    ? thrown.errors.map(messageOf).join('; ')
    : messageIn(thrown)

const textOf = (value: unknown): string => (value instanceof Uint8Array ? '' : String(value))

/** Servers quote the values that they complain of. Parameters, and members of those that are lists, are taken out. */
export const withoutValues = (message: string, parameters: ReadonlyArray<unknown>): string => {
  const values = parameters.flat().map(textOf)
  const whole = values.filter((value) => value.length > 3 && /["']/.test(value))
  return whole
    .reduce((text, value) => text.replaceAll(value, '…'), message)
    .replace(/(["'])(.+?)(?:\.\.\.)?\1/gs, (quoted, mark: string, inner: string) =>
      values.some((value) => value.startsWith(inner) || (/^[[{]/.test(value) && value.includes(inner)))
        ? `${mark}…${mark}`
        : quoted,
    )
}

/** The next step, by the driver's code or else by its message, where the message does not give one. */
const ADVICE: ReadonlyArray<readonly [RegExp, string]> = [
  [/ECONNREFUSED|Could not connect \(/, 'Check that the server is running, and its host and port'],
  [/ENOTFOUND|EAI_AGAIN/, 'Check the name of the host'],
  [/^(3D000|ER_BAD_DB_ERROR) |database ".*" does not exist/, 'Check its name, or make it with CREATE DATABASE'],
  [/client password must be a/, 'The server asks for a password, and none was given'],
  [/no PostgreSQL user name/, 'Give one, as in postgres://user:password@host/database'],
  [/Received unexpected \w+ message/, 'Check the port, as what answers there is not PostgreSQL'],
]

export const connectionError = (title: string, cause: unknown): DbError => {
  const message = messageOf(cause)
  const told = `${String((cause as { code?: unknown } | undefined)?.code)} ${message}`
  const advice = ADVICE.find(([pattern]) => pattern.test(told))?.[1]
  const reason = advice === undefined ? message : `${message.replace(/\.$/, '')}. ${advice}`
  return serverError('ConnectionError', `The connection to ${title} failed: ${reason}`, cause)
}

/** Whatever stops a connection from being set up, a statement's error included, is a failure to connect. */
export const failToConnect = (title: string, thrown: unknown): never =>
  fail(connectionError(title, thrown instanceof Failure ? thrown.error.cause : thrown))

/** For a table or a column that the server does not have. */
export const missingObjectError = (message: string, cause: unknown): DbError =>
  serverError(
    'DatabaseError',
    `${message.replace(/\.$/, '')}. If a migration is missing, "sequent check" finds it`,
    cause,
  )

/** Drivers are optional, so each is loaded only when it is first needed. */
export const loadDriver = <A>(name: string, load: () => A): A => {
  try {
    return load()
  } catch (cause) {
    const isMissing =
      (cause as { code?: unknown }).code === 'MODULE_NOT_FOUND' && messageOf(cause).includes(`'${name}'`)
    const message = isMissing
      ? `The driver is not installed; run: npm install ${name}`
      : `${name} failed to load: ${messageOf(cause)}`
    return fail(serverError('ConnectionError', message, cause))
  }
}
