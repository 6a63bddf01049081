/** The methods of a model's class. Each hands its work to the module that does it. */
import { associate } from '../associations/index.js'
import { toCore } from '../bridge/model.js'
import { aggregate, count, findAll, findAndCountAll, findByPk, findOne } from '../query/finders.js'
import { addScope, scoped } from '../query/scope.js'
import { describeModel, dropModel, syncModel } from '../schema/index.js'
import { initModel } from './definition/init.js'
import { initializedClassOf, mergeAttributes, refreshAttributes, removeAttribute } from './definition/refresh.js'
import { getTableName, inSchema } from './definition/table.js'
import { build } from './instance/build.js'
import type { Loose, ModelClass, Options } from './internal.js'
import { bulkCreate } from './write/bulk-create.js'
import { bulkDestroy, bulkRestore } from './write/bulk-destroy.js'
import { bulkUpdate } from './write/bulk-update.js'
import { findOrBuild, findOrCreate } from './write/find-or-create.js'
import { increment } from './write/increment.js'
import { create } from './write/save.js'
import { upsert } from './write/upsert.js'

type Operation = (model: ModelClass, ...args: Array<Loose>) => unknown

const calling =
  (name: string): Operation =>
  (model, ...args) =>
    model[name](...args)

const aggregating =
  (name: string): Operation =>
  (model, attribute, options) =>
    model['aggregate'](attribute, name, options)

const OPERATIONS: Record<string, Operation> = {
  getAttributes: (model) => model.rawAttributes,
  refreshAttributes,
  mergeAttributes,
  removeAttribute,
  getTableName,
  toCore,
  schema: inSchema,
  sync: syncModel,
  drop: dropModel,
  dropSchema: (model, schema) => model.sequelize.getQueryInterface().dropSchema(schema),
  describe: describeModel,

  scope: scoped,
  unscoped: (model) => scoped(model, null),
  addScope,
  hasOne: (model, target, options) => associate('hasOne', model, target, options),
  hasMany: (model, target, options) => associate('hasMany', model, target, options),
  belongsTo: (model, target, options) => associate('belongsTo', model, target, options),
  belongsToMany: (model, target, options) => associate('belongsToMany', model, target, options),
  hasAlias: (model, alias) => Object.hasOwn(model.associations, alias),
  getAssociations: (model, target) =>
    Object.values(model.associations).filter((each) => each.target.name === target.name),

  findAll,
  findOne,
  findByPk,
  findAndCountAll,
  count,
  aggregate,
  min: aggregating('min'),
  max: aggregating('max'),
  sum: aggregating('sum'),

  build,
  bulkBuild: build,
  create,
  bulkCreate,
  findOrBuild,
  findOrCreate: (model, options) => findOrCreate(model, options),
  findCreateFind: (model, options) => findOrCreate(model, options, 'findCreateFind'),
  upsert,
  update: bulkUpdate,
  destroy: bulkDestroy,
  truncate: (model, options) => model['destroy']({ ...options, truncate: true }),
  restore: bulkRestore,
  increment,
  decrement: (model, fields, options) => model['increment'](fields, { ...options, increment: false }),

  all: calling('findAll'),
  find: calling('findOne'),
  findById: calling('findByPk'),
  findByPrimary: calling('findByPk'),
  findAndCount: calling('findAndCountAll'),
  findOrInitialize: calling('findOrBuild'),
  insertOrUpdate: calling('upsert'),
}

const methodOf = (operation: Operation) =>
  function (this: ModelClass, ...args: Array<unknown>): unknown {
    if (this._layout === undefined) initializedClassOf(this)
    return operation(this, ...args)
  }

export const staticMethods: ThisType<ModelClass> = {
  ...Object.fromEntries(Object.entries(OPERATIONS).map(([name, operation]) => [name, methodOf(operation)])),
  get queryInterface() {
    return (this as ModelClass).sequelize?.getQueryInterface()
  },
  init(attributes: Options, options: Options) {
    initModel(this, attributes, options)
    return this
  },
}
