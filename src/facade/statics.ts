/** What is both a named export and a property of the `Sequelize` class. */
import * as associations from './associations/index.js'
import { IndexHints, QueryTypes, TableHints } from './constants.js'
import { COMMON_TYPES, DataTypes } from './data-types/index.js'
import { Deferrable } from './deferrable.js'
import * as errors from './errors.js'
import { Model } from './model/model.js'
import { Op } from './op.js'
import { QueryInterface } from './query-interface/index.js'
import { Transaction } from './transaction.js'
import { Utils } from './utils.js'
import { Validator } from './validation/validators.js'

const { Association, BelongsTo, BelongsToMany, HasMany, HasOne } = associations

export const STATICS = {
  ...COMMON_TYPES,
  ...errors,
  ...{ Association, BelongsTo, BelongsToMany, HasMany, HasOne },
  ...{
    DataTypes,
    Deferrable,
    IndexHints,
    Model,
    Op,
    QueryInterface,
    QueryTypes,
    TableHints,
    Transaction,
    Utils,
    Validator,
  },
  Error: errors.BaseError,
}

export type Statics = typeof STATICS
