/** What building and writing take. */
import type { Loose } from '../model/internal.js'
import type { Filterable, FindOptions, Includeable, Paranoid, RunOptions, WhereOptions } from './find.js'

type Names<A> = ReadonlyArray<keyof A>

export interface BuildOptions {
  raw?: boolean
  isNewRecord?: boolean
  include?: Includeable | ReadonlyArray<Includeable>
}

export interface SetOptions {
  raw?: boolean
  reset?: boolean
}

export interface GetOptions {
  raw?: boolean
  plain?: boolean
  clone?: boolean
}

export interface Hookable {
  hooks?: boolean
}

export interface Silent {
  /** Leaves `updatedAt` as it is. */
  silent?: boolean
}

export interface ValidationOptions extends Hookable {
  skip?: Array<string>
  fields?: Array<string>
}

export interface SaveOptions<A = Loose> extends RunOptions, Hookable, Silent {
  fields?: Array<keyof A>
  validate?: boolean
  omitNull?: boolean
  returning?: boolean | Names<A>
}

export interface CreateOptions<A = Loose> extends BuildOptions, SaveOptions<A> {
  ignoreDuplicates?: boolean
}

export interface InstanceUpdateOptions<A = Loose> extends SaveOptions<A>, SetOptions {}

export interface InstanceRestoreOptions extends RunOptions, Hookable {}

export interface InstanceDestroyOptions extends InstanceRestoreOptions {
  /** Deletes a row of a paranoid model for good. */
  force?: boolean
}

export interface FindOrCreateOptions<A = Loose, C = A>
  extends FindOptions<A>, Omit<CreateOptions<A>, keyof FindOptions> {
  defaults?: Partial<C>
}

export type FindOrBuildOptions<A = Loose, C = A> = FindOrCreateOptions<A, C>

export interface UpsertOptions<A = Loose> extends SaveOptions<A> {
  conflictFields?: Names<A>
  conflictWhere?: WhereOptions<A>
}

export interface BulkCreateOptions<A = Loose> extends SaveOptions<A> {
  include?: Includeable | ReadonlyArray<Includeable>
  individualHooks?: boolean
  ignoreDuplicates?: boolean
  updateOnDuplicate?: Names<A>
  conflictAttributes?: Names<A>
  conflictWhere?: WhereOptions<A>
}

export interface RestoreOptions<A = Loose> extends InstanceRestoreOptions, Filterable<A> {
  individualHooks?: boolean
  limit?: number
}

export interface TruncateOptions<A = Loose> extends RestoreOptions<A> {
  force?: boolean
  cascade?: boolean
  restartIdentity?: boolean
}

export interface DestroyOptions<A = Loose> extends TruncateOptions<A> {
  truncate?: boolean
}

export interface UpdateOptions<A = Loose> extends SaveOptions<A>, Paranoid {
  where: WhereOptions<A>
  individualHooks?: boolean
  sideEffects?: boolean
  limit?: number
}

export interface IncrementDecrementOptions<A = Loose> extends RunOptions, Silent, Filterable<A> {
  returning?: boolean | Names<A>
}

export interface IncrementDecrementOptionsWithBy<A = Loose> extends IncrementDecrementOptions<A> {
  by?: number
}

/** One attribute, several, or an amount for each. */
export type Amounts<A> = keyof A | Names<A> | { [K in keyof A]?: number }

export interface DropOptions extends RunOptions {
  cascade?: boolean
}

export interface SyncOptions extends RunOptions, Hookable {
  force?: boolean
  alter?: boolean | { drop?: boolean }
  match?: RegExp
  schema?: string
}
