/** What names mean while options are turned into expressions. */
import { type Expr, fieldRef, NONE } from '../../algebra/expr.js'
import type { ModelClass } from '../model/internal.js'
import type { PlaceholderContext } from '../raw/placeholders.js'
import type { Table } from './tables.js'

/** The literals of one statement, which share its positional replacements. */
export interface Literals extends PlaceholderContext {
  readonly built: Map<object, Expr>
}

export interface Context {
  readonly sequelize: ModelClass['sequelize']
  /** The model whose attributes plain keys name. */
  readonly model?: ModelClass | undefined
  readonly replacements?: unknown
  readonly bind?: unknown
  readonly literals?: Literals | undefined
  /** Absent in a write, which has one table and no alias. */
  readonly place?: Place | undefined
}

/** The names of the joins that lead from a statement's first table to another. */
export type Position = ReadonlyArray<string>

/** One spot in a SELECT. */
export interface Place {
  /** The table of `Context.model`. */
  readonly table: Table
  readonly tables: ReadonlyArray<Table>
  readonly at: Position
  readonly positions: ReadonlyMap<Table, Position>
  /** Gathers the tables that expressions mention. */
  readonly mentioned: Set<Table>
}

export type PlacedContext = Context & { readonly model: ModelClass; readonly place: Place }

/** The same spot, with plain keys naming the attributes of another table. */
export const about = (table: Table, context: PlacedContext): PlacedContext => ({
  ...context,
  model: table.model,
  place: { ...context.place, table },
})

export const fieldIn = (table: Table, attribute: string, { at, positions, mentioned }: Place): Expr => {
  mentioned.add(table)
  const position = positions.get(table) ?? NONE
  let shared = 0
  while (shared < at.length && at[shared] === position[shared]) shared++
  return fieldRef(attribute, shared === 0 ? position : position.slice(shared), at.length - shared)
}
