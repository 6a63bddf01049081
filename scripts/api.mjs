// Compares the public API with the reports in api/, or with --update rewrites them.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'
import { undocumentedIn } from './undocumented.mjs'

const SCRATCH = resolve('reports/api')
const update = process.argv.includes('--update')

const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .map(([path, target]) => ({ name: path.slice(2), types: (target.require ?? target).types }))
  .filter(({ name, types }) => types !== undefined && !name.endsWith('inferred'))
const isFacade = ({ name }) => name.startsWith('sequelize')
const core = entries.filter((entry) => !isFacade(entry))

/** Entry points share a report, each as a namespace, so that a type which they share appears once. */
const reportOn = (report, members, main) => {
  const entry = `${SCRATCH}/${report}.d.ts`
  const lineOf = ({ name, types }) =>
    `export * ${name === main ? '' : `as ${name.replace('/', '_')} `}from '${types.replace('.d.ts', '.js')}'`
  writeFileSync(entry, members.map(lineOf).join('\n'))
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: { files: [entry], compilerOptions: { strict: true, module: 'node16', types: ['node'] } },
      },
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder: resolve('api'),
        reportTempFolder: SCRATCH,
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  })
  return Extractor.invoke(config, { localBuild: update, printApiReportDiff: !update }).succeeded
}

rmSync(SCRATCH, { recursive: true, force: true })

// The declarations are written afresh, as an incremental build can list an inferred type's members in another order.
const EMIT = '--emitDeclarationOnly --noCheck --incremental false --tsBuildInfoFile null --outDir'.split(' ')
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...EMIT, `${SCRATCH}/dist`], { stdio: 'inherit' })

const agree = [reportOn('core', core, ''), reportOn('sequelize', entries.filter(isFacade), 'sequelize')].every(Boolean)
if (!agree && !update) console.error('If the change to the API is meant, run: npm run api:update')

const undocumented = undocumentedIn(core.map(({ name, types }) => ({ name, types: resolve(SCRATCH, types) })))
for (const name of undocumented) console.error(`${name} has no doc comment.`)

process.exit(agree && undocumented.length === 0 ? 0 : 1)
