/** Models as the planner sees them: every name resolved. */
import type { Clauses } from '../algebra/clauses.js'
import { invalid, kindOf, noSuch } from './failure.js'
import type { ReferentialAction, RelationKind } from './relation.js'
import type { Field, TableDefinition } from './table.js'

/** `fields` of `holder` point at `references` of `parent`. */
export interface ForeignKey {
  readonly holder: ModelDefinition
  readonly fields: ReadonlyArray<Field>
  readonly parent: ModelDefinition
  readonly references: ReadonlyArray<Field>
  /** Fixed values of the holder's other fields. */
  readonly match: Readonly<Record<string, unknown>>
  readonly enforced: boolean
  readonly onDelete: ReferentialAction | undefined
  readonly onUpdate: ReferentialAction | undefined
}

export interface Relation {
  readonly name: string
  readonly kind: RelationKind
  readonly source: ModelDefinition
  readonly target: ModelDefinition
  /** Held by the source for `belongsTo`, by the join table for `belongsToMany`, and otherwise by the target. */
  readonly key: ForeignKey
  /** From the join table to the target. */
  readonly otherKey: ForeignKey | undefined
  readonly scope: Clauses | undefined
}

export class ModelDefinition {
  constructor(
    readonly name: string,
    readonly table: TableDefinition,
    readonly relations: ReadonlyMap<string, Relation>,
    /** What a higher layer keeps with the model, such as hooks, under a symbol of its own. */
    readonly attachments: Readonly<Record<symbol, unknown>> = {},
  ) {
    Object.freeze(this)
  }

  field(name: string): Field {
    return this.table.fields.get(name) ?? invalid(noSuch(this.name, 'field', name, this.table.fields.keys()))
  }

  relation(name: string): Relation {
    return this.relations.get(name) ?? invalid(noSuch(this.name, 'relation', name, this.relations.keys()))
  }
}

/** A model with other attachments is still the same model. */
export const isSameModel = (a: ModelDefinition, b: ModelDefinition): boolean => a.relations === b.relations

export const modelOf = (model: unknown): ModelDefinition =>
  model instanceof ModelDefinition ? model : invalid(`Expected a model from Model.schema, but got ${kindOf(model)}`)

export const isToMany = ({ kind }: Relation): boolean => kind === 'hasMany' || kind === 'belongsToMany'

/** The name by which a many-to-many include reaches the row of its join table. */
export const THROUGH = 'through'
