/** One call of a finder, after its scopes and hooks. */
import { type Clauses, EMPTY } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import { coreModelOf } from '../model/core-model.js'
import type { ModelClass, Options } from '../model/internal.js'
import type { Literals, PlacedContext, Position } from './context.js'
import type { ResolvedInclude } from './includes.js'
import { type Table, tablesOf } from './tables.js'

export interface Finder {
  readonly model: ModelClass
  readonly options: Options
  readonly root: Table
  readonly tables: ReadonlyArray<Table>
  readonly literals: Literals | undefined
}

const UNSUPPORTED = ['indexHints', 'tableHint']

export const finderOf = (model: ModelClass, options: Options, includes: ReadonlyArray<ResolvedInclude>): Finder => {
  for (const name of UNSUPPORTED)
    if (options[name] !== undefined) throw new Error(`The ${name} option is not supported`)
  const tables = tablesOf(model, includes)
  const { replacements, bind } = options
  const literals = Array.isArray(replacements)
    ? { sequelize: model.sequelize, replacements, bind, built: new Map() }
    : undefined
  return { model, options, root: tables[0], tables, literals }
}

export const contextAt = (
  { model, options, tables, literals }: Finder,
  table: Table,
  positions: ReadonlyMap<Table, Position>,
  mentioned = new Set<Table>(),
): PlacedContext => ({
  sequelize: model.sequelize,
  model: table.model,
  replacements: options['replacements'],
  bind: options['bind'],
  literals,
  place: { table, tables, at: positions.get(table) ?? NONE, positions, mentioned },
})

/** Every row of a table. An include that is named like the first table leaves its alias to the planner. */
export const rowsOf = (table: Table, { root }: Finder): Clauses => ({
  ...EMPTY,
  models: [coreModelOf(table.model)],
  alias: table !== root && table.alias.toLowerCase() === root.alias.toLowerCase() ? undefined : table.alias,
})
