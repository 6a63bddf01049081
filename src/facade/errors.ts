/** Sequelize's error classes. Their names and properties are what callers match on. */

/** A driver's error, with the statement that caused it. */
export interface DriverError extends Error {
  sql?: string | undefined
  parameters?: unknown
  code?: string | undefined
}

export class BaseError extends Error {
  override name = 'SequelizeBaseError'
}

export class AssociationError extends BaseError {
  override name = 'SequelizeAssociationError'
}

export class AsyncQueueError extends BaseError {
  override name = 'SequelizeAsyncQueueError'
}

export class EagerLoadingError extends BaseError {
  override name = 'SequelizeEagerLoadingError'
}

export class EmptyResultError extends BaseError {
  override name = 'SequelizeEmptyResultError'
}

export class InstanceError extends BaseError {
  override name = 'SequelizeInstanceError'
}

export class QueryError extends BaseError {
  override name = 'SequelizeQueryError'
}

export class SequelizeScopeError extends BaseError {
  override name = 'SequelizeScopeError'
}

export class AggregateError extends BaseError {
  override name = 'AggregateError'

  constructor(readonly errors: Array<Error>) {
    super()
  }

  override toString(): string {
    const lines = this.errors.flatMap((error) =>
      String(error === this ? '[Circular AggregateError]' : error)
        .trimEnd()
        .split('\n'),
    )
    return `AggregateError of:\n${lines.map((line) => `  ${line}\n`).join('')}`
  }
}

/** One record of a `bulkCreate` that failed validation. */
export class BulkRecordError extends BaseError {
  override name = 'SequelizeBulkRecordError'

  constructor(
    readonly errors: Error,
    readonly record: unknown,
  ) {
    super(errors.message)
  }
}

export class OptimisticLockError extends BaseError {
  override name = 'SequelizeOptimisticLockError'
  readonly modelName: string | undefined
  readonly values: unknown
  readonly where: unknown

  constructor(options: { message?: string; modelName?: string; values?: unknown; where?: unknown } = {}) {
    super(options.message ?? `Attempting to update a stale model instance: ${options.modelName}`)
    this.modelName = options.modelName
    this.values = options.values
    this.where = options.where
  }
}

export class ConnectionError extends BaseError {
  override name = 'SequelizeConnectionError'
  readonly original: DriverError

  constructor(readonly parent: DriverError) {
    super(parent?.message ?? '')
    this.original = parent
  }
}

export class AccessDeniedError extends ConnectionError {
  override name = 'SequelizeAccessDeniedError'
}

export class ConnectionAcquireTimeoutError extends ConnectionError {
  override name = 'SequelizeConnectionAcquireTimeoutError'
}

export class ConnectionRefusedError extends ConnectionError {
  override name = 'SequelizeConnectionRefusedError'
}

export class ConnectionTimedOutError extends ConnectionError {
  override name = 'SequelizeConnectionTimedOutError'
}

export class HostNotFoundError extends ConnectionError {
  override name = 'SequelizeHostNotFoundError'
}

export class HostNotReachableError extends ConnectionError {
  override name = 'SequelizeHostNotReachableError'
}

export class InvalidConnectionError extends ConnectionError {
  override name = 'SequelizeInvalidConnectionError'
}

export class DatabaseError extends BaseError {
  override name = 'SequelizeDatabaseError'
  readonly original: DriverError
  readonly sql: string | undefined
  readonly parameters: unknown

  constructor(readonly parent: DriverError) {
    super(parent.message)
    this.original = parent
    this.sql = parent.sql
    this.parameters = parent.parameters ?? {}
  }
}

export class TimeoutError extends DatabaseError {
  override name = 'SequelizeTimeoutError'
}

export interface ConstraintErrorOptions {
  readonly parent?: DriverError | undefined
  readonly message?: string | undefined
  readonly constraint?: string | undefined
  readonly fields?: unknown
  readonly table?: string | undefined
}

const parentOf = (options: ConstraintErrorOptions): DriverError => options.parent ?? { name: '', message: '', sql: '' }

class ConstraintError extends DatabaseError {
  readonly constraint: string | undefined
  readonly fields: unknown
  readonly table: string | undefined

  constructor(options: ConstraintErrorOptions = {}) {
    super(parentOf(options))
    this.message = options.message || this.message || 'Database Error'
    this.constraint = options.constraint
    this.fields = options.fields
    this.table = options.table
  }
}

export class ExclusionConstraintError extends ConstraintError {
  override name = 'SequelizeExclusionConstraintError'
}

export class UnknownConstraintError extends ConstraintError {
  override name = 'SequelizeUnknownConstraintError'

  constructor(options: ConstraintErrorOptions = {}) {
    super({ ...options, message: options.message ?? 'The specified constraint does not exist' })
  }
}

export class ForeignKeyConstraintError extends ConstraintError {
  override name = 'SequelizeForeignKeyConstraintError'
  readonly value: unknown
  readonly index: string | undefined
  readonly reltype: string | undefined

  constructor(
    options: ConstraintErrorOptions & {
      value?: unknown
      index?: string | undefined
      reltype?: string | undefined
    } = {},
  ) {
    super(options)
    this.value = options.value
    this.index = options.index
    this.reltype = options.reltype
  }
}

export const ValidationErrorItemOrigin = { CORE: 'CORE', DB: 'DB', FUNCTION: 'FUNCTION' } as const

export const ValidationErrorItemType: Readonly<Record<string, string>> = {
  'notnull violation': 'CORE',
  'string violation': 'CORE',
  'unique violation': 'DB',
  'validation error': 'FUNCTION',
}

/** One broken rule of one attribute. */
export class ValidationErrorItem {
  static readonly Origins = ValidationErrorItemOrigin
  static readonly TypeStringMap = ValidationErrorItemType

  message: string
  type: string | null = null
  path: string | null
  value: unknown
  origin: string | null = null
  instance: unknown
  validatorKey: string | null
  validatorName: string | null
  validatorArgs: Array<unknown>
  /** What a custom validator threw. */
  declare original?: unknown

  /** `type` is an origin, or the name of a kind of violation. */
  constructor(
    message?: string,
    type?: string | null,
    path?: string | null,
    value?: unknown,
    instance?: unknown,
    validatorKey?: string | null,
    validatorName?: string | null,
    validatorArgs?: Array<unknown>,
  ) {
    this.message = message || ''
    this.path = path || null
    this.value = value ?? null
    this.instance = instance ?? null
    this.validatorKey = validatorKey || null
    this.validatorName = validatorName || null
    this.validatorArgs = validatorArgs ?? []
    if (type && Object.hasOwn(ValidationErrorItemOrigin, type)) this.origin = type
    else if (type) {
      this.origin = ValidationErrorItemType[type.trim().toLowerCase()] ?? null
      this.type = this.origin === null ? null : type
    }
  }

  /** The validator's key, such as `function.len`. */
  getValidatorKey(withOrigin: unknown = true, separator: unknown = '.'): string {
    const prefixed = Boolean(withOrigin) && this.origin !== null
    if (prefixed && (typeof separator !== 'string' || separator === '')) {
      throw new Error('Invalid namespace separator given, must be a non-empty string')
    }
    const key = this.validatorKey ?? this.validatorName
    if (key === null) return ''
    return (prefixed ? `${this.origin}${String(separator)}${key}` : key).toLowerCase().trim()
  }
}

export class ValidationError extends BaseError {
  override name = 'SequelizeValidationError'

  constructor(
    message?: string | null,
    readonly errors: Array<ValidationErrorItem> = [],
  ) {
    const listed = errors.filter((item) => item.message).map((item) => `${item.type ?? item.origin}: ${item.message}`)
    super(message || listed.join(',\n') || 'Validation Error')
  }

  /** The broken rules of one attribute. */
  get(path: string): Array<ValidationErrorItem> {
    return this.errors.filter((item) => item.path === path)
  }
}

export class UniqueConstraintError extends ValidationError {
  override name = 'SequelizeUniqueConstraintError'
  readonly parent: DriverError
  readonly original: DriverError
  readonly fields: Record<string, unknown>
  readonly sql: string | undefined

  constructor(options: ConstraintErrorOptions & { errors?: Array<ValidationErrorItem> } = {}) {
    super(options.message || options.parent?.message || 'Validation Error', options.errors)
    this.parent = this.original = parentOf(options)
    this.fields = (options.fields ?? {}) as Record<string, unknown>
    this.sql = this.parent.sql
  }
}
