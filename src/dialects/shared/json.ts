/** JSON paths, and containment for the databases that lack PostgreSQL's `@>`. */
import type { Step } from '../../algebra/structure.js'
import type { Lowered } from '../../compile/read/scope.js'
import { type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { beyondLimit, unsupported } from '../../model/failure.js'

export const jsonPath = (steps: ReadonlyArray<Step>): string =>
  `$${steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${JSON.stringify(step)}`)).join('')}`

/** Spells an operation on one document, whose settings are a path. */
export const onPath =
  (spell: (document: Lowered, path: ReadonlyArray<Step>) => Sql): Spelling =>
  ([document], { settings }) =>
    document && spell(document, settings)

/** One value inside a document, as a row of a table function. */
export interface JsonNode {
  readonly isArray: Sql
  readonly isObject: Sql
  /** The value as JSON text, when it is an array or an object. */
  readonly container: Sql
}

export interface JsonMember extends JsonNode {
  readonly from: Sql
  readonly key: Sql
  readonly alias: string
}

/** How one database walks a document. */
export interface JsonWalk {
  readonly title: string
  /** The deepest value whose subqueries the database can nest. */
  readonly deepest: number
  /** A table of one row: the document itself. */
  readonly root: (document: Sql, alias: string) => JsonMember
  /** A table of a container's members. It is never asked for those of a scalar. */
  readonly members: (parent: JsonNode, alias: string) => JsonMember
  /** Holds when the two are the same string, number, boolean or null. */
  readonly sameScalar: (a: string, b: string) => Sql
  /** Holds when a SELECT has a row, where EXISTS would not do. */
  readonly exists?: (select: Sql) => Sql
  /** Makes a subquery's condition name the documents, where their use in FROM can go unnoticed. */
  readonly dependingOn?: (documents: ReadonlyArray<Sql>, condition: Sql) => Sql
}

const some = ({ exists }: JsonWalk, { from }: JsonMember, test: Sql): Sql => {
  const select = sql`SELECT 1 FROM ${from} WHERE ${test}`
  return exists?.(select) ?? sql`EXISTS (${select})`
}

/** Each level of the value costs two subqueries, whatever its width, so one statement serves all values as deep. */
const contains = (walk: JsonWalk, whole: JsonMember, part: JsonMember, depth: number): Sql => {
  const scalars = walk.sameScalar(whole.alias, part.alias)
  if (depth === 0) return scalars
  const [held, wanted] = [walk.members(whole, `held_${depth}`), walk.members(part, `wanted_${depth}`)]
  const found = some(
    walk,
    held,
    sql`(${part.isArray} OR ${held.key} = ${wanted.key}) AND ${contains(walk, held, wanted, depth - 1)}`,
  )
  const alike = sql`(${whole.isArray} AND ${part.isArray} OR ${whole.isObject} AND ${part.isObject})`
  return sql`(${scalars} OR ${alike} AND NOT ${some(walk, wanted, sql`NOT ${found}`)})`
}

const containment = (walk: JsonWalk, wholeSql: Sql, partSql: Sql, depth: number): Sql => {
  const [whole, part] = [walk.root(wholeSql, 'whole'), walk.root(partSql, 'part')]
  const member = walk.members(whole, 'member')
  // As on PostgreSQL, an array at the top also contains each of its scalars.
  const listed = sql`${whole.isArray} AND ${some(walk, member, walk.sameScalar(member.alias, part.alias))}`
  const holds = some(walk, part, sql`${contains(walk, whole, part, depth)} OR ${listed}`)
  return some(walk, whole, walk.dependingOn?.([wholeSql, partSql], holds) ?? holds)
}

/** `includes`, `includedIn` and `has` of JSON, with exactly the meaning that they have on PostgreSQL. */
export const containmentSpellings = (walk: JsonWalk): Syntax['operations'] => {
  const spelling =
    (order: 'subject has value' | 'value has subject', wrapping = 0): Spelling =>
    ([subject, value], { settings: [depth] }) => {
      if (subject === undefined || value?.type.sql.kind !== 'json') return undefined
      if (typeof depth !== 'number') unsupported('containment between two JSON expressions', walk)
      if (depth + wrapping > walk.deepest) {
        beyondLimit(`${walk.title} can test containment of JSON that is at most ${walk.deepest} levels deep`)
      }
      const [whole, part] = order === 'subject has value' ? [subject, value] : [value, subject]
      return sql`(${subject.sql} IS NOT NULL AND ${containment(walk, whole.sql, part.sql, depth + wrapping)})`
    }
  return {
    includes: spelling('subject has value'),
    includedIn: spelling('value has subject'),
    has: spelling('subject has value', 1),
  }
}
