/** `sync`, `drop` and `describe`, of one model and of all. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import { foreignKeysIn, type TableDescription } from '../../algebra/schema/description.js'
import { enumIn } from '../../compile/schema/identity.js'
import { applyChanges } from '../../effects/schema/apply.js'
import { readTable } from '../../effects/schema/introspect.js'
import type { Session } from '../../effects/session.js'
import { columnTypeOf } from '../data-types/index.js'
import { withSession } from '../execute.js'
import { runHooks } from '../hooks/hooks.js'
import type { ModelClass } from '../model/internal.js'
import type { StatementOptions, SyncOptions } from '../options.js'
import type { ColumnsDescription } from '../query-interface/descriptions.js'
import type { Sequelize } from '../sequelize.js'
import { type SchemaOptions, tableOf, type TableReference } from '../table-name.js'
import { alterChanges, constraintChanges, enumChanges, enumNameOf } from './alter.js'
import { describeAttributes } from './columns.js'
import { indexChange, nameIndex } from './indexes.js'

type ModelSyncOptions = SyncOptions & SchemaOptions & { withoutForeignKeyConstraints?: boolean }

/** Whether a model with a schema of its own is associated with one that has none. */
const refersOutside = (model: ModelClass): boolean =>
  Boolean(model._schema) && model.sequelize.modelManager.parentsOf(model).some((parent) => !parent._schema)

const describe = (model: ModelClass, options: ModelSyncOptions): TableDescription => {
  const { sequelize, uniqueKeys } = model
  const table = tableOf(model.getTableName(), sequelize, { schema: options.schema })
  return describeAttributes(
    table,
    model.tableAttributes,
    { ...model.options, ...options, uniqueKeys, schema: refersOutside(model) ? undefined : options.schema },
    sequelize,
  )
}

const missingIndexes = (
  model: ModelClass,
  wanted: TableDescription,
  old: TableDescription | undefined,
): ReadonlyArray<SchemaChange> => {
  const limit = model.sequelize.coreDialect.limits.identifier
  const present = [...(old?.indexes ?? []), ...(old?.constraints ?? [])].map(({ name }) => name)
  return model._indexes
    .map((index) => nameIndex({ ...index }, model))
    .filter(({ name }) => !present.includes(name.slice(0, limit)))
    .map((index) => indexChange({ name: wanted.name, schema: wanted.schema }, index, model.sequelize))
}

const checkMatch = ({ config }: Sequelize, { match }: SyncOptions): void => {
  if (match && !match.test(config.database ?? '')) {
    throw new Error(`Database "${config.database}" does not match sync match parameter "${String(match)}"`)
  }
}

export const syncModel = async (model: ModelClass, given?: ModelSyncOptions): Promise<ModelClass> => {
  const options: ModelSyncOptions = { ...model.options, ...given, hooks: given?.hooks !== false }
  checkMatch(model.sequelize, options)
  if (options.hooks) await runHooks(model, 'beforeSync', options)
  if (options.force) await model.drop(options)
  await withSession(model.sequelize, options, async (session) => {
    const whole = describe(model, options)
    const constraints = whole.constraints?.filter(
      ({ kind }) => kind !== 'foreign' || !options.withoutForeignKeyConstraints,
    )
    const wanted = { ...whole, constraints }
    const old = options.force ? undefined : await readTable(session, wanted)
    const drops = typeof options.alter !== 'object' || options.alter.drop !== false
    // A new member of an enum cannot be used in the transaction that added it.
    await applyChanges(session, await enumChanges(session, wanted))
    if (old === undefined) await applyChanges(session, [{ _tag: 'CreateTable', table: wanted, ifNotExists: true }])
    else if (options.alter)
      await applyChanges(session, alterChanges({ ...old, schema: wanted.schema }, wanted, drops, session.dialect))
    await applyChanges(session, missingIndexes(model, wanted, old))
  })
  if (options.hooks) await runHooks(model, 'afterSync', options)
  return model
}

export const dropModel = (
  model: ModelClass,
  options?: StatementOptions & SchemaOptions & { cascade?: boolean; force?: boolean },
): Promise<void> =>
  withSession(model.sequelize, options, (session) => {
    const { sequelize } = model
    const table = tableOf(model.getTableName(), sequelize, { schema: options?.schema })
    const enums = Object.values(model.tableAttributes).filter(
      ({ type }) => enumIn(columnTypeOf(type, sequelize).sql) !== undefined,
    )
    return applyChanges(session, [
      { _tag: 'DropTable', table, ifExists: true, cascade: options?.cascade ?? options?.force },
      ...enums.map(({ field }): SchemaChange => ({
        _tag: 'DropEnum',
        enum: { name: enumNameOf(table.name, field), schema: table.schema },
        ifExists: true,
      })),
    ])
  })

export const describeModel = (
  model: ModelClass,
  schema?: string,
  options?: StatementOptions,
): Promise<ColumnsDescription> =>
  model.sequelize.getQueryInterface().describeTable(schema ? { tableName: model.tableName, schema } : model, options)

export const truncateTable = async (
  sequelize: Sequelize,
  table: TableReference,
  options?: StatementOptions & { cascade?: boolean; restartIdentity?: boolean },
): Promise<void> => {
  await sequelize.getQueryInterface().bulkDelete(table, null, { ...options, truncate: true })
}

const forEachTable = (
  sequelize: Sequelize,
  options: ModelSyncOptions,
  changes: (old: TableDescription, model: ModelClass) => ReadonlyArray<SchemaChange>,
): Promise<void> =>
  withSession(sequelize, options, async (session: Session) => {
    for (const model of sequelize.modelManager.models) {
      const table = tableOf(model.getTableName(), sequelize, { schema: options.schema })
      const old = await readTable(session, table)
      if (old !== undefined) await applyChanges(session, changes({ ...old, ...table }, model))
    }
  })

export const dropAll = async (
  sequelize: Sequelize,
  options: SyncOptions & { cascade?: boolean } = {},
): Promise<void> => {
  const { models, isCyclic } = sequelize.modelManager.parentsFirst()
  if (isCyclic) {
    await forEachTable(sequelize, options, (old) =>
      foreignKeysIn(old).map((key) => ({ _tag: 'DropConstraint', table: old, constraint: key.name ?? key })),
    )
  }
  for (const model of models.toReversed()) await model.drop(options)
}

export const syncAll = async (sequelize: Sequelize, given?: SyncOptions): Promise<void> => {
  const options = { ...sequelize.options.sync, ...given, hooks: given?.hooks !== false }
  checkMatch(sequelize, options)
  if (options.hooks) await runHooks(sequelize, 'beforeBulkSync', options)
  if (options.force) await sequelize.drop(options)
  const { models, isCyclic } = sequelize.modelManager.parentsFirst()
  const addsKeysLater = isCyclic && sequelize.getDialect() !== 'sqlite'
  if (models.length === 0) await sequelize.authenticate(options)
  for (const model of models)
    await model.sync(addsKeysLater ? { ...options, withoutForeignKeyConstraints: true } : options)
  if (addsKeysLater) {
    await forEachTable(sequelize, options, (old, model) =>
      foreignKeysIn(describe(model, options)).flatMap((key) => constraintChanges(old, key)),
    )
  }
  if (options.hooks) await runHooks(sequelize, 'afterBulkSync', options)
}
