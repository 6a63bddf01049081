/** Joins the tables of a finder. */
import { type Clauses, EMPTY, type Join } from '../../algebra/clauses.js'
import { both, type Expr, junction } from '../../algebra/expr.js'
import type { BelongsToMany } from '../associations/belongs-to-many.js'
import { about, type PlacedContext, type Position } from './context.js'
import { contextAt, type Finder, rowsOf } from './finder.js'
import { paranoidFilter } from './paranoid.js'
import { subjectIn } from './references.js'
import type { IncludedTable, Table } from './tables.js'
import { infix } from './values.js'
import { whereToExpr } from './where.js'

/** One JOIN. `inside` is joined to its table first, in brackets. */
interface Step {
  readonly table: Table
  /** The include that the step is for. */
  readonly owner: IncludedTable
  readonly kind: Join['kind']
  readonly on: (context: PlacedContext) => Expr | undefined
  readonly inside: Array<Step>
}

type Keep = (table: Table) => boolean

const keysEqual = (a: Table, aKey: string, b: Table, bKey: string, { place }: PlacedContext): Expr =>
  infix(subjectIn(a, aKey, place).expr, '=', subjectIn(b, bKey, place).expr)

const alive = (table: Table, paranoid: unknown, context: PlacedContext): Expr | undefined =>
  paranoid === false || !table.model._timestampAttributes.deletedAt
    ? undefined
    : paranoidFilter(table.model, about(table, context))

/** The link to the parent, which `on` replaces. */
const linkOf = (table: IncludedTable, context: PlacedContext): Expr | undefined => {
  const { parent, include, through } = table
  if (include['on']) return whereToExpr(include['on'], about(table, context))
  const [parentKey, ownKey] = include.association.joinKeys
  return keysEqual(parent, parentKey, through ?? table, ownKey, context)
}

const filterOf = (table: IncludedTable, link: Expr | undefined, context: PlacedContext): Expr | undefined => {
  const { include } = table
  const own = about(table, context)
  const where = whereToExpr(include['where'], own)
  const chosen = include['or'] && link && where ? junction('Or', [link, where]) : both(link, where)
  return both(both(chosen, whereToExpr(include.association.scope, own)), alive(table, include['paranoid'], own))
}

const throughFilterOf = ({ include }: IncludedTable, through: Table, context: PlacedContext): Expr | undefined => {
  const { scope } = (include.association as BelongsToMany).through
  const { where, paranoid = include['paranoid'] } = include['through'] ?? {}
  const own = about(through, context)
  return both(both(whereToExpr(scope, own), whereToExpr(where, own)), alive(through, paranoid, own))
}

/**
 * Joins are kept flat, as every database plans those best. Brackets are for an optional table that stands or falls
 * with others: its required includes, or its join table when it has a filter.
 */
const addSteps = (owner: IncludedTable, steps: Array<Step>, keep: Keep, bracketed = false): void => {
  const { include, through } = owner
  const kind = bracketed ? 'left' : include.required ? 'inner' : include['right'] ? 'right' : 'left'
  const children = owner.children.filter(keep)
  const step = (table: Table, on: Step['on'], inside: Array<Step> = []): Step => ({ table, owner, kind, on, inside })
  const inside: Array<Step> = []
  if (through === undefined) {
    steps.push(step(owner, (context) => filterOf(owner, linkOf(owner, context), context), inside))
  } else {
    const { otherKey, targetKey, scope } = include.association as BelongsToMany
    const toTarget: Step['on'] = (context) => keysEqual(owner, targetKey, through, otherKey, context)
    const toParent: Step['on'] = (context) => both(linkOf(owner, context), throughFilterOf(owner, through, context))
    const hasFilter =
      include['where'] ||
      scope ||
      owner.model._timestampAttributes.deletedAt ||
      children.some((each) => each.include.required)
    if (kind === 'inner' || (kind === 'left' && !bracketed && !hasFilter)) {
      steps.push(
        step(through, toParent),
        step(owner, (context) => filterOf(owner, toTarget(context), context)),
      )
    } else {
      inside.push({ ...step(through, toTarget), kind: 'inner' })
      steps.push(step(owner, (context) => filterOf(owner, toParent(context), context), inside))
    }
  }
  for (const child of children) addSteps(child, kind !== 'inner' && child.include.required ? inside : steps, keep)
}

/** A join shares its names with the fields of the table that it is joined to. */
const nameOf = ({ alias }: Table): string => `${alias} join`

const place = (steps: ReadonlyArray<Step>, base: Position, positions: Map<Table, Position>): void => {
  for (const { table, inside } of steps) {
    const position = [...base, nameOf(table)]
    positions.set(table, position)
    place(inside, position, positions)
  }
}

export interface Joined {
  readonly joins: ReadonlyArray<Join>
  readonly positions: ReadonlyMap<Table, Position>
  /** The tables that each include's conditions mention. */
  readonly mentions: ReadonlyMap<Table, ReadonlySet<Table>>
}

const joined = (steps: ReadonlyArray<Step>, finder: Finder): Joined => {
  const positions = new Map<Table, Position>()
  const mentions = new Map<Table, Set<Table>>()
  place(steps, [], positions)
  const joinOf = ({ table, owner, kind, on, inside }: Step): Join => {
    const mentioned = mentions.get(owner) ?? new Set()
    mentions.set(owner, mentioned)
    return {
      _tag: 'Join',
      name: nameOf(table),
      kind,
      query: { ...rowsOf(table, finder), joins: inside.map(joinOf) },
      on: { ...EMPTY, where: on(contextAt(finder, table, positions, mentioned)) },
    }
  }
  return { joins: steps.map(joinOf), positions, mentions }
}

const NO_JOINS: Joined = { joins: [], positions: new Map(), mentions: new Map() }

export const joinsOf = (finder: Finder, keep: Keep = () => true): Joined => {
  const steps: Array<Step> = []
  for (const child of finder.root.children) if (keep(child)) addSteps(child, steps, keep)
  return steps.length === 0 ? NO_JOINS : joined(steps, finder)
}

/** That the first table's row has a match in a required include, without joining it. */
export const hasMatch = (table: IncludedTable, finder: Finder): Expr => {
  const steps: Array<Step> = []
  addSteps(table, steps, ({ include }) => include?.required === true, true)
  const { query, on } = joined(steps, finder).joins[0] as Join
  const matches: Clauses = { ...query, where: on.where }
  return { _tag: 'Exists', quantifier: 'some', relation: undefined, query: matches }
}

/** The finder's own condition. */
export const whereOf = ({ root, options }: Finder, context: PlacedContext): Expr | undefined =>
  both(whereToExpr(options['where'], context), alive(root, options['paranoid'], context))
