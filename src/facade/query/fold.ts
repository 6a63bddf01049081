/** Folds the flat rows of a join into trees of instances. */
import type { Row } from '../../compile/result.js'
import { attachIncluded, hydrate } from '../model/hydrate.js'
import type { Instance } from '../model/internal.js'
import type { ResolvedInclude } from './includes.js'
import type { Layout } from './layout.js'

/** The parents that wait for each separate include, with their keys. */
export type Waiting = Map<ResolvedInclude, Array<readonly [parent: Instance | Row, key: unknown]>>

interface Node {
  readonly instance: Instance
  readonly identity: unknown
  /** For each child layout: the nodes met so far when it has many, and else the one node. */
  readonly seen: Array<Map<unknown, Node> | Node | undefined>
}

/** A form of a key under which equal keys are one entry of a `Map`. */
export const comparable = (value: unknown): unknown => {
  if (typeof value !== 'object' || value === null) return value
  return value instanceof Date
    ? value.getTime()
    : Buffer.isBuffer(value)
      ? value.toString('hex')
      : JSON.stringify(value)
}

const identityIn = (row: Row, columns: ReadonlyArray<string>): unknown =>
  columns.length === 1
    ? comparable(row[columns[0] as string])
    : JSON.stringify(columns.map((column) => String(comparable(row[column]))))

export const wait = (waiting: Waiting, include: ResolvedInclude, parent: Instance | Row, key: unknown): void => {
  const parents = waiting.get(include)
  if (parents === undefined) waiting.set(include, [[parent, key]])
  else parents.push([parent, key])
}

const nodeOf = (row: Row, layout: Layout, identity: unknown, waiting: Waiting): Node => {
  const values: Row = {}
  for (const field of layout.fields) values[field[0]] = row[field[1]]
  const instance = hydrate(layout.table.model, values, layout.built)
  for (const { table, many } of layout.children) attachIncluded(instance, table.as, many ? [] : null)
  for (const [include, column] of layout.separate) wait(waiting, include, instance, row[column])
  return { instance, identity, seen: [] }
}

const isPresent = (row: Row, { presence }: Layout): boolean => {
  for (const column of presence) if (row[column] !== null) return true
  return presence.length === 0
}

const foldChildren = (row: Row, { children }: Layout, { instance, seen }: Node, waiting: Waiting): void => {
  for (let index = 0; index < children.length; index++) {
    const layout = children[index] as Layout
    if (!isPresent(row, layout)) continue
    const { as } = layout.table
    const identity = identityIn(row, layout.identity)
    let node: Node | undefined
    if (layout.many) {
      const known = (seen[index] ??= new Map()) as Map<unknown, Node>
      node = known.get(identity)
      if (node === undefined) {
        known.set(identity, (node = nodeOf(row, layout, identity, waiting)))
        ;(instance.dataValues[as] as Array<Instance>).push(node.instance)
      }
    } else {
      node = seen[index] as Node | undefined
      if (node === undefined) {
        seen[index] = node = nodeOf(row, layout, identity, waiting)
        attachIncluded(instance, as, node.instance)
      } else if (node.identity !== identity) {
        // Of several rows that match a to-one association, the first is kept.
        continue
      }
    }
    foldChildren(row, layout, node, waiting)
  }
}

export const fold = (rows: ReadonlyArray<Row>, layout: Layout, waiting: Waiting): Array<Instance> => {
  const instances: Array<Instance> = []
  const known = new Map<unknown, Node>()
  for (const row of rows) {
    const identity = layout.identity.length === 0 ? row : identityIn(row, layout.identity)
    let node = known.get(identity)
    if (node === undefined) {
      known.set(identity, (node = nodeOf(row, layout, identity, waiting)))
      instances.push(node.instance)
    }
    foldChildren(row, layout, node, waiting)
  }
  return instances
}

/** Turns the dotted names of a raw row into nested objects. */
export const nest = (row: Row): Row => {
  const nested: Row = {}
  for (const [dotted, value] of Object.entries(row)) {
    const path = dotted.split('.')
    const name = path.pop() as string
    let holder = nested
    for (const step of path) {
      if (!Object.hasOwn(holder, step) || typeof holder[step] !== 'object' || holder[step] === null) {
        Object.defineProperty(holder, step, { value: {}, enumerable: true, writable: true, configurable: true })
      }
      holder = holder[step] as Row
    }
    holder[name] = value
  }
  return nested
}
