/** The tables of one SELECT: the model's own, and one for each joined include and its join table. */
import type { BelongsToMany } from '../associations/belongs-to-many.js'
import type { ModelClass } from '../model/internal.js'
import type { ResolvedInclude } from './includes.js'

export interface Table {
  readonly model: ModelClass
  /** Its name in SQL, which is Sequelize's, so that a `literal` can use it. */
  readonly alias: string
  /** What its columns' names start with in a raw row. */
  readonly prefix: string
  /** Its property on its parent's instances. */
  readonly as: string
  readonly parent: Table | undefined
  /** Absent for the first table and for join tables. */
  readonly include: ResolvedInclude | undefined
  readonly includes: ReadonlyArray<ResolvedInclude>
  readonly children: Array<IncludedTable>
  through: Table | undefined
}

export interface IncludedTable extends Table {
  readonly parent: Table
  readonly include: ResolvedInclude
}

const below = (parent: Table, model: ModelClass, as: string): Table => ({
  model,
  alias: parent.parent === undefined ? as : `${parent.alias}->${as}`,
  prefix: `${parent.prefix}${as}.`,
  as,
  parent,
  include: undefined,
  includes: [],
  children: [],
  through: undefined,
})

const addChildren = (parent: Table, all: Array<Table>): void => {
  for (const include of parent.includes) {
    if (include.separate) continue
    const table: IncludedTable = {
      ...below(parent, include.model, include.as),
      parent,
      include,
      includes: include.include,
    }
    parent.children.push(table)
    all.push(table)
    if (include.association.associationType === 'BelongsToMany') {
      const { model } = (include.association as BelongsToMany).through
      all.push((table.through = below(table, model, include['through']?.as ?? model.name)))
    }
    addChildren(table, all)
  }
}

/** Every table, parents before their children. */
export const tablesOf = (model: ModelClass, includes: ReadonlyArray<ResolvedInclude>): [Table, ...Array<Table>] => {
  const { name: alias } = model
  const root: Table = {
    model,
    alias,
    prefix: '',
    as: alias,
    parent: undefined,
    include: undefined,
    includes,
    children: [],
    through: undefined,
  }
  const all: [Table, ...Array<Table>] = [root]
  addChildren(root, all)
  return all
}

/** Whether joining the table can repeat a row of its parent. */
export const isToMany = ({ include }: Table): boolean =>
  include !== undefined && (include['duplicating'] ?? include.association.isMultiAssociation) === true
