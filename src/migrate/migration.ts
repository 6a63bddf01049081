import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { SchemaChange } from '../algebra/schema/change.js'
import type { HasDb } from '../effects/session.js'
import type { DbError } from '../model/errors.js'
import { noSuch, toLeft } from '../model/failure.js'

/** A schema change, SQL of one or more statements, or an effect such as `Db.insertMany(...)`. */
export type Step = SchemaChange | string | ReaderTaskEither<HasDb, unknown, unknown>

/** What a migration does, in order: schema changes, SQL and effects. */
export type Steps = ReadonlyArray<Step>

/** What a migration's file exports. */
export interface MigrationBody {
  readonly up: Steps
  /** Without it, the migration cannot be undone. */
  readonly down?: Steps | undefined
  /** `false` runs it outside a transaction, as CREATE INDEX CONCURRENTLY needs. */
  readonly transaction?: boolean | undefined
}

/** A named step in a database's history. */
export interface Migration {
  readonly name: string
  /** Any text that changes when the migration is edited. */
  readonly checksum?: string | undefined
  /** It is called only when the migration is to run. */
  readonly load: () => MigrationBody | Promise<MigrationBody>
}

/** Why migrating stopped. */
export interface MigrationError {
  readonly _tag: 'MigrationError'
  readonly reason: 'invalid' | 'locked' | 'unfinished' | 'consent' | 'failed'
  readonly message: string
  /** The statements of a failed migration that were not rolled back. */
  readonly ran?: ReadonlyArray<string>
  readonly cause?: unknown
}

export class MigrationFailure extends Error {
  constructor(readonly error: MigrationError) {
    super(error.message)
  }
}

export function stop(
  reason: MigrationError['reason'],
  message: string,
  more?: Pick<MigrationError, 'ran' | 'cause'>,
): never {
  throw new MigrationFailure({ _tag: 'MigrationError', reason, message, ...more })
}

/** The one of `all` that has a name, or else an error that lists theirs. */
export const named = <A extends { readonly name: string }>(
  all: ReadonlyArray<A>,
  name: string,
  owner: string,
  kind: string,
): A => {
  const names = all.map((each) => each.name)
  return all[names.indexOf(name)] ?? stop('invalid', noSuch(owner, kind, name, names))
}

export const settled = <A>(work: () => Promise<A>): Promise<E.Either<DbError | MigrationError, A>> =>
  Promise.resolve()
    .then(work)
    .then(E.right, (thrown: unknown) => (thrown instanceof MigrationFailure ? E.left(thrown.error) : toLeft(thrown)))
