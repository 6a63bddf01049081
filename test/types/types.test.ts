import { spawnSync } from 'node:child_process'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'

test('results have their pinned types, and each marked mistake is rejected', () => {
  const { stdout, status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'test/types'], {
    encoding: 'utf8',
  })
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 })
})

const MISTAKES = {
  'pipe(Q.from(User), Q.where({ agee: 1 }))': /'agee' does not exist in type 'FilterFor<Query<ModelShape<"User"/,
  "pipe(Q.from(User), Q.where({ age: W.gte('1') }))": /is not assignable to type 'Test<number \| null>/,
  "pipe(Q.from(User), Q.select('emial'))": /'"emial"' is not assignable to parameter of type '.*"email"/,
  "pipe(Q.from(User), Q.orderBy('emial'))": /'"emial"' is not assignable to parameter of type '.*"email"/,
  "pipe(Q.from(User), Q.include('post'))": /'"post"' is not assignable to parameter of type '"posts"'/,
  'pipe(Q.from(User), Q.merge(Q.over<{ views: number }>()))': /User has no field views/,
  'pipe(Q.from(User), Q.merge(Post))': /A query on Post cannot merge into one on User/,
  "M.schema({ A }, { A: { b: M.belongsTo('B', 'id') } })": /There is no model B/,
  "M.schema({ A }, { B: { a: M.belongsTo('A', 'id') } })": /There is no model B/,
  "M.schema({ A, B }, { A: { b: M.belongsTo('B', 'aId') } })": /A has no field aId/,
  "M.schema({ A, B }, { B: { as: M.hasMany('A', 'aId') } })": /A has no field aId/,
  "M.schema({ A, B }, { A: { bs: M.hasMany('B', ['aId', 'bId']) } })": /B has no field bId/,
  "M.schema({ A, B }, { A: { as: M.belongsToMany('A', 'C', 'aId', 'id') } })": /There is no model C/,
  "M.schema({ A, B }, { A: { as: M.belongsToMany('A', 'B', 'aId', 'bId') } })": /B has no field bId/,
}

const HEADER = [
  `import { pipe } from 'fp-ts/lib/function.js'`,
  `import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'`,
].join('; ')

const parsed = new Map()

/** Checks one file, as if it were in this folder. */
const checked = (lines) => {
  const file = ts.sys.resolvePath('test/types/sample.ts').replaceAll('\\', '/')
  const options = { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] }
  const host = ts.createCompilerHost(options)
  const parse = host.getSourceFile
  host.getSourceFile = (name, language) => {
    if (name === file) return ts.createSourceFile(name, `${HEADER}; ${lines.join(';\n')}`, language)
    if (!parsed.has(name)) parsed.set(name, parse(name, language))
    return parsed.get(name)
  }
  const program = ts.createProgram([file], options, host)
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file)).map(({ file, start, messageText }) => ({
    line: file.getLineAndCharacterOfPosition(start).line,
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }))
  return { errors, instantiations: program.getInstantiationCount() }
}

test('a compile error names the mistake', () => {
  const given = [
    `import { Post, User } from './schema.js'`,
    `const A = M.table('a', { id: C.id() }), B = M.table('b', { id: C.id(), aId: C.integer() })`,
  ].join('; ')
  const { errors } = checked([given, ...Object.keys(MISTAKES)])
  Object.values(MISTAKES).forEach((message, index) => {
    expect(errors.find(({ line }) => line === index + 1)?.message).toMatch(message)
  })
})

const times = (count, text) => Array.from({ length: count }, (_, n) => text(n, (n + 1) % count))

const ring = (models) => {
  const columns = (n) => `{ id: C.id(), parentId: C.integer(), name${n}: C.text(), age: C.nullable(C.integer()) }`
  const tables = times(models, (n) => `t${n}: M.table('t${n}', ${columns(n)})`)
  const relations = times(
    models,
    (n, next) => `t${n}: { children: M.hasMany('t${next}', 'parentId'), parent: M.belongsTo('t${next}', 'parentId') }`,
  )
  return `const s = M.schema({ ${tables} }, { ${relations} })`
}

const costOf = (lines) => {
  const { errors, instantiations } = checked(lines)
  expect(errors).toEqual([])
  return instantiations
}

/** The most instantiations for one use, each on another model. They are about a tenth above what is measured. */
const BUDGETS = [
  ['a filter', 215, (n) => `pipe(Q.from(s.t${n}), Q.where({ age: W.gt(1) }))`],
  [
    'a selection, an order and a limit',
    230,
    (n) => `pipe(Q.from(s.t${n}), Q.select('age'), Q.orderBy('id'), Q.limit(1))`,
  ],
  ['a fragment', 285, (n) => `pipe(Q.from(s.t${n}), Q.merge(Q.over<{ id: number }>()))`],
  [
    'three levels of includes, and their row',
    1250,
    (n) =>
      `const q${n} = pipe(Q.from(s.t${n}), Q.include('children', Q.include('children', Q.include('parent'))));
      (row: Q.Result<typeof q${n}>) => row.children[0]?.children[0]?.parent?.id`,
  ],
  ['an insert', 230, (n) => `Db.insert(s.t${n}, { parentId: 1, name${n}: 'a' })`],
  ['an update', 175, (n) => `Db.update(s.t${n}, { age: 1 })`],
]

describe('the cost of checking', () => {
  test.each([50, 200])('a schema of %i models with two relations each is at most 190 for each', (models) => {
    expect(costOf([ring(models)]) / models).toBeLessThan(190)
  })

  test.each(BUDGETS)('%s is at most %i', (_, budget, use) => {
    const [once, often] = [1, 21].map((count) => costOf([ring(50), ...times(count, use)]))
    expect((often - once) / 20).toBeLessThan(budget)
  })
})
