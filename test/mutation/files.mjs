/** The tests that mutants must get past: those that need no server, with the quickest first. */
export const FILES = [
  'planner/show',
  'planner/statements',
  'planner/refusals',
  'planner/typing',
  'planner/structured',
  'planner/shape',
  'planner/trees',
  'planner/decoding',
  'planner/standalone',
  'planner/indexed-pages',
  'migrate/description',
  'integration/expressions',
  'integration/filters',
  'integration/includes',
  'integration/relations',
  'integration/composition',
  'integration/pages',
  'integration/differential/found',
  'integration/bad-input',
  'integration/types/json',
  'properties/monoid',
  'properties/merge-table',
  'properties/boolean-algebra',
].map((name) => `test/${name}.test.ts`)

/** Tests of size, which take as long as all the others together. Leaving a test out can only lower the score. */
export const TOO_SLOW = /10,000 merged filters|a list of 100,000 keys/
