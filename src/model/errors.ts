/** Every way an operation can fail, as a union tagged by `_tag`. No `message` holds a parameter's value. */
export type DbError = RequestError | ConstraintError | ServerError

export interface Tagged<Tag extends string> {
  readonly _tag: Tag
  readonly message: string
  /** Whether running the whole operation, or its whole transaction, again can succeed. */
  readonly retryable: boolean
  /** The driver's own error, when there is one. */
  readonly cause?: unknown
}

/** One broken rule. `path` starts with the row's index in a bulk write, then the field. */
export interface ValidationIssue {
  readonly path: ReadonlyArray<string | number>
  readonly message: string
}

/** Failures that Sequent finds itself. */
export type RequestError =
  | Tagged<'InvalidQuery'>
  | Tagged<'InvalidCursor'>
  | Tagged<'LimitExceeded'>
  | Tagged<'DecodeError'>
  | Tagged<'StaleRow'>
  | Tagged<'HookError'>
  | (Tagged<'ValidationError'> & { readonly issues: ReadonlyArray<ValidationIssue> })
  | (Tagged<'Unsupported'> & { readonly feature: string; readonly dialect: string })

/** What a database says about a broken constraint. Each names a different part of it. */
export interface ConstraintDetail {
  readonly table?: string | undefined
  readonly constraint?: string | undefined
  readonly columns?: ReadonlyArray<string> | undefined
}

export type ConstraintTag = 'UniqueViolation' | 'ForeignKeyViolation' | 'NotNullViolation' | 'CheckViolation'

/** A write that the database refused because of a constraint. */
export type ConstraintError = { [Tag in ConstraintTag]: Tagged<Tag> & ConstraintDetail }[ConstraintTag]

export type ServerTag =
  | 'Deadlock'
  | 'SerializationFailure'
  | 'LockTimeout'
  | 'StaleStatement'
  | 'Timeout'
  | 'Cancelled'
  | 'ConnectionError'
  | 'PoolExhausted'
  | 'TransactionClosed'
  | 'TransactionAborted'
  | 'CommitUnknown'
  | 'DatabaseError'

/** Failures of the server, the connection or the transaction. */
export type ServerError = { [Tag in ServerTag]: Tagged<Tag> }[ServerTag]

const RETRYABLE: ReadonlyArray<ServerTag> = [
  'Deadlock',
  'SerializationFailure',
  'LockTimeout',
  'StaleStatement',
  'PoolExhausted',
]

export const serverError = (_tag: ServerTag, message: string, cause?: unknown): ServerError => ({
  _tag,
  message,
  retryable: RETRYABLE.includes(_tag),
  ...(cause === undefined ? {} : { cause }),
})

const CONSTRAINT_NAMES: Readonly<Record<ConstraintTag, string>> = {
  UniqueViolation: 'A unique constraint',
  ForeignKeyViolation: 'A foreign key',
  NotNullViolation: 'A not-null constraint',
  CheckViolation: 'A check constraint',
}

export const constraintError = (_tag: ConstraintTag, detail: ConstraintDetail, cause: unknown): ConstraintError => {
  const named = detail.constraint === undefined ? '' : ` (${detail.constraint})`
  const place = [detail.table, detail.columns?.join(', ')].filter(Boolean).join('.')
  const message = `${CONSTRAINT_NAMES[_tag]}${named} was violated${place === '' ? '' : ` on ${place}`}`
  return { _tag, message, retryable: false, ...detail, cause }
}

export const requestError = (
  _tag: Exclude<RequestError['_tag'], 'ValidationError' | 'Unsupported'>,
  message: string,
): RequestError => ({ _tag, message, retryable: false })

const ISSUES_IN_MESSAGE = 10

export const validationError = (owner: string, issues: ReadonlyArray<ValidationIssue>): RequestError => {
  const place = (path: ValidationIssue['path']): string =>
    path.reduce<string>((text, step) => (typeof step === 'number' ? `${text}[${step}]` : `${text}.${step}`), owner)
  const shown = issues.slice(0, ISSUES_IN_MESSAGE).map((issue) => `${place(issue.path)} ${issue.message}`)
  const more = issues.length > shown.length ? [`and ${issues.length - shown.length} more`] : []
  return { _tag: 'ValidationError', message: [...shown, ...more].join('; '), retryable: false, issues }
}

export const unsupportedError = (feature: string, dialect: string): RequestError => ({
  _tag: 'Unsupported',
  message: `${dialect} does not support ${feature}`,
  retryable: false,
  feature,
  dialect,
})
