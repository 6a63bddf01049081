// The time that tsc takes to check 200 models, 400 relations and 100 three-level queries, in Sequent and in Drizzle.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { quantile } from './measure.js'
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

const FLAGS = '--strict --noEmit --skipLibCheck --module nodenext --types node --extendedDiagnostics'.split(' ')
const CPU_SECONDS = '(process.cpuUsage().user + process.cpuUsage().system) / 1e6'
const REPORT_CPU = `data:text/javascript,process.on('exit', () => console.log('CPU time:', ${CPU_SECONDS}))`
const FIGURES = ['Files', 'Instantiations', 'Check time', 'Total time', 'CPU time']

const check = (name) => {
  const args = ['--import', REPORT_CPU, load.resolve('typescript/bin/tsc'), ...FLAGS]
  const report = execFileSync(process.execPath, [...args, `generated/${name}.mts`], { encoding: 'utf8' })
  return FIGURES.map((figure) => Number(report.match(`(?:^|\n)${figure}: +([\\d.]+)`)[1]))
}

const rounds = Number(process.argv[2] ?? 7)
const names = Object.keys(programs)
const runs = Object.fromEntries(names.map((name) => [name, []]))

mkdirSync('generated', { recursive: true })
for (const name of names) writeFileSync(`generated/${name}.mts`, programs[name])
for (let round = 0; round < rounds; round++) {
  for (const name of round % 2 ? names.toReversed() : names) runs[name].push(check(name))
}

const median = (name, index) =>
  quantile(
    runs[name].map((figures) => figures[index]),
    0.5,
  )
const rowOf = (index) => {
  const [sequent, drizzle] = names.map((name) => Number(median(name, index).toFixed(2)))
  return { sequent, drizzle, ratio: Number((sequent / drizzle).toFixed(2)) }
}

console.log(`Medians of ${rounds} interleaved runs; times are in seconds.`)
console.table(Object.fromEntries(FIGURES.map((figure, index) => [figure, rowOf(index)])))
