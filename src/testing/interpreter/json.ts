/** Paths into JSON documents, equality and containment. */
import type { Apply } from '../../algebra/expr.js'
import { BOOLEAN, FLOAT, isPlainObject, JSON_VALUE, TEXT } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import type { Operation } from './operations.js'

type Steps = NonNullable<Apply['settings']>

/** A position leads only into an array, and a key only into an object. */
const partAt = (document: unknown, path: Steps): unknown =>
  path.reduce<unknown>((value, step) => {
    if (typeof step === 'number') return Array.isArray(value) ? value[step] : undefined
    return isPlainObject(value) && Object.hasOwn(value, step) ? value[step] : undefined
  }, document)

const reading =
  (type: ColumnType, kind?: string) =>
  (path: Steps): Operation => ({
    type,
    of: ([document]) => {
      const part = partAt(document, path) ?? null
      return kind === undefined || typeof part === kind ? part : null
    },
  })

const contains = (whole: unknown, part: unknown): boolean => {
  if (Array.isArray(part))
    return Array.isArray(whole) && part.every((wanted) => whole.some((member) => contains(member, wanted)))
  if (!isPlainObject(part)) return whole === part
  return (
    isPlainObject(whole) &&
    Object.entries(part).every(([key, wanted]) => wanted === undefined || contains(partAt(whole, [key]), wanted))
  )
}

/** Whatever the order of keys. A property that is `undefined` is absent. */
export const isSameDocument = (a: unknown, b: unknown): boolean => {
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((member, at) => isSameDocument(member, b[at]))
  if (!isPlainObject(a) || !isPlainObject(b)) return a === b
  return Object.keys({ ...a, ...b }).every((key) => isSameDocument(partAt(a, [key]), partAt(b, [key])))
}

/** At the top alone, an array also includes each of its scalars. */
const includes = (whole: unknown, part: unknown): boolean =>
  contains(whole, part) || (typeof part !== 'object' && contains(whole, [part]))

const relating = (holds: (subject: unknown, other: unknown) => boolean) => (): Operation => ({
  type: BOOLEAN,
  of: ([subject, other]) => holds(subject, other),
})

export const JSON_OPERATIONS: Readonly<Record<string, (settings: Steps) => Operation>> = {
  at: reading(JSON_VALUE),
  stringAt: reading(TEXT, 'string'),
  numberAt: reading(FLOAT, 'number'),
  booleanAt: reading(BOOLEAN, 'boolean'),
  hasPath: (path) => ({ type: BOOLEAN, of: ([document]) => partAt(document, path) !== undefined }),
  includes: relating(includes),
  includedIn: relating((part, whole) => includes(whole, part)),
  has: relating((whole, member) => contains(whole, [member])),
}
