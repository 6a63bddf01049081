/** OpenTelemetry spans, named by its conventions for databases. They never hold a parameter. */
import type * as Otel from '@opentelemetry/api'
import type { Dialect, DialectName } from '../../compile/dialect.js'
import { invalid } from '../../model/failure.js'
import type { LoggedError, Settings } from '../settings.js'

const SYSTEMS: Readonly<Record<DialectName, string>> = {
  postgres: 'postgresql',
  mysql: 'mysql',
  sqlite: 'sqlite',
  mssql: 'microsoft.sql_server',
}

const PARENT = Symbol('parent span')

const loadApi = (): typeof Otel => {
  try {
    return require('@opentelemetry/api') as typeof Otel
  } catch {
    return invalid('Tracing needs a package that is not installed; run: npm install @opentelemetry/api')
  }
}

export interface Span {
  /** The settings under which later spans are children of this one. */
  readonly inside: Settings
  readonly end: (error?: LoggedError) => void
}

export const startSpan = (settings: Settings, dialect: Dialect, host: string, sql?: string): Span | undefined => {
  if (settings.tracing !== true) return undefined
  const { trace, context, SpanKind, SpanStatusCode } = loadApi()
  const parent = (settings[PARENT] as Otel.Context | undefined) ?? context.active()
  const name = sql === undefined ? 'transaction' : (/[a-z]+/i.exec(sql)?.[0].toUpperCase() ?? 'SQL')
  const attributes = {
    'db.system.name': dialect.title === 'MariaDB' ? 'mariadb' : SYSTEMS[dialect.name],
    'sequent.host': host,
    ...(sql === undefined ? {} : { 'db.operation.name': name, 'db.query.text': sql }),
  }
  const kind = sql === undefined ? SpanKind.INTERNAL : SpanKind.CLIENT
  const span = trace.getTracer('sequent-orm').startSpan(name, { kind, attributes }, parent)
  return {
    inside: { [PARENT]: trace.setSpan(parent, span) },
    end: (error) => {
      if (error !== undefined) {
        span.setAttribute('error.type', error._tag).setStatus({ code: SpanStatusCode.ERROR, message: error.message })
      }
      span.end()
    },
  }
}
