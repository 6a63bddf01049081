import { split, templateOf } from '../algebra/shape.js'
import type { ModelDefinition } from '../model/model.js'
import type { Dialect } from './dialect.js'
import type { Values } from './sql.js'

export type Planner<Tree, Plan> = (tree: Tree, dialect: Dialect) => Plan

export interface Planned<Plan> {
  readonly plan: Plan
  readonly values: Values
}

type Tokens = ReadonlyArray<unknown>

/** A shape with its plan, and the shapes that part from it: by the place where they do, and their token there. */
interface Branch {
  readonly tokens: Tokens
  readonly plan: unknown
  readonly forks: Map<number, Map<unknown, Branch>>
}

/** The first place from `start` at which two shapes differ. No shape is the start of another, as each closes its tree. */
const partingOf = (left: Tokens, right: Tokens, start: number): number => {
  let place = start
  while (place < right.length && left[place] === right[place]) place++
  return place
}

/** A trie whose runs of tokens are arrays, which are compared much faster than a chain of nodes is followed. */
class Trie {
  private readonly byPlanner = new Map<unknown, Branch>()

  find(planner: unknown, tokens: Tokens): unknown {
    for (let branch = this.byPlanner.get(planner), place = -1; branch !== undefined;) {
      place = partingOf(branch.tokens, tokens, place + 1)
      if (place === tokens.length) return branch.plan
      branch = branch.forks.get(place)?.get(tokens[place])
    }
    return undefined
  }

  add(planner: unknown, tokens: Tokens, plan: unknown): void {
    let [fork, token, place] = [this.byPlanner, planner, -1]
    for (let branch = fork.get(token); branch !== undefined; branch = fork.get(token)) {
      place = partingOf(branch.tokens, tokens, place + 1)
      if (place === tokens.length) return
      branch.forks.set(place, (fork = branch.forks.get(place) ?? new Map<unknown, Branch>()))
      token = tokens[place]
    }
    fork.set(token, { tokens, plan, forks: new Map() })
  }
}

const TOKENS_PER_PLAN = 200

/**
 * Plans by the shape of what they were made from. It keeps two generations, and drops the older when the newer is
 * full, so it holds at most `capacity` plans and the ones in use survive.
 */
export class PlanCache {
  private young = new Trie()
  private old = new Trie()
  private youngPlans = 0
  private youngWeight = 0
  private oldPlans = 0
  private readonly derived = new Map<unknown, WeakMap<ModelDefinition, unknown>>()

  constructor(
    readonly dialect: Dialect,
    private readonly capacity = 2000,
  ) {}

  get size(): number {
    return this.youngPlans + this.oldPlans
  }

  /** `weight` is the number of parameters of a plan that is much larger than its shape, such as a bulk insert. */
  get<Tree extends { readonly _tag: string }, Plan>(
    planner: Planner<Tree, Plan>,
    tree: Tree,
    weight = 0,
  ): Planned<Plan> {
    const { tokens, values } = split(tree)
    const known = this.young.find(planner, tokens)
    if (known !== undefined) return { plan: known as Plan, values }
    const plan = (this.old.find(planner, tokens) as Plan | undefined) ?? planner(templateOf(tree), this.dialect)
    this.keep(planner, tokens, plan, Math.ceil((tokens.length + weight) / TOKENS_PER_PLAN))
    return { plan, values }
  }

  /** What `derive` makes of a model, made once and kept for as long as the model is. */
  about<A extends object>(model: ModelDefinition, derive: (model: ModelDefinition, dialect: Dialect) => A): A {
    let byModel = this.derived.get(derive)
    if (byModel === undefined) this.derived.set(derive, (byModel = new WeakMap()))
    let known = byModel.get(model) as A | undefined
    if (known === undefined) byModel.set(model, (known = derive(model, this.dialect)))
    return known
  }

  private keep(planner: unknown, tokens: Tokens, plan: unknown, weight: number): void {
    const room = this.capacity / 2
    if (weight > room) return
    if (this.youngWeight + weight > room) {
      this.old = this.young
      this.oldPlans = this.youngPlans
      this.young = new Trie()
      this.youngPlans = this.youngWeight = 0
    }
    this.young.add(planner, tokens, plan)
    this.youngPlans += 1
    this.youngWeight += weight
  }
}
