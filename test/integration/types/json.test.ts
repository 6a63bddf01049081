import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Expr, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../../support/databases.js'

const schema = M.schema({ Doc: M.table('docs', { id: C.primaryKey(C.integer()), body: C.nullable(C.json()) }) }, {})
const { Doc } = schema

const KEYS = ['a', 'A', '0', 'b.c', 'q"\\\'', 'é', '']
const scalar = fc.constantFrom(
  null,
  true,
  false,
  0,
  1,
  10,
  9,
  1.5,
  '1',
  'true',
  'null',
  'x',
  'X',
  'x ',
  '',
  '[1]',
  'é"\\',
)
const json = (depth: number) =>
  depth === 0
    ? scalar
    : fc.oneof(
        scalar,
        fc.array(json(depth - 1), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom(...KEYS), json(depth - 1), { maxKeys: 3, noNullPrototype: true }),
      )

const BODIES = [{ a: [1] }, { a: 1 }, [[1]], [1], [{ a: 1, A: 2 }], ...fc.sample(json(3), { seed: 4, numRuns: 70 })]

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

const valueAt = (body, path: Array<string | number>) =>
  path.reduce(
    (value, step) => ((typeof step === 'number' ? Array.isArray(value) : isObject(value)) ? value[step] : undefined),
    body ?? undefined,
  )

const holds = (whole, part): boolean => {
  if (Array.isArray(part))
    return Array.isArray(whole) && part.every((wanted) => whole.some((held) => holds(held, wanted)))
  if (isObject(part))
    return isObject(whole) && Object.keys(part).every((key) => key in whole && holds(whole[key], part[key]))
  return whole === part
}
const includes = (whole, part) =>
  whole !== null && part !== null && (holds(whole, part) || (typeof part !== 'object' && holds(whole, [part])))

const pathsIn = (value): Array<Array<string | number>> =>
  typeof value !== 'object' || value === null
    ? [[]]
    : [
        [],
        ...Object.keys(value).flatMap((key) =>
          pathsIn(value[key]).map((rest) => [Array.isArray(value) ? Number(key) : key, ...rest]),
        ),
      ]
const PATHS = [...new Map(BODIES.flatMap(pathsIn).map((path) => [JSON.stringify(path), path])).values()].slice(0, 40)

eachDatabase('JSON', (on) => {
  const all = pipe(Q.from(Doc), Q.orderBy('id'))
  const ids = async (body) =>
    (await on.run(Db.findAll(pipe(all, Q.where({ body }), Q.select('id'))))).map(({ id }) => id)
  const idsOf = (passes: (body) => boolean) => BODIES.flatMap((body, id) => (passes(body) ? [id] : []))
  const agree = async (filter, passes: (body) => boolean) => {
    const shown = W.Show.show(filter)
    expect(await ids(filter), shown).toEqual(idsOf(passes))
    expect(await ids(W.not(filter)), `not ${shown}`).toEqual(idsOf((body) => !passes(body)))
    return idsOf(passes).length
  }

  beforeAll(async () => {
    await on.run(Db.sync(schema))
    await on.run(
      Db.insertMany(
        Doc,
        BODIES.map((body, id) => ({ id, body })),
      ),
    )
  })

  test('a path is read as JSON, or as one type', async () => {
    for (const path of PATHS) {
      const parts = pipe(
        all,
        Q.select('id'),
        Q.compute('json', (doc) => Expr.at(doc.body, path)),
        Q.compute('string', (doc) => Expr.stringAt(doc.body, path)),
        Q.compute('number', (doc) => Expr.numberAt(doc.body, path)),
        Q.compute('boolean', (doc) => Expr.booleanAt(doc.body, path)),
      )
      const expected = BODIES.map((body, id) => {
        const value = valueAt(body, path) ?? null
        const only = (type: string) => (typeof value === type ? value : null)
        return { id, json: value, string: only('string'), number: only('number'), boolean: only('boolean') }
      })
      expect(await on.run(Db.findAll(parts)), JSON.stringify(path)).toEqual(expected)
    }
  })

  test('a test at a path holds only for values of its own type', async () => {
    let matched = 0
    for (const path of PATHS.slice(0, 14)) {
      const there = (passes: (value) => boolean) => (body) => passes(valueAt(body, path))
      for (const wanted of [1, '1', true, 'x'])
        matched += await agree(
          W.at(path, wanted),
          there((value) => value === wanted),
        )
      await agree(
        W.at(path, null),
        there((value) => value === null || value === undefined),
      )
      await agree(
        W.hasPath(path),
        there((value) => value !== undefined),
      )
      await agree(
        W.at(path, W.between(1.5, 10)),
        there((value) => typeof value === 'number' && value >= 1.5 && value <= 10),
      )
      await agree(
        W.at(path, W.in([9, 'null', false])),
        there((value) => [9, 'null', false].includes(value)),
      )
      await agree(
        W.at(path, W.startsWith('x')),
        there((value) => typeof value === 'string' && value.startsWith('x')),
      )
    }
    expect(matched).toBeGreaterThan(5)
  })

  test('containment has one meaning on every database', async () => {
    const parts = [...BODIES.slice(0, 40), ...fc.sample(json(1), { seed: 5, numRuns: 25 })].filter(
      (part) => part !== null,
    )
    let others = 0
    for (const part of parts) {
      others += Math.sign((await agree(W.includes(part), (body) => includes(body, part))) - 1)
      await agree(W.includedIn(part), (body) => includes(part, body))
    }
    expect(others).toBeGreaterThan(5)
    for (const member of [1, 'x', { a: 1 }]) await agree(W.has(member), (body) => includes(body, [member]))
    expect(
      await agree(W.at('a', W.includes([1])), (body) => includes(valueAt(body, ['a']) ?? null, [1])),
    ).toBeGreaterThan(0)
  })

  test.skipIf(on.name === 'mssql')('equality ignores the order of keys, but not of members', async () => {
    expect(await ids(W.eq([{ A: 2, a: 1 }]))).toEqual([4])
    expect(await ids(W.at(0, { A: 2, a: 1 }))).toEqual([4])
    expect(await ids(W.in([[{ A: 2, a: 1 }], [{ a: 2, A: 1 }]]))).toEqual([4])
    await on.raw(`INSERT INTO docs VALUES (-1, '{ "z" : [1.0, 2e0] }')`)
    expect([await ids(W.eq({ z: [1, 2] })), await ids(W.eq({ z: [2, 1] }))]).toEqual([[-1], []])
    await on.raw('DELETE FROM docs WHERE id = -1')
  })

  test('the deepest value that is allowed can be looked for, and a deeper one is a clear error', async () => {
    const nested = (depth: number) => (depth === 0 ? 1 : { a: nested(depth - 1) })
    const deepest = 8
    expect(await ids(W.includes(nested(deepest)))).toEqual(idsOf((body) => includes(body, nested(deepest))))
    if (on.name === 'postgres') return
    const error = await on.failure(Db.findAll(pipe(all, Q.where({ body: W.includes(nested(deepest + 1)) }))))
    expect(error).toMatchObject({ _tag: 'LimitExceeded' })
  })

  test('a bad path or subject is an error that names the field', async () => {
    for (const filter of [
      { body: W.at([-1], 1) },
      { body: W.at([{}], 1) },
      { body: W.includes(undefined) },
      { id: W.hasPath('a') },
    ]) {
      const error = await on.failure(Db.findAll(pipe(all, Q.where(filter))))
      expect(error).toMatchObject({
        _tag: 'InvalidQuery',
        message: expect.stringContaining(`Doc.${Object.keys(filter)[0]}`),
      })
    }
  })
})
