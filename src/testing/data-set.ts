import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { pipe } from 'fp-ts/lib/function.js'
import { transaction } from '../effects/runtime/api.js'
import type { Effect } from '../effects/session.js'
import { insertMany } from '../effects/write/api.js'
import { attempt } from '../model/failure.js'
import { modelOf } from '../model/model.js'
import type { AnyModel, AnySchema, Row } from '../model/schema-types.js'
import { parentsFirst } from './arbitraries/data.js'

/** The rows of each model of a schema. */
export type DataSet<S extends AnySchema> = { readonly [Name in keyof S]: ReadonlyArray<Row<S[Name]>> }

/** Inserts a data set, parents first, all of it or none. */
export const insertDataSet = <S extends AnySchema>(schema: S, data: NoInfer<Partial<DataSet<S>>>): Effect<void> =>
  pipe(
    RTE.fromEither(attempt(() => parentsFirst(Object.values(schema).map(modelOf)))),
    RTE.flatMap(RTE.traverseSeqArray((model) => insertMany(model as unknown as AnyModel, data[model.name] ?? []))),
    RTE.asUnit,
    transaction,
  )
