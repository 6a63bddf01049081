export const MODEL_HOOKS = [
  'beforeValidate',
  'afterValidate',
  'validationFailed',
  'beforeCreate',
  'afterCreate',
  'beforeUpdate',
  'afterUpdate',
  'beforeSave',
  'afterSave',
  'beforeDestroy',
  'afterDestroy',
  'beforeRestore',
  'afterRestore',
  'beforeUpsert',
  'afterUpsert',
  'beforeBulkCreate',
  'afterBulkCreate',
  'beforeBulkUpdate',
  'afterBulkUpdate',
  'beforeBulkDestroy',
  'afterBulkDestroy',
  'beforeBulkRestore',
  'afterBulkRestore',
  'beforeFind',
  'beforeFindAfterExpandIncludeAll',
  'beforeFindAfterOptions',
  'afterFind',
  'beforeCount',
  'beforeAssociate',
  'afterAssociate',
  'beforeSync',
  'afterSync',
  'beforeBulkSync',
  'afterBulkSync',
  'beforeQuery',
  'afterQuery',
] as const

export const SEQUELIZE_HOOKS = [
  ...MODEL_HOOKS,
  'beforeDefine',
  'afterDefine',
  'beforeInit',
  'afterInit',
  'beforeConnect',
  'afterConnect',
  'beforeDisconnect',
  'afterDisconnect',
  'beforePoolAcquire',
  'afterPoolAcquire',
] as const

export type HookName = (typeof SEQUELIZE_HOOKS)[number]

/** Hooks of operations that return no promise. */
export const SYNCHRONOUS: ReadonlySet<string> = new Set([
  'beforeDefine',
  'afterDefine',
  'beforeInit',
  'afterInit',
  'beforeAssociate',
  'afterAssociate',
])

/** Version 4's other names. */
export const OLD_NAMES: Readonly<Record<string, HookName>> = {
  beforeDelete: 'beforeDestroy',
  afterDelete: 'afterDestroy',
  beforeBulkDelete: 'beforeBulkDestroy',
  afterBulkDelete: 'afterBulkDestroy',
  beforeConnection: 'beforeConnect',
}

const ALSO: Readonly<Record<string, ReadonlyArray<HookName>>> = {
  beforeSave: ['beforeUpdate', 'beforeCreate'],
  afterSave: ['afterUpdate', 'afterCreate'],
}

/** The lists that a hook of this name joins. */
export const listsOf = (given: string): ReadonlyArray<string> => {
  const name = Object.hasOwn(OLD_NAMES, given) ? OLD_NAMES[given] : SEQUELIZE_HOOKS.find((known) => known === given)
  if (name === undefined) throw new Error(`"${given}" is not a hook. The hooks are ${SEQUELIZE_HOOKS.join(', ')}.`)
  return [name, ...(ALSO[name] ?? [])]
}
