// The time that tsc takes to check 200 models, 400 relations and 100 three-level queries, in Sequent and in Drizzle.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { load } from './project.js'

const MODELS = 200
const lines = (count, line) =>
  Array.from({ length: count }, (_, n) => line(n, (n + 1) % MODELS, (n + MODELS - 1) % MODELS)).join('\n')

const programs = {
  sequent: `import { pipe } from 'fp-ts/lib/function.js'
import { Column as C, Model as M, Query as Q, Where as W } from '../../dist/index.js'
const s = M.schema({
${lines(MODELS, (n) => `t${n}: M.table('t${n}', { id: C.id(), parentId: C.integer(), name${n}: C.text(), age: C.nullable(C.integer()), at: C.timestamp() }),`)}
}, {
${lines(MODELS, (n, next, before) => `t${n}: { children: M.hasMany('t${next}', 'parentId'), parent: M.belongsTo('t${before}', 'parentId') },`)}
})
${lines(
  100,
  (
    n,
  ) => `const q${n} = pipe(Q.from(s.t${n}), Q.where({ age: W.gt(${n}) }), Q.include('children', Q.include('children', Q.include('parent'))))
export const r${n} = (row: Q.Result<typeof q${n}>): string | undefined => row.children[0]?.children[0]?.parent?.name${n + 1}`,
)}`,
  drizzle: `import { defineRelations } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/node-postgres'
import { integer, pgTable, text, timestamp } from 'drizzle-orm/pg-core'
const s = {
${lines(MODELS, (n) => `t${n}: pgTable('t${n}', { id: integer().primaryKey(), parentId: integer().notNull(), name${n}: text().notNull(), age: integer(), at: timestamp().notNull() }),`)}
}
const relations = defineRelations(s, (r) => ({
${lines(MODELS, (n, next, before) => `t${n}: { children: r.many.t${next}({ from: r.t${n}.id, to: r.t${next}.parentId }), parent: r.one.t${before}({ from: r.t${n}.parentId, to: r.t${before}.id }) },`)}
}))
const db = drizzle('', { relations })
${lines(
  100,
  (
    n,
  ) => `const q${n} = db.query.t${n}.findMany({ where: { age: { gt: ${n} } }, with: { children: { with: { children: { with: { parent: true } } } } } })
export const r${n} = (row: Awaited<typeof q${n}>[number]): string | undefined => row.children[0]?.children[0]?.parent?.name${n + 1}`,
)}`,
}

mkdirSync('generated', { recursive: true })
for (const [name, program] of Object.entries(programs)) {
  writeFileSync(`generated/${name}.mts`, program)
  const flags = [
    '--strict',
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--types',
    'node',
    '--extendedDiagnostics',
  ]
  const report = execFileSync(
    process.execPath,
    [load.resolve('typescript/bin/tsc'), ...flags, `generated/${name}.mts`],
    { encoding: 'utf8' },
  )
  console.log(
    name,
    report
      .match(/^(Instantiations|Check time|Total time):.*/gm)
      .join('; ')
      .replace(/ +/g, ' '),
  )
}
