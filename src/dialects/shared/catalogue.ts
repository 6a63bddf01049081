/** What the databases' catalogues have in common. */
import type { ReferentialAction } from '../../model/relation.js'

/** A driver gives a catalogue's text as a string or as bytes. */
export const textOf = (raw: unknown): string | undefined =>
  raw === null || raw === undefined ? undefined : raw instanceof Uint8Array ? Buffer.from(raw).toString() : String(raw)

/** NO ACTION is what a foreign key does when it says nothing. */
export const actionOf = (rule: string | undefined): ReferentialAction | undefined => {
  const action = rule?.toLowerCase()
  return action === 'no action' ? undefined : (action as ReferentialAction | undefined)
}

export interface TypeText {
  /** In lower case, without what is in brackets. */
  readonly name: string
  readonly size: number | undefined
  readonly scale: number | undefined
}

export const splitType = (text: string): TypeText => {
  const [, size, scale] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(text) ?? []
  return {
    name: text
      .replace(/\(.*\)/s, ' ')
      .trim()
      .replace(/\s+/g, ' ')
      .toLowerCase(),
    size: size === undefined ? undefined : Number(size),
    scale: scale === undefined ? undefined : Number(scale),
  }
}

export const groupBy = <A>(
  items: ReadonlyArray<A>,
  key: (item: A) => unknown,
): ReadonlyMap<unknown, ReadonlyArray<A>> => {
  const groups = new Map<unknown, Array<A>>()
  for (const item of items) {
    const group = groups.get(key(item))
    if (group === undefined) groups.set(key(item), [item])
    else group.push(item)
  }
  return groups
}

/** The first of `stem`, `stem` with 1, `stem` with 2 and so on that is not taken. */
export const freeName = (taken: ReadonlyArray<string | undefined>, name: (count: number) => string): string => {
  let count = 0
  while (taken.includes(name(count))) count++
  return name(count)
}
