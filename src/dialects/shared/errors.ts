import { type DbError, serverError } from '../../model/errors.js'
import { fail } from '../../model/failure.js'

export const messageOf = (thrown: unknown): string => {
  if (thrown instanceof AggregateError && thrown.message === '') return thrown.errors.map(messageOf).join('; ')
  return thrown instanceof Error ? thrown.message : String(thrown)
}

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

export const connectionError = (title: string, cause: unknown): DbError =>
  serverError('ConnectionError', `The connection to ${title} failed: ${messageOf(cause)}`, cause)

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
