/** `sequent-orm/migrate`: descriptions of databases, the changes between them, and a runner for migrations. */
import type * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { SchemaChange } from '../algebra/schema/change.js'
import { type DatabaseDescription, NO_TABLES } from '../algebra/schema/description.js'
import type { Dialect } from '../compile/dialect.js'
import { describeModels } from '../compile/schema/describe.js'
import { compileChanges } from '../compile/schema/index.js'
import { applyChanges } from '../effects/schema/apply.js'
import { introspect as readDatabase } from '../effects/schema/introspect.js'
import { type Effect, effect, type HasDb, type Session, sessionOf } from '../effects/session.js'
import type { DbError } from '../model/errors.js'
import { attempt } from '../model/failure.js'
import { modelOf } from '../model/model.js'
import type { AnySchema } from '../model/schema-types.js'
import { diffDescriptions } from './diff/index.js'
import type { Rename } from './diff/renames.js'
import { readFolder } from './files.js'
import { withoutLedger } from './ledger.js'
import { type Migration, type MigrationError, settled } from './migration.js'
import type { RunOptions, UndoOptions } from './plan.js'
import { type Preview, previewUp } from './preview.js'
import { record, runDown, runUp } from './runner.js'
import { type MigrationStatus, readStatus } from './status.js'

export type { SchemaChange } from '../algebra/schema/change.js'
export type { DatabaseDescription, TableDescription } from '../algebra/schema/description.js'
export type { MigrationBody, Steps } from './migration.js'
export type { MigrationEvent } from './report.js'
export type { Migration, MigrationError, MigrationStatus, Preview, Rename, RunOptions, UndoOptions }

type Run<A> = ReaderTaskEither<HasDb, DbError | MigrationError, A>

const running =
  <A>(work: (session: Session) => Promise<A>): Run<A> =>
  (environment) =>
  () =>
    settled(() => work(sessionOf(environment)))

/** The database that a schema's models need, as plain JSON. */
export const describe =
  (dialect: Dialect) =>
  (schema: AnySchema): E.Either<DbError, DatabaseDescription> =>
    attempt(() => describeModels(Object.values(schema).map(modelOf), dialect))

/** The live database, without the ledger: the connection's own schema, and any others that are named. */
export const introspect = (schemas: ReadonlyArray<string> = []): Effect<DatabaseDescription> =>
  effect(async (session) => withoutLedger(await readDatabase(session, schemas)))

/** The changes from one description to another. Each that can lose data says what in `loses`. */
export const diff =
  (dialect: Dialect) =>
  (
    from: DatabaseDescription,
    to: DatabaseDescription,
    renames: ReadonlyArray<Rename> = [],
  ): E.Either<DbError, ReadonlyArray<SchemaChange>> =>
    attempt(() => diffDescriptions(from, to, dialect, renames))

/** The SQL of changes to the database that `from` describes. It is pure, and needs no driver. */
export const compile =
  (dialect: Dialect) =>
  (
    changes: ReadonlyArray<SchemaChange>,
    from: DatabaseDescription = NO_TABLES,
  ): E.Either<DbError, ReadonlyArray<string>> =>
    attempt(() => compileChanges(changes, { dialect, known: from }).statements)

/** Runs changes now, with no ledger: all or none, where the database can roll them back. */
export const apply = (changes: ReadonlyArray<SchemaChange>): Effect<void> =>
  effect((session) => applyChanges(session, changes))

/** The migrations in a folder, in the order of their names. */
export const load =
  (folder: string): TaskEither<DbError | MigrationError, ReadonlyArray<Migration>> =>
  () =>
    settled(() => Promise.resolve(readFolder(folder)))

/** Applies the pending migrations, one runner at a time, and gives their names. */
export const migrate = (migrations: ReadonlyArray<Migration>, options: RunOptions = {}): Run<ReadonlyArray<string>> =>
  running((session) => runUp(session, migrations, options))

/** The statements that `migrate` would run. It changes nothing. */
export const dryRun = (migrations: ReadonlyArray<Migration>, options: RunOptions = {}): Run<ReadonlyArray<Preview>> =>
  running((session) => previewUp(session, migrations, options))

/** Undoes the migrations that were applied last, and gives their names. */
export const undo = (migrations: ReadonlyArray<Migration>, options: UndoOptions = {}): Run<ReadonlyArray<string>> =>
  running((session) => runDown(session, migrations, options))

/** Where each migration stands. It changes nothing. */
export const status = (migrations: ReadonlyArray<Migration>): Run<ReadonlyArray<MigrationStatus>> =>
  running((session) => readStatus(session, migrations))

/** Records a migration as applied or as pending without running it, once a person has put the database in that state. */
export const resolve = (migrations: ReadonlyArray<Migration>, name: string, state: 'applied' | 'pending'): Run<void> =>
  running((session) => record(session, migrations, name, state, {}))
