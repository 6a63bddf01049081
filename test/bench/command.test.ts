import { describe, expect, it } from 'vitest'
import { chosenDatabases, optionsOf } from '../../bench/options.js'
import { BASELINE, report } from '../../bench/report.js'

const known = {
  databases: ['postgres', 'sqlite3'],
  contenders: ['Sequent', 'Kysely'],
  workloads: ['by key', 'page of 50', 'insert', 'insert 500'],
  reads: ['by key', 'page of 50'],
}
const asked = (line) => optionsOf(line.split(' '), known)

describe('the options of the benchmark', () => {
  it('choose everything when none is given', () => {
    const { databases, contenders, workloads } = known
    expect(optionsOf([], known)).toEqual({ databases, contenders, workloads, rounds: 11, milliseconds: 100 })
    expect(chosenDatabases([], databases, ['sqlite3'])).toEqual(['sqlite3'])
  })

  it('choose a workload by a part of its title', () => {
    expect(asked('sqlite3 --only Kysely --workloads insert,key --rounds 3 --ms 20')).toEqual({
      databases: ['sqlite3'],
      contenders: ['Kysely'],
      workloads: ['by key', 'insert', 'insert 500'],
      rounds: 3,
      milliseconds: 20,
    })
  })

  it.each([
    ['sqlite', 'No database matches "sqlite". Choose from: postgres; sqlite3'],
    ['--only Sequent,kysely', 'No contender matches "kysely"'],
    ['--workloads insert,delete', 'No workload matches "delete"'],
    ['--rounds x', '--rounds takes a whole number above 0, not "x"'],
    ['--ms 0', '--ms takes a whole number above 0, not "0"'],
    ['--workloads key --chart a.svg', '--chart shows the mean of all the reads'],
  ])('refuse %s', (line, message) => expect(() => asked(line)).toThrow(message))
})

describe('the report of the benchmark', () => {
  const cell = (ratio) => ({ ratio, low: ratio, high: ratio, time: 10 * ratio, cpu: 5 })
  const taking = (ratio) => ({ [BASELINE]: cell(1), Sequent: cell(ratio) })
  const meansIn = (results) =>
    [...report('sqlite3', results).matchAll(/(mean of \w+)[ |]+(\S+)/g)].map((found) => found.slice(1))

  it('gives geometric means', () => {
    expect(meansIn({ 'by key': taking(2), insert: taking(8) })).toEqual([
      ['mean of reads', '2.00'],
      ['mean of all', '4.00'],
    ])
  })

  it('gives no mean of reads when none ran', () => {
    expect(meansIn({ insert: taking(8) })).toEqual([['mean of all', '8.00']])
  })
})
