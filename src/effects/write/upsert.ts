import { named } from '../../algebra/clauses.js'
import { fieldRef, NONE, operandOf } from '../../algebra/expr.js'
import type { Result, ShapeOf } from '../../algebra/types.js'
import { type Conflict, INCOMING } from '../../algebra/write.js'
import type { Row } from '../../compile/result.js'
import { invalid } from '../../model/failure.js'
import { type ModelDefinition, modelOf } from '../../model/model.js'
import type { AnyModel, Insert } from '../../model/schema-types.js'
import { type Effect, effect, type Session } from '../session.js'
import { assignmentsOf, resolved, upkeepOf } from './assignments.js'
import { type Prepared, prepare } from './insert.js'
import { Operation } from './operation.js'
import { checkOptions, listOf } from './options.js'
import { allFields, shownFields } from './returning.js'
import { insertRows } from './store/index.js'
import type { Matched, Names } from './store/keys.js'
import type { Changes, FieldIn, IncomingRefs, KnownOnly, RowIn, StoredRefs } from './types.js'
import { conflictKey, primaryKeyOf } from './unique-key.js'
import { manyRows, oneRow, type Origin, Validation } from './validate.js'

/** How an upsert finds a stored row, and what it does to it. */
export interface UpsertOptions<M extends AnyModel, Given = Changes<RowIn<M>>> {
  /** The fields of a unique key. It is the primary key unless given. */
  readonly key?: ReadonlyArray<FieldIn<NoInfer<M>>>
  /** The fields to overwrite, or a function that gives the changes. Unless given, it is the fields that the row has. */
  readonly update?:
    | ReadonlyArray<FieldIn<NoInfer<M>>>
    | ((
        stored: StoredRefs<NoInfer<M>>,
        incoming: IncomingRefs<NoInfer<M>>,
      ) => Given & NoInfer<KnownOnly<Given, RowIn<M>, ShapeOf<M>['name']>>)
}

interface AnyOptions {
  readonly key?: unknown
  readonly update?: unknown
}

/** An upsert leaves a row that can be read, so it also undoes a soft delete. */
const conflictOf = (model: ModelDefinition, key: Names, overwrite: Names, changes: Row): Conflict => {
  const assigned = [...overwrite, ...Object.keys(changes)]
  const moved = key.find((name) => assigned.includes(name))
  if (moved !== undefined) invalid(`${model.name}: an upsert cannot change "${moved}", by which it finds the row`)
  const { deletedAt } = model.table.roles
  const revived =
    deletedAt === undefined || assigned.includes(deletedAt.name) ? NONE : [named(deletedAt.name, operandOf(null))]
  const set = [...assignmentsOf(changes), ...revived, ...upkeepOf(model, assigned)]
  // A row that nothing is assigned to would not be returned, and SQL Server refuses to assign a numbered column.
  const idle =
    [...key, ...allFields(model)].find((name) => model.field(name).default?.from !== 'sequence') ?? key.join()
  const unchanged = overwrite.length + set.length === 0 ? [named(idle, fieldRef(idle))] : NONE
  return { _tag: 'Conflict', key, keyWhere: undefined, overwrite, set: [...set, ...unchanged] }
}

const statedConflict = (session: Session, model: ModelDefinition, key: Names, update: unknown): Conflict => {
  if (typeof update !== 'function') {
    const names = listOf(model, 'the update of an upsert', update).map((name) => model.field(name as string).name)
    return conflictOf(model, key, [...new Set(names)], {})
  }
  const validation = new Validation(model, session, oneRow(model))
  const changes = validation.changes(
    resolved((stored: Row) => update(stored, stored[INCOMING]) as unknown),
    0,
  )
  validation.finish()
  return conflictOf(model, key, NONE, changes)
}

type Run = readonly [conflict: Conflict, rows: Array<Row>]

/** Runs of rows that choose the same fields, as a default must not overwrite a stored value. */
const runsOf = (model: ModelDefinition, key: Names, { rows, isChosen }: Prepared): ReadonlyArray<Run> => {
  const free = [...model.table.fields.values()]
    .filter(({ name, primaryKey, role }) => !key.includes(name) && !primaryKey && (role ?? 'deletedAt') === 'deletedAt')
    .map(({ name }) => name)
  const runs: Array<Run> = []
  for (const [index, row] of rows.entries()) {
    const chosen = free.filter((name) => isChosen(index, name))
    const [conflict, run] = runs.at(-1) ?? []
    if (conflict?.overwrite.length === chosen.length && chosen.every((name, at) => conflict.overwrite[at] === name)) {
      run?.push(row)
    } else runs.push([conflictOf(model, key, chosen, {}), [row]])
  }
  return runs
}

const upsertAll = (
  outer: Session,
  model: ModelDefinition,
  given: ReadonlyArray<unknown>,
  origin: Origin,
  options: AnyOptions,
): Promise<Matched> => {
  checkOptions(model, 'upsert', options, NONE, ['key', 'update'])
  const key = options.key === undefined ? primaryKeyOf(model, 'an upsert with no key') : conflictKey(model, options.key)
  const stated = options.update === undefined ? undefined : statedConflict(outer, model, key, options.update)
  const operation = new Operation(outer, model, 'Upsert', origin)
  const shown = shownFields(model)
  const returning = operation.returning(shown)
  return operation.run(async (session) => {
    const prepared = await prepare(session, operation, given)
    const runs = stated === undefined ? runsOf(model, key, prepared) : [[stated, prepared.rows] as const]
    const write = async (inside: Session): Promise<Matched> => {
      const stored: Array<Matched> = []
      for (const [conflict, rows] of runs) stored.push(await insertRows(inside, model, rows, { conflict, returning }))
      return stored.flat()
    }
    return operation.finish(session, await (runs.length > 1 ? session.atomically(write) : write(session)), shown)
  })
}

/** Inserts a row, or updates the one that has its key, and gives back what is then stored. */
export const upsert = <M extends AnyModel, Given extends Changes<RowIn<M>>>(
  model: M,
  row: NoInfer<Insert<M>>,
  options: UpsertOptions<M, Given> = {},
): Effect<Result<M>> =>
  effect(async (session) => {
    const target = modelOf(model)
    return (await upsertAll(session, target, [row], oneRow(target), options))[0] as Result<M>
  })

/** Like `upsert` for each row in turn, all or none, with the stored rows in the same order. */
export const upsertMany = <M extends AnyModel, Given extends Changes<RowIn<M>>>(
  model: M,
  rows: ReadonlyArray<NoInfer<Insert<M>>>,
  options: UpsertOptions<M, Given> = {},
): Effect<ReadonlyArray<Result<M>>> =>
  effect(async (session) => {
    const target = modelOf(model)
    const given = listOf(target, 'the rows of upsertMany', rows)
    return (await upsertAll(session, target, given, manyRows(target), options)) as ReadonlyArray<Result<M>>
  })
