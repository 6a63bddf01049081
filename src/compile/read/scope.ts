/** What names mean at one place in a statement. */
import type { Cte } from '../../algebra/clauses.js'
import type { Expr } from '../../algebra/expr.js'
import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Dialect } from '../dialect.js'
import type { CteSql, Sql } from '../sql.js'

/** An expression as SQL, with what the planner knows of it. */
export interface Lowered {
  readonly sql: Sql
  readonly type: ColumnType
  readonly nullable: boolean
  /** The field as `Model.field`, for messages. */
  readonly place?: string | undefined
}

export const isUntyped = ({ type }: Lowered): boolean => type === UNTYPED

/** A column of a derived table or a CTE. */
export interface OutputColumn {
  readonly label: string
  readonly type: ColumnType
  readonly nullable: boolean
}

export type Outputs = ReadonlyMap<string, OutputColumn>

export interface HoistedCte {
  readonly node: Cte
  readonly outputs: Outputs
}

/** Hands out names that are distinct, whatever their case, and that the database will not cut short. */
export class Names {
  private readonly taken = new Set<string>()

  constructor(private readonly dialect: Dialect) {}

  /** A name that the caller's own SQL uses, so a subquery may have it again. Only one that is too long is changed. */
  exact(wanted: string): string {
    if (Buffer.byteLength(wanted) > this.dialect.limits.identifier) return this.fresh(wanted)
    this.taken.add(wanted.toLowerCase())
    return wanted
  }

  /** A name of digits alone is avoided, because a driver with object rows would reorder it. */
  fresh(wanted: string): string {
    const fits = Buffer.byteLength(wanted) <= this.dialect.limits.identifier && !/^\d*$/.test(wanted)
    const stem = fits && Buffer.byteLength(wanted) + 6 <= this.dialect.limits.identifier ? wanted : 'x'
    let name = fits && wanted !== '__proto__' ? wanted : stem + '_1'
    for (let count = 2; this.taken.has(name.toLowerCase()); count++) name = `${stem}_${count}`
    this.taken.add(name.toLowerCase())
    return name
  }
}

/** What the parts of one statement share while it is planned. */
export class Context {
  readonly aliases: Names
  readonly ctes: Array<CteSql> = []
  readonly hoisted = new Map<string, HoistedCte>()

  constructor(readonly dialect: Dialect) {
    this.aliases = new Names(dialect)
  }
}

export interface Scope {
  readonly context: Context
  /** The model's name, or a description of the source, for messages. */
  readonly name: string
  readonly alias: string
  readonly model: ModelDefinition | undefined
  readonly fields: ReadonlyMap<string, Lowered>
  readonly computed: ReadonlyMap<string, Expr>
  /** Each computed field is lowered once, so that its mentions share their placeholders. */
  readonly lowered: Map<string, Lowered | 'in progress'>
  readonly joins: Map<string, JoinedScope>
  readonly outer: Scope | undefined
  /** It is a derived table, from which this database cannot reach `outer`. */
  readonly sealed: boolean
  readonly depth: number
  /** The parent's key in an include's statement. Every window is within one parent. */
  readonly partition: Array<Sql>
  /** After grouping, where the database cannot see that a computed key is the one it grouped by: the scope of the rows. */
  readonly beforeGrouping?: { readonly scope: Scope; readonly keys: ReadonlySet<string> } | undefined
  readonly subject?: { readonly expr: Expr; readonly scope: Scope } | undefined
}

export interface JoinedScope {
  readonly scope: Scope
  /** Whether a row can come back without it. */
  readonly optional: boolean
}
