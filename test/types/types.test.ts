import { spawnSync } from 'node:child_process'
import ts from 'typescript'
import { expect, test } from 'vitest'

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
}

test('a compile error names the mistake', () => {
  const file = ts.sys.resolvePath('test/types/mistakes.ts').replaceAll('\\', '/')
  const header = `import { pipe } from 'fp-ts/lib/function.js'; import { Query as Q, Where as W } from 'sequent-orm'; import { Post, User } from './schema.js';`
  const options = { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] }
  const host = ts.createCompilerHost(options)
  const read = host.readFile
  host.readFile = (name) => (name === file ? [header, ...Object.keys(MISTAKES)].join(';\n') : read(name))
  const program = ts.createProgram([file], options, host)
  const found = program.getSemanticDiagnostics(program.getSourceFile(file))
  Object.values(MISTAKES).forEach((message, index) => {
    const first = found.find(({ file, start }) => file.getLineAndCharacterOfPosition(start).line === index + 1)
    expect(ts.flattenDiagnosticMessageText(first?.messageText, '\n')).toMatch(message)
  })
})
