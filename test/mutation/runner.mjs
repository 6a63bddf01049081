/**
 * A test runner for Stryker. Its own runner for vitest starts a worker and imports every package again for each
 * mutant, which costs far more than the tests do. This one evaluates only the project's modules again.
 */
import { resolve } from 'node:path'
import { FILES, TOO_SLOW } from './files.mjs'

/** What instrumented code reads and writes. */
const stryker = (globalThis.__stryker__ ??= {})

/** With no place, it stands for the file's own code and its hooks, on which every test in it depends. */
const idOf = (file, place) => (place === undefined ? file : `${file}#${place}`)

class Runner {
  /** Neighbouring mutants tend to fall to the same file, so the last one to kill goes first. */
  order = FILES

  capabilities = () => ({ reloadEnvironment: true })

  async init() {
    process.env.DATABASES = 'better-sqlite3'
    Object.assign(this, await import('./modules.mjs'), await import('./file.mjs'))
  }

  async dryRun({ files }) {
    const load = this.freshLoader()
    // What runs as a mutated module loads belongs to no one test, so Stryker tries all of them on it.
    for (const source of ['src/index.ts', ...files]) load(resolve(source))
    const results = []
    for (const file of FILES) {
      const enter = (place) => (stryker.currentTestId = idOf(file, place))
      enter()
      const start = performance.now()
      const { tests, failure } = await this.runFile(resolve(file), {
        load,
        wants: (_, name) => !TOO_SLOW.test(name),
        enter,
      })
      if (failure) return { status: 'error', errorMessage: `${idOf(file, failure.place)}: ${failure.message}` }
      for (const { place, name, duration } of [{ name: file, duration: performance.now() - start }, ...tests]) {
        results.push({ id: idOf(file, place), name, status: 0, timeSpentMs: duration, fileName: resolve(file) })
      }
    }
    stryker.currentTestId = undefined
    return { status: 'complete', tests: results, mutantCoverage: stryker.mutantCoverage }
  }

  async mutantRun({ activeMutant, hitLimit, testFilter = FILES }) {
    Object.assign(stryker, { activeMutant: activeMutant.id, hitLimit, hitCount: 0 })
    const load = this.freshLoader()
    const wanted = new Set(testFilter)
    const covering = new Set(testFilter.map((id) => id.split('#')[0]))
    let nrOfTests = 0
    for (const file of this.order.filter((each) => covering.has(each))) {
      const wants = (place, name) => (wanted.has(file) ? !TOO_SLOW.test(name) : wanted.has(idOf(file, place)))
      const { tests, failure } = await this.runFile(resolve(file), { load, wants, enter: () => undefined })
      nrOfTests += tests.length
      if (stryker.hitCount > hitLimit) return { status: 'timeout', reason: `Hit limit reached (${hitLimit})` }
      if (failure === undefined) continue
      this.order = [file, ...FILES.filter((other) => other !== file)]
      return { status: 'killed', killedBy: [idOf(file, failure.place)], failureMessage: failure.message, nrOfTests }
    }
    return { status: 'survived', nrOfTests }
  }
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'in-process', factory: () => new Runner() }]
