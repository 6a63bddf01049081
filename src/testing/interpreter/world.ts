/** What a query is evaluated in. Names and types are resolved first, so a refusal never depends on the data. */
import type { Expr } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid, kindOf } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { SqlKind } from '../../model/sql-type.js'
import { held } from './values.js'

export type Cells = Readonly<Record<string, unknown>>

export type Tables = Readonly<Record<string, ReadonlyArray<object> | undefined>>

/**
 * What an evaluation met. After `open choice` another answer is as right, as when a limit falls inside a tie.
 * After `inexact` a float was rounded, and after `overflow` a number left its type, which databases treat differently.
 */
export type Event = 'null compared' | 'page cut' | 'open choice' | 'inexact' | 'overflow'

/** That an operator on values of a kind held, failed or met a NULL. An expression holds when it finds a value. */
export type Outcome = `${SqlKind} ${string}: ${boolean | null}`

export interface Table {
  readonly columns: ReadonlyMap<string, ColumnType>
  readonly rows: (outer: Frame | undefined) => ReadonlyArray<Cells>
}

export class World {
  readonly events = new Set<Event | Outcome>()
  /** The latest rows of each recursive query. */
  readonly recursions = new Map<string, Table>()
  private readonly loaded = new Map<string, ReadonlyArray<Cells>>()

  constructor(
    private readonly data: Tables,
    readonly nullsAreSmallest = true,
  ) {}

  /** Gives whether the operator holds, which it does not where it met a NULL. */
  noteOutcome(kind: SqlKind, operator: string, outcome: boolean | null): boolean {
    this.events.add(`${kind} ${operator}: ${outcome}`)
    return outcome === true
  }

  tableOf(model: ModelDefinition): Table {
    const rows = this.loaded.get(model.name) ?? this.load(model)
    this.loaded.set(model.name, rows)
    return { columns: new Map([...model.table.fields].map(([name, { type }]) => [name, type])), rows: () => rows }
  }

  private load({ name: model, table }: ModelDefinition): ReadonlyArray<Cells> {
    if (!isPlainObject(this.data)) invalid(`The data must be an object of rows by model, but got ${kindOf(this.data)}`)
    const given: unknown = Object.hasOwn(this.data, model) ? this.data[model] : []
    if (!Array.isArray(given)) invalid(`The rows of ${model} must be an array, but got ${kindOf(given)}`)
    return given.map((row: Cells | undefined, index) =>
      Object.fromEntries(
        [...table.fields.values()].map(({ name, type, nullable }) => {
          const value = row?.[name] ?? null
          if (value === null && !nullable) invalid(`${model}[${index}].${name} needs a value`)
          return [name, held(value, type, `${model}[${index}].${name}`)]
        }),
      ),
    )
  }
}

/** The names that an expression can use. */
export interface Scope {
  readonly world: World
  readonly name: string
  readonly model: ModelDefinition | undefined
  readonly columns: ReadonlyMap<string, ColumnType>
  readonly computed: ReadonlyMap<string, Expr>
  readonly joins: Map<string, Scope>
  readonly outer: Scope | undefined
  /** After grouping: the keys, which alone can be read outside an aggregate. */
  readonly keys?: ReadonlyArray<Expr> | undefined
  readonly subject?: { readonly expr: Expr; readonly scope: Scope }
}

/** One row of a scope, with the rows around it. */
export interface Frame {
  readonly cells: Cells
  readonly joined: Readonly<Record<string, Frame | undefined>>
  readonly outer: Frame | undefined
  /** The rows that it stands for, once rows are grouped. */
  readonly group?: ReadonlyArray<Frame>
  /** Every row that passed the filters, for windows. */
  readonly peers?: ReadonlyArray<Frame>
}

/** An expression's type, and its value in each row. */
export interface Meaning {
  readonly type: ColumnType
  readonly at: (frame: Frame) => unknown
}

export type Predicate = (frame: Frame) => boolean
