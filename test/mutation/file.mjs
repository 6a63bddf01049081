/** Runs one test file in this process, on vitest's own runner, and stops at the first failure. */
import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { compileFunction } from 'node:vm'
import { getCurrentTest, startTests } from '@vitest/runner'
import { getTasks, getTests } from '@vitest/runner/utils'
import { chai, expect } from 'vitest'

const snapshotsOf = (path) => {
  const snapshots = {}
  compileFunction(readFileSync(join(dirname(path), '__snapshots__', `${basename(path)}.snap`), 'utf8'), ['exports'])(
    snapshots,
  )
  return snapshots
}

// Vitest's own matcher needs its workers. This one reads the same files, for one text in each test.
chai.Assertion.addMethod('toMatchSnapshot', function () {
  const { file, fullTestName } = getCurrentTest()
  expect(`"${chai.util.flag(this, 'object')}"`).toBe(snapshotsOf(file.filepath)[`${fullTestName} 1`].trim())
})

/** With no timeouts, so that a busy machine cannot fail a test. */
const config = {
  root: process.cwd(),
  setupFiles: [],
  sequence: { hooks: 'stack' },
  maxConcurrency: 1,
  testTimeout: 0,
  hookTimeout: 0,
}

/**
 * `wants` picks tests by their place in the file and their name. `enter` is told the place of each test as it starts, and nothing as it ends.
 * Gives the tests that ran, and the first error.
 */
export const runFile = async (path, { load, wants, enter }) => {
  const places = new Map()
  let failed = false
  const [file] = await startTests([path], {
    config,
    importFile: load,
    onCollected: (files) => getTests(files).forEach((test, place) => places.set(test, place)),
    onBeforeRunTask: (test) => {
      if (failed || !wants(places.get(test), test.name)) test.mode = 'skip'
      else if (test.mode === 'run') enter(places.get(test))
    },
    onAfterRunTask: (test) => {
      failed ||= test.result.state === 'fail'
      enter(undefined)
    },
  })
  const culprit = getTasks(file).find(({ result }) => result?.errors?.length > 0)
  return {
    tests: [...places]
      .filter(([test]) => test.result?.state === 'pass')
      .map(([test, place]) => ({ place, name: test.fullTestName, duration: test.result.duration })),
    failure: culprit && { place: places.get(culprit), message: culprit.result.errors[0].message },
  }
}
