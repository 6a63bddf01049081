/** Hands the rows of a relation's statement to their parents. */
import type { RawRow, Row } from '../result.js'
import type { KeyReader } from './decode.js'
import type { Load } from './plan.js'
import type { Await } from './row-decoder.js'

const identityOf = (part: unknown): unknown => {
  if (typeof part !== 'object' || part === null) return part
  if (part instanceof Date) return part.getTime()
  return part instanceof Uint8Array ? Buffer.from(part).toString('hex') : JSON.stringify(part)
}

/** A key that a `Map` can hold, or null when any part of it is null. */
const keyOf = (readers: ReadonlyArray<KeyReader>, raw: RawRow): unknown => {
  if (readers.length === 1) return identityOf(readers[0]?.(raw))
  const parts = readers.map((read) => identityOf(read(raw)))
  return parts.includes(null) ? null : JSON.stringify(parts.map(String))
}

/** The parents that wait for one relation. Parents with the same key share one array of rows. */
export class Waiting {
  private readonly byKey = new Map<unknown, Array<Row>>()
  private name = ''
  /** One list for each part of the key. */
  readonly lists: ReadonlyArray<Array<unknown>>

  constructor(readonly load: Load) {
    this.lists = load.keys.map(() => [])
  }

  get isEmpty(): boolean {
    return this.byKey.size === 0
  }

  /** For a to-many relation the array is the children, and for a to-one it is the parents. */
  add(raw: RawRow, parent: Row, name: string): unknown {
    const { keys, many } = this.load
    const key = keyOf(keys, raw)
    if (key === null) return many ? [] : null
    let rows = this.byKey.get(key)
    if (rows === undefined) {
      this.byKey.set(key, (rows = []))
      for (let part = 0; part < keys.length; part++) this.lists[part]?.push(keys[part]?.(raw))
    }
    if (many) return rows
    this.name = name
    rows.push(parent)
    return null
  }

  deliver(raws: ReadonlyArray<RawRow>, children: ReadonlyArray<Row>): void {
    const { childKeys, many } = this.load
    for (let index = 0; index < raws.length; index++) {
      const rows = this.byKey.get(keyOf(childKeys, raws[index] as RawRow))
      if (rows === undefined) continue
      const child = children[index] as Row
      if (many) rows.push(child)
      else for (const parent of rows) parent[this.name] ??= child
    }
  }
}

export const awaitingIn =
  (waiting: ReadonlyArray<Waiting>): Await =>
  (load, raw, parent, name) =>
    waiting[load]?.add(raw, parent, name)

export const NOTHING_AWAITED: Await = () => null
