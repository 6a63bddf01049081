import { split, templateOf } from '../algebra/shape.js'
import type { ModelDefinition } from '../model/model.js'
import type { Dialect } from './dialect.js'
import type { Values } from './sql.js'

export type Planner<Tree, Plan> = (tree: Tree, dialect: Dialect) => Plan

export interface Planned<Plan> {
  readonly plan: Plan
  readonly values: Values
}

/** Most shapes share long runs of tokens, so a node holds its first branch itself and a map only for the rest. */
class Trie {
  token: unknown = undefined
  first: Trie | undefined = undefined
  others: Map<unknown, Trie> | undefined = undefined
  plan: unknown = undefined

  next(token: unknown): Trie | undefined {
    return this.token === token ? this.first : this.others?.get(token)
  }

  grow(token: unknown): Trie {
    const child = new Trie()
    if (this.first !== undefined) (this.others ??= new Map()).set(token, child)
    else {
      this.token = token
      this.first = child
    }
    return child
  }
}

const find = (root: Trie, planner: unknown, tokens: ReadonlyArray<unknown>): unknown => {
  let node = root.next(planner)
  for (let index = 0; node !== undefined && index < tokens.length; index++) node = node.next(tokens[index])
  return node?.plan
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
    const known = find(this.young, planner, tokens)
    if (known !== undefined) return { plan: known as Plan, values }
    const plan = (find(this.old, planner, tokens) as Plan | undefined) ?? planner(templateOf(tree), this.dialect)
    this.keep([planner, ...tokens], plan, Math.ceil((tokens.length + weight) / TOKENS_PER_PLAN))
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

  private keep(tokens: ReadonlyArray<unknown>, plan: unknown, weight: number): void {
    const room = this.capacity / 2
    if (weight > room) return
    if (this.youngWeight + weight > room) {
      this.old = this.young
      this.oldPlans = this.youngPlans
      this.young = new Trie()
      this.youngPlans = this.youngWeight = 0
    }
    tokens.reduce<Trie>((node, token) => node.next(token) ?? node.grow(token), this.young).plan = plan
    this.youngPlans += 1
    this.youngWeight += weight
  }
}
