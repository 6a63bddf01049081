import { qualifiedNameOf, type TableReference } from './table-name.js'
import type { ModelClass } from './model/internal.js'

const keyOf = (table: TableReference): string => {
  const { schema, tableName } = qualifiedNameOf(table)
  return JSON.stringify([schema || null, tableName])
}

const referencesOf = (model: ModelClass): ReadonlyArray<string> =>
  Object.values(model.rawAttributes).flatMap((attribute) => {
    const table = (attribute['references'] as { model?: TableReference } | undefined)?.model
    return table ? [keyOf(table)] : []
  })

/** The models of one Sequelize. */
export class ModelManager {
  models: Array<ModelClass> = []

  constructor(private readonly byName: Record<string, unknown>) {}

  get all(): Array<ModelClass> {
    return this.models
  }

  addModel(model: ModelClass): ModelClass {
    this.models.push(model)
    this.byName[model.name] = model
    return model
  }

  removeModel(model: { readonly name: string }): void {
    this.models = this.models.filter(({ name }) => name !== model.name)
    delete this.byName[model.name]
  }

  getModel(value: unknown, { attribute = 'name' } = {}): ModelClass | undefined {
    return this.models.find((model) => model[attribute] === value)
  }

  findModel(test: (model: ModelClass) => unknown): ModelClass | undefined {
    return this.models.find(test)
  }

  /** The other models whose tables it refers to. */
  parentsOf(model: ModelClass): ReadonlyArray<ModelClass> {
    const keys = referencesOf(model).filter((key) => key !== keyOf(model))
    return keys.length === 0 ? [] : this.models.filter((other) => keys.includes(keyOf(other)))
  }

  /** Each model after those that it refers to, as far as cycles allow. */
  parentsFirst(): { readonly models: ReadonlyArray<ModelClass>; readonly isCyclic: boolean } {
    const placed = new Set<ModelClass>()
    const path = new Set<ModelClass>()
    let isCyclic = false
    const visit = (model: ModelClass): void => {
      isCyclic ||= path.has(model)
      if (placed.has(model) || path.has(model)) return
      path.add(model)
      this.parentsOf(model).forEach(visit)
      path.delete(model)
      placed.add(model)
    }
    this.models.forEach(visit)
    return { models: [...placed], isCyclic }
  }

  /** Each model before those that it refers to, or `null` when they form a cycle. */
  getModelsTopoSortedByForeignKey(): Array<ModelClass> | null {
    const { models, isCyclic } = this.parentsFirst()
    return isCyclic ? null : models.toReversed()
  }

  forEachModel(visit: (model: ModelClass) => void, { reverse = true } = {}): void {
    const { models } = this.parentsFirst()
    for (const model of reverse ? models : models.toReversed()) visit(model)
  }
}
