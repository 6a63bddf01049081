// `MUTANT_PERCENT=10` tests a random tenth of the mutants, and `MUTANT_SEED` picks another tenth.
// Stryker has no sampling of its own. It leaves out of the score what a checker rejects, and lists those as errors.
import { createHash } from 'node:crypto'

const { MUTANT_PERCENT = '100', MUTANT_SEED = '0' } = process.env

const drawOf = (id) => (createHash('sha256').update(`${MUTANT_SEED} ${id}`).digest().readUInt32BE() / 2 ** 32) * 100

const isSampled = (id) => drawOf(id) < Number(MUTANT_PERCENT)

const verdictOn = (id) =>
  isSampled(id) ? { status: 'passed' } : { status: 'compileError', reason: 'Not in the sample' }

const checker = {
  init: async () => undefined,
  // One by one in the order of their draws, so that a run which is cut short has still tested a random sample.
  group: async (mutants) => {
    const ids = mutants.map(({ id }) => id)
    const sampled = ids.filter(isSampled).sort((a, b) => drawOf(a) - drawOf(b))
    return [...sampled.map((id) => [id]), ids.filter((id) => !isSampled(id))].filter((group) => group.length > 0)
  },
  check: async (mutants) => Object.fromEntries(mutants.map(({ id }) => [id, verdictOn(id)])),
}

export const strykerPlugins = [{ kind: 'Checker', name: 'sample', factory: () => checker }]
