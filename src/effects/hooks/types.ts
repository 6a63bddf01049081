import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { AnyQuery, Query, Shape, ShapeOf } from '../../algebra/types.js'
import type { AnyModel, Model } from '../../model/schema-types.js'
import type { HasDb } from '../session.js'
import type { Changes } from '../write/types.js'

/** What every hook is told besides its value. */
export interface HookContext {
  /** The name of the model that is being read or written. */
  readonly model: string
}

type Hook<In, Out, Context = HookContext> = (value: In, context: Context) => ReaderTaskEither<HasDb, unknown, Out>

/** Effects that run with an operation. One that returns its own kind of value replaces it; a `Left` undoes it all. */
export type Hooks<M extends AnyModel = Model<AnyShape>> = HooksOn<ShapeOf<M>>

export interface HooksOn<M extends Shape> {
  readonly beforeValidate?: Hook<Partial<M['row']>, Partial<M['row']>>
  readonly afterValidate?: Hook<Partial<M['row']>, unknown>
  readonly beforeInsert?: Hook<M['insert'], M['insert']>
  readonly afterInsert?: Hook<M['row'], unknown>
  readonly beforeUpdate?: Hook<Changes<M['row']>, Changes<M['row']>, HookContext & { readonly query: Query<M> }>
  readonly afterUpdate?: Hook<M['row'], unknown>
  readonly beforeUpsert?: Hook<M['insert'], M['insert']>
  readonly afterUpsert?: Hook<M['row'], unknown>
  readonly beforeDelete?: Hook<M['row'], unknown>
  readonly afterDelete?: Hook<M['row'], unknown>
  readonly beforeRestore?: Hook<M['row'], unknown>
  readonly afterRestore?: Hook<M['row'], unknown>
  readonly beforeFind?: Hook<Query<M>, AnyQuery>
  readonly afterFind?: Hook<ReadonlyArray<Partial<M['row']>>, ReadonlyArray<Partial<M['row']>>>
}

/** What a hook for every model knows of one. */
interface AnyShape extends Shape {
  readonly row: Readonly<Record<string, unknown>>
  readonly insert: Readonly<Record<string, unknown>>
}

export type HookName = keyof Hooks

const STAGES = ['Validate', 'Insert', 'Update', 'Upsert', 'Delete', 'Restore', 'Find'] as const

export const HOOK_NAMES: ReadonlyArray<HookName> = STAGES.flatMap(
  (stage) => [`before${stage}`, `after${stage}`] as const,
)
