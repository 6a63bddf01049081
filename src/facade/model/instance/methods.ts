/** The methods of instances. Each hands its work to the module that does it. */
import { validate } from '../../validation/validate.js'
import { classOf, type Instance, IS_INSTANCE, type Loose, type Options, type Values } from '../internal.js'
import { destroy, isSoftDeleted, restore } from '../write/destroy.js'
import { type Amounts, incrementInstance } from '../write/increment.js'
import { save, updateInstance } from '../write/save.js'
import { changesOf, markChanged, previousValues } from './changes.js'
import { copyOf, getValue, getValues } from './get.js'
import { byColumn, isSameRow, keyOf } from './identity.js'
import { reload } from './reload.js'
import { setDataValue, setValue, setValues } from './set.js'

export const instanceMethods: ThisType<Instance> = {
  [IS_INSTANCE]: true,
  get sequelize() {
    return classOf(this as Loose).sequelize
  },
  /** The set itself, which some plug-ins read and clear. */
  get _changed() {
    return ((this as Loose)._changes ??= new Set())
  },
  get(name?: string | Options, options?: Options) {
    return typeof name === 'string' ? getValue(this, name, options) : getValues(this, name ?? options)
  },
  set(name: string | Values, value?: Loose, options?: Options) {
    if (typeof name === 'string') setValue(this, name, value, options)
    else if (name) setValues(this, name, value)
    return this
  },
  setAttributes(...args: Array<unknown>) {
    return this['set'](...args)
  },
  getDataValue(name: string) {
    return this.dataValues[name]
  },
  setDataValue(name: string, value: unknown) {
    setDataValue(this, name, value)
  },
  changed(name?: string, isChanged?: boolean) {
    if (name === undefined) return this._changes?.size ? changesOf(this) : false
    if (isChanged === undefined) return this._changes?.has(name) ?? false
    markChanged(this, name, isChanged)
    return this
  },
  previous(name?: string) {
    return name === undefined ? previousValues(this) : this._previousDataValues[name]
  },
  where(checkVersion?: boolean) {
    return byColumn(this, keyOf(this, checkVersion))
  },
  toJSON() {
    return copyOf(this['get']({ plain: true }))
  },
  toString() {
    return `[object SequelizeInstance:${classOf(this).name}]`
  },
  equals(other: unknown) {
    return isSameRow(this, other)
  },
  equalsOneOf(others: ReadonlyArray<unknown>) {
    return others.some((other) => this['equals'](other))
  },
  isSoftDeleted() {
    return isSoftDeleted(this)
  },
  validate(options?: Options) {
    return validate(this, options)
  },
  save(options?: Options) {
    return save(this, options)
  },
  update(values: Values, options?: Options) {
    return updateInstance(this, values, options)
  },
  updateAttributes(values: Values, options?: Options) {
    return this['update'](values, options)
  },
  reload(options?: Options) {
    return reload(this, options)
  },
  destroy(options?: Options) {
    return destroy(this, options)
  },
  restore(options?: Options) {
    return restore(this, options)
  },
  increment(fields: Amounts, options?: Options) {
    return incrementInstance(this, fields, options)
  },
  decrement(fields: Amounts, options?: Options) {
    return this['increment'](fields, { ...options, increment: false })
  },
}
